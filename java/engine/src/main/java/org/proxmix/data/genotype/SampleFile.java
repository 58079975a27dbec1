package org.proxmix.data.genotype;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.input.Words;

/**
 * The .sample file beside a BGEN file. It gives the subjects' names, since PLINK joins the family to each ID that it writes into the
 * BGEN file itself. The genotypes are in the order of those inner IDs.
 */
final class SampleFile {
    /** What programs write into a BGEN file whose samples have no names. */
    private static final Pattern ANONYMOUS = Pattern.compile("(?i)\\(?(anonymous_?)?(sample_?\\d+)?\\)?");

    private final Table all;
    private final Column families;
    private final Column individuals;
    private final int samples;

    /** Under the header, a line gives each column's type. */
    SampleFile(Path file, int samples, Optional<Charset> legacy) {
        this.samples = samples;
        all = PlinkReader.whitespaceTable(file, legacy, List.of());
        if (all.rowCount() != samples + 1)
            throw new InputException(
                    file.toString(),
                    "it names " + Words.count(Math.max(0, all.rowCount() - 1), "sample") + ", but the BGEN file has "
                            + samples,
                    "Use the .sample file that was written with it");
        families = all.columns().get(0);
        individuals = Objects.requireNonNullElse(all.find("ID_2"), families);
    }

    /** In the order of the genotypes. The inner IDs are empty if the BGEN file has none. */
    Table ids(List<String> inside) {
        int[] rows = rows(inside);
        Table pairs = new Table(all.source(), List.of("FID", "IID"), all.notes());
        for (int i = 0; i < samples; i++)
            pairs.add(all.line(i + 1), List.of(families.text(rows[i]), individuals.text(rows[i])));
        return PlinkReader.ids(pairs);
    }

    /** For each sample of the BGEN file, its row here. */
    private int[] rows(List<String> inside) {
        int[] inOrder = IntStream.rangeClosed(1, samples).toArray();
        if (inside.isEmpty()) return inOrder;
        List<IntFunction<String>> forms =
                List.of(row -> families.text(row) + "_" + individuals.text(row), individuals::text, families::text);
        int[] best = new int[samples];
        for (IntFunction<String> form : forms) {
            if (Arrays.stream(inOrder).allMatch(row -> form.apply(row).equals(inside.get(row - 1)))) return inOrder;
            int[] rows = find(inside, form);
            if (found(rows) > found(best)) best = rows;
        }
        int[] rows = best;
        OptionalInt moved = IntStream.range(0, samples)
                .filter(i -> rows[i] > 0 && rows[i] != i + 1)
                .findFirst();
        if (moved.isEmpty()) {
            IntStream.range(0, samples)
                    .filter(i ->
                            rows[i] == 0 && !ANONYMOUS.matcher(inside.get(i)).matches())
                    .findFirst()
                    .ifPresent(
                            i -> all.notes()
                                    .warn(
                                            Words.printable(all.place(i + 1)) + ": " + contradiction(inside, i)
                                                    + ". The .sample file's names were used; check that it belongs to these genotypes."));
            return inOrder;
        }
        if (found(rows) < samples)
            throw new InputException(
                    all.place(moved.getAsInt() + 1),
                    contradiction(inside, moved.getAsInt()) + ", which stands elsewhere here",
                    "Use the .sample file that was written with it, or remove it");
        all.notes()
                .warn(Words.printable(all.source())
                        + " lists the samples in another order than the BGEN file, whose own order was used.");
        return rows;
    }

    private String contradiction(List<String> inside, int sample) {
        return "sample " + (sample + 1) + " is " + Words.quote(individuals.text(sample + 1))
                + ", but the BGEN file calls it " + Words.quote(inside.get(sample));
    }

    /** The row of each inner ID under one way to spell the rows' own; 0 where there is none. No row is given twice. */
    private int[] find(List<String> inside, IntFunction<String> form) {
        Map<String, Integer> rowOfId = new HashMap<>();
        for (int row = samples; row > 0; row--) rowOfId.put(form.apply(row), row);
        return inside.stream()
                .mapToInt(id -> Objects.requireNonNullElse(rowOfId.remove(id), 0))
                .toArray();
    }

    private static long found(int[] rows) {
        return Arrays.stream(rows).filter(row -> row > 0).count();
    }
}
