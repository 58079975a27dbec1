package org.proxmix.report;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.proxmix.candidate.Definition;
import org.proxmix.candidate.Offer;
import org.proxmix.compute.Workers;
import org.proxmix.data.genotype.Variant;
import org.proxmix.math.Normal;
import org.proxmix.output.Bundle;
import org.proxmix.output.Sheet;
import org.proxmix.scan.Scan;

/** {@code scan.csv}. It may have millions of rows, so it has a writer of its own, which keeps six digits. */
final class ScanTable {
    private static final List<String> HEADER =
            List.of("parameter", "term", "chrom", "pos", "allele", "frequency", "carriers", "effect", "se", "p");
    private static final int ROWS_IN_CHUNK = 1 << 13;
    private static final int DIGITS = 6;
    private static final int UNIT = 100_000;

    /** Numbers in this range have no exponent. */
    private static final double LEAST_PLAIN = 1e-4;

    private static final double MOST_PLAIN = 10;

    private final Scan scan;
    private final Offer offer;
    private final List<String> parameters;

    private ScanTable(Scan scan, List<String> parameters) {
        this.scan = scan;
        this.parameters = parameters;
        offer = scan.offer();
    }

    static void addTo(Bundle bundle, Scan scan, List<String> parameters, int threads) {
        ScanTable table = new ScanTable(scan, parameters);
        int size = scan.offer().size();
        BitSet tested = new BitSet();
        for (int t = 0; t < parameters.size(); t++) {
            for (int row = 0; row < size; row++)
                tested.set(Math.addExact(Math.multiplyExact(t, size), row), !Double.isNaN(scan.z(t, row)));
        }
        List<int[]> places = new ArrayList<>();
        bundle.add("scan.csv", new Sheet(HEADER, tested.cardinality(), k -> {
            if (places.isEmpty()) places.add(tested.stream().toArray());
            return table.cells(places.get(0)[k] / size, places.get(0)[k] % size);
        }));
        bundle.add("scan.csv", out -> table.write(out, threads));
    }

    private static Variant variant(Definition definition) {
        Variant variant = definition.variant();
        return variant == null ? new Variant("", "", "", 0) : variant;
    }

    private List<Object> cells(int test, int row) {
        Definition definition = offer.definition(row);
        Variant variant = variant(definition);
        double frequency = scan.census().frequencies[row];
        return List.of(
                parameters.get(test),
                definition.name(),
                variant.chromosome(),
                variant.chromosome().isEmpty() ? (Object) Double.NaN : (Object) variant.position(),
                variant.allele(),
                frequency,
                Double.isNaN(frequency) ? (Object) Double.NaN : (Object) scan.census().carriers[row],
                scan.effect(test, row),
                scan.error(test, row),
                Math.exp(Normal.logP(scan.z(test, row))));
    }

    private void write(OutputStream out, int threads) throws IOException {
        out.write((String.join(",", HEADER) + "\n").getBytes(StandardCharsets.UTF_8));
        int each = (offer.size() + ROWS_IN_CHUNK - 1) / ROWS_IN_CHUNK;
        int chunks = each * parameters.size();
        byte[][] wave = new byte[2 * threads][];
        try (Workers workers = new Workers(threads)) {
            for (int done = 0; done < chunks; done += wave.length) {
                int first = done;
                int count = Math.min(wave.length, chunks - done);
                workers.run(
                        count, (k, thread) -> wave[k] = chunk((first + k) / each, (first + k) % each * ROWS_IN_CHUNK));
                for (int k = 0; k < count; k++) out.write(wave[k]);
            }
        }
    }

    private byte[] chunk(int test, int first) {
        StringBuilder text = new StringBuilder(ROWS_IN_CHUNK * HEADER.size() * DIGITS);
        String parameter = Sheet.cell(parameters.get(test));
        for (int row = first; row < Math.min(offer.size(), first + ROWS_IN_CHUNK); row++) {
            if (!Double.isNaN(scan.z(test, row))) line(text.append(parameter), test, row);
        }
        return text.toString().getBytes(StandardCharsets.UTF_8);
    }

    private void line(StringBuilder text, int test, int row) {
        Definition definition = offer.definition(row);
        Variant variant = variant(definition);
        text.append(',')
                .append(Sheet.cell(definition.name()))
                .append(',')
                .append(Sheet.cell(variant.chromosome()))
                .append(',');
        if (!variant.chromosome().isEmpty()) text.append(variant.position());
        text.append(',').append(Sheet.cell(variant.allele())).append(',');
        double frequency = scan.census().frequencies[row];
        if (Double.isNaN(frequency)) text.append(',');
        else number(text, frequency).append(',').append(scan.census().carriers[row]);
        number(number(text.append(','), scan.effect(test, row)).append(','), scan.error(test, row));
        double log = Normal.logP(scan.z(test, row));
        (log > Math.log(LEAST_PLAIN) ? number(text.append(','), Math.exp(log)) : ofLog(text.append(','), log))
                .append('\n');
    }

    private static StringBuilder number(StringBuilder text, double value) {
        double size = Math.abs(value);
        if (value < 0) text.append('-');
        if (!(size >= LEAST_PLAIN && size < MOST_PLAIN))
            return size == 0 ? text.append('0') : ofLog(text, Math.log(size));
        long unit = UNIT;
        while (size * unit < UNIT) unit *= 10;
        long digits = Math.round(size * unit);
        int point = text.append(digits / unit).length();
        text.append(unit + digits % unit).setCharAt(point, '.');
        return text;
    }

    /** The number with that log, such as 1.23457e-400, which no double holds. */
    private static StringBuilder ofLog(StringBuilder text, double log) {
        int exponent = (int) Math.floor(log / Math.log(10));
        int digits = (int) Math.round(UNIT * Math.exp(log - exponent * Math.log(10)));
        if (digits >= 10 * UNIT) {
            digits = UNIT;
            exponent++;
        }
        int start = text.length();
        text.append(digits / UNIT).append(UNIT + digits % UNIT).setCharAt(start + 1, '.');
        return exponent == 0 ? text : text.append('e').append(exponent);
    }
}
