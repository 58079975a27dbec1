package org.proxmix.report;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.proxmix.candidate.Definition;
import org.proxmix.candidate.Offer;
import org.proxmix.compute.Workers;
import org.proxmix.data.genotype.Variant;
import org.proxmix.output.Bundle;
import org.proxmix.output.Sheet;
import org.proxmix.scan.Scan;

/** {@code scan.csv} and {@code joint-scan.csv}. They may have millions of rows, so they have a writer of their own, which keeps six digits. */
final class ScanTable {
    private static final List<String> SINGLE =
            List.of("parameter", "term", "chrom", "pos", "allele", "frequency", "carriers", "effect", "se", "p");
    private static final List<String> JOINT =
            List.of("parameters", "term", "chrom", "pos", "allele", "frequency", "carriers", "chisq", "df", "p");
    private static final int ROWS_IN_CHUNK = 1 << 13;
    private static final int DIGITS = 6;
    private static final int UNIT = 100_000;

    /** Numbers in this range have no exponent. */
    private static final double LEAST_PLAIN = 1e-4;

    private static final double MOST_PLAIN = 10;

    private final Scan scan;
    private final Offer offer;
    private final List<String> header;
    private final List<ScanSeries> series;

    private ScanTable(Scan scan, List<String> header, List<ScanSeries> series) {
        this.scan = scan;
        this.header = header;
        this.series = series;
        offer = scan.offer();
    }

    static void addTo(Bundle bundle, Scan scan, List<ScanSeries> all, int threads) {
        List<ScanSeries> single = all.stream().filter(each -> !each.isJoint()).toList();
        List<ScanSeries> joint = all.stream().filter(ScanSeries::isJoint).toList();
        new ScanTable(scan, SINGLE, single).addTo(bundle, "scan.csv", threads);
        if (!joint.isEmpty()) new ScanTable(scan, JOINT, joint).addTo(bundle, "joint-scan.csv", threads);
    }

    private void addTo(Bundle bundle, String name, int threads) {
        int size = offer.size();
        BitSet tested = new BitSet();
        for (int t = 0; t < series.size(); t++) {
            IntToDoubleFunction logP = series.get(t).logP();
            for (int row = 0; row < size; row++)
                tested.set(Math.addExact(Math.multiplyExact(t, size), row), !Double.isNaN(logP.applyAsDouble(row)));
        }
        List<int[]> places = new ArrayList<>();
        bundle.add(name, new Sheet(header, tested.cardinality(), k -> {
            if (places.isEmpty()) places.add(tested.stream().toArray());
            return cells(series.get(places.get(0)[k] / size), places.get(0)[k] % size);
        }));
        bundle.add(name, out -> write(out, threads));
    }

    private static Variant variant(Definition definition) {
        Variant variant = definition.variant();
        return variant == null ? new Variant("", "", "", 0) : variant;
    }

    private List<Object> cells(ScanSeries tests, int row) {
        Definition definition = offer.definition(row);
        Variant variant = variant(definition);
        double frequency = scan.census().frequencies[row];
        return List.of(
                tests.label(),
                definition.name(),
                variant.chromosome(),
                variant.chromosome().isEmpty() ? (Object) Double.NaN : (Object) variant.position(),
                variant.allele(),
                frequency,
                Double.isNaN(frequency) ? (Object) Double.NaN : (Object) scan.census().carriers[row],
                tests.numbers().get(0).applyAsDouble(row),
                tests.numbers().get(1).applyAsDouble(row),
                Math.exp(tests.logP().applyAsDouble(row)));
    }

    private void write(OutputStream out, int threads) throws IOException {
        out.write((String.join(",", header) + "\n").getBytes(StandardCharsets.UTF_8));
        int each = (offer.size() + ROWS_IN_CHUNK - 1) / ROWS_IN_CHUNK;
        int chunks = each * series.size();
        byte[][] wave = new byte[2 * threads][];
        try (Workers workers = new Workers(threads)) {
            for (int done = 0; done < chunks; done += wave.length) {
                int first = done;
                int count = Math.min(wave.length, chunks - done);
                workers.run(
                        count,
                        (k, thread) ->
                                wave[k] = chunk(series.get((first + k) / each), (first + k) % each * ROWS_IN_CHUNK));
                for (int k = 0; k < count; k++) out.write(wave[k]);
            }
        }
    }

    private byte[] chunk(ScanSeries tests, int first) {
        StringBuilder text = new StringBuilder(ROWS_IN_CHUNK * header.size() * DIGITS);
        String parameter = Sheet.cell(tests.label());
        for (int row = first; row < Math.min(offer.size(), first + ROWS_IN_CHUNK); row++) {
            double logP = tests.logP().applyAsDouble(row);
            if (!Double.isNaN(logP)) line(text.append(parameter), tests, row, logP);
        }
        return text.toString().getBytes(StandardCharsets.UTF_8);
    }

    private void line(StringBuilder text, ScanSeries tests, int row, double log) {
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
        number(text.append(','), tests.numbers().get(0).applyAsDouble(row)).append(',');
        double second = tests.numbers().get(1).applyAsDouble(row);
        if (tests.isJoint()) text.append((int) second);
        else number(text, second);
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
