package org.proxmix.data.genotype;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.data.format.DelimitedText;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Limits;
import org.proxmix.input.TextFile;
import org.proxmix.input.Words;

/** Reads PLINK 1's binary genotypes, and the text of its {@code --recode A}. */
final class PlinkReader {

    /** Family, ID, father, mother, sex and phenotype. */
    private static final int PEDIGREE_COLUMNS = 6;

    /** A variant's name, its counted allele, and perhaps the other in brackets. */
    private static final Pattern ADDITIVE_NAME = Pattern.compile("(.+)_([^_(]+)(?:\\(/.*\\))?");

    private PlinkReader() {}

    static CovariateSource binary(Path bed, Path bim, Path fam, Optional<Charset> legacy) {
        Table samples = whitespaceTable(fam, legacy, List.of("FID", "IID", "father", "mother", "sex", "phenotype"));
        Table map = whitespaceTable(bim, legacy, List.of("chromosome", "name", "distance", "position", "A1", "A2"));
        byte[][] calls = calls(bed, samples.rowCount(), map.rowCount());
        List<Column> fields = map.columns();
        List<Variant> variants = new ArrayList<>();
        for (int j = 0; j < calls.length; j++)
            variants.add(new Variant(
                    fields.get(1).text(j),
                    fields.get(4).text(j),
                    fields.get(0).text(j),
                    (long) fields.get(3).number(j),
                    calls[j],
                    null));
        return CovariateSource.ofGenotypes(ids(samples), variants, "allele 1, the fifth column of the .bim file");
    }

    private static byte[][] calls(Path bed, int samples, int variants) {
        try (DataInputStream in = new DataInputStream(new BufferedInputStream(Files.newInputStream(bed), 1 << 16))) {
            byte[] start = in.readNBytes(3);
            if (start.length < 3 || start[0] != 0x6c || start[1] != 0x1b || (start[2] & ~1) != 0)
                throw new InputException(
                        bed.toString(),
                        "it does not start as a PLINK .bed file does",
                        "Write it again with plink --make-bed");
            boolean byVariant = start[2] == 1;
            int records = byVariant ? variants : samples;
            int length = ((byVariant ? samples : variants) + 3) / 4;
            long expected = 3 + (long) records * length;
            if (Files.size(bed) != expected) {
                throw new InputException(
                        bed.toString(),
                        "it has " + Files.size(bed) + " bytes, but " + Words.count(samples, "sample") + " and "
                                + Words.count(variants, "variant") + " need " + expected,
                        "Use the .bim and .fam files that were written with it");
            }
            Limits.requireMemory(bed.toString(), 3 * expected, "Use fewer variants");
            byte[][] calls = new byte[records][length];
            for (byte[] record : calls) in.readFully(record);
            return byVariant ? calls : transposed(calls, variants);
        } catch (IOException cause) {
            throw InputFiles.unreadable(bed, cause);
        }
    }

    private static byte[][] transposed(byte[][] bySample, int variants) {
        byte[][] calls = new byte[variants][(bySample.length + 3) / 4];
        for (int i = 0; i < bySample.length; i++) {
            for (int j = 0; j < variants; j++)
                calls[j][i / 4] |= (byte) (Variant.code(bySample[i], j) << (2 * (i % 4)));
        }
        return calls;
    }

    static CovariateSource additive(Path file, Optional<Charset> legacy) {
        Table table = whitespaceTable(file, legacy, List.of());
        List<Column> columns = table.columns();
        if (columns.size() <= PEDIGREE_COLUMNS
                || !Words.fold(columns.get(1).name()).equals("IID"))
            throw new InputException(
                    file.toString(),
                    "its header is not FID IID PAT MAT SEX PHENOTYPE and variants",
                    "Write it with plink --recode A");
        List<Variant> variants = new ArrayList<>();
        float[] counts = new float[table.rowCount()];
        for (Column column : columns.subList(PEDIGREE_COLUMNS, columns.size())) {
            for (int i = 0; i < counts.length; i++) {
                counts[i] = (float) column.number(i);
                if (counts[i] < 0 || counts[i] > 2)
                    throw new InputException(
                            column.place(i),
                            Words.printable(column.name()) + " is " + column.text(i) + ", which is no count of alleles",
                            "Use 0 to 2, or NA");
            }
            Matcher name = ADDITIVE_NAME.matcher(column.name());
            boolean split = name.matches() && !name.group(2).equals("HET");
            variants.add(Variant.of(split ? name.group(1) : column.name(), split ? name.group(2) : "", "", 0, counts));
        }
        return CovariateSource.ofGenotypes(ids(table), variants, "the allele after the underscore in the header");
    }

    /** IID, unless that repeats between families; then FID_IID. */
    private static Table ids(Table samples) {
        Column family = samples.columns().get(0);
        Column individual = samples.columns().get(1);
        boolean unique = IntStream.range(0, samples.rowCount())
                        .mapToObj(individual::text)
                        .distinct()
                        .count()
                == samples.rowCount();
        Table ids = new Table(samples.source(), List.of("ID"), samples.notes());
        for (int i = 0; i < samples.rowCount(); i++)
            ids.add(samples.line(i), List.of(unique ? individual.text(i) : family.text(i) + "_" + individual.text(i)));
        return ids;
    }

    /** Without names, the first line gives them. */
    private static Table whitespaceTable(Path path, Optional<Charset> legacy, List<String> names) {
        return TextFile.read(path, legacy, file -> {
            Table table = names.isEmpty() ? null : new Table(path.toString(), names, file.notes);
            try (BufferedReader in = file.open()) {
                int number = 0;
                for (String line = in.readLine(); line != null; line = in.readLine()) {
                    number++;
                    List<String> cells = DelimitedText.split(line, ' ');
                    if (cells.isEmpty()) continue;
                    if (table == null) table = new Table(path.toString(), cells, file.notes);
                    else table.add(number, cells);
                }
            }
            return table == null ? new Table(path.toString(), names) : table;
        });
    }
}
