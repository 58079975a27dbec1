package org.proxmix.data.genotype;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.proxmix.api.InputException;
import org.proxmix.data.format.DelimitedText;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Limits;
import org.proxmix.input.Notes;
import org.proxmix.input.Numbers;
import org.proxmix.input.TextFile;
import org.proxmix.input.Words;

/** Reads PLINK 1's binary genotypes, the text of its {@code --recode A}, and its principal components. */
final class PlinkReader {

    /** Family, ID, father, mother, sex and phenotype. */
    private static final int PEDIGREE_COLUMNS = 6;

    /** A variant's name, its counted allele, and perhaps the other in brackets. */
    private static final Pattern ADDITIVE_NAME = Pattern.compile("(.+)_([^_(]+)(?:\\(/(.*)\\))?");

    private static final int BIM_COLUMNS = 6;
    private static final int MAGIC_BYTES = 3;

    private PlinkReader() {}

    static CovariateSource binary(Path bed, Path bim, Path fam, Optional<Charset> legacy) {
        Table samples = whitespaceTable(fam, legacy, List.of("FID", "IID", "father", "mother", "sex", "phenotype"));
        VariantList variants = TextFile.read(bim, legacy, file -> variants(file, samples.notes()));
        return new CovariateSource(
                ids(samples),
                genotypes(bed, samples.rowCount(), variants),
                "allele 1, the fifth column of the .bim file",
                false);
    }

    private static VariantList variants(TextFile bim, Notes notes) throws IOException {
        VariantList variants = new VariantList();
        try (BufferedReader in = bim.open()) {
            int number = 0;
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                number++;
                List<String> cells = words(line);
                if (cells.isEmpty()) continue;
                double position = cells.size() == BIM_COLUMNS ? Numbers.parse(cells.get(3)) : Double.NaN;
                if (Double.isNaN(position))
                    throw new InputException(
                            bim.path + ", line " + number,
                            "this is not a chromosome, a name, a distance, a position and two alleles",
                            "Write it again with plink --make-bed");
                variants.add(cells.get(1), cells.get(4), cells.get(5), cells.get(0), (long) position);
            }
        }
        notes.include(bim.notes, "");
        return variants;
    }

    /** Several times faster than a reader that knows of quotes. */
    private static List<String> words(String line) {
        List<String> words = new ArrayList<>(BIM_COLUMNS);
        for (int end = 0, start = 0; end <= line.length(); end++) {
            if (end < line.length() && line.charAt(end) > ' ') continue;
            if (end > start) words.add(line.substring(start, end));
            start = end + 1;
        }
        return words;
    }

    private static Genotypes genotypes(Path bed, int samples, VariantList variants) {
        try (InputStream in = Files.newInputStream(bed)) {
            byte[] start = in.readNBytes(MAGIC_BYTES);
            if (start.length < MAGIC_BYTES || start[0] != 0x6c || start[1] != 0x1b || (start[2] & ~1) != 0)
                throw new InputException(
                        bed.toString(),
                        "it does not start as a PLINK .bed file does",
                        "Write it again with plink --make-bed");
            boolean byVariant = start[2] == 1;
            int length = ((byVariant ? samples : variants.size()) + 3) / 4;
            long expected = MAGIC_BYTES + (long) (byVariant ? variants.size() : samples) * length;
            if (Files.size(bed) != expected) {
                throw new InputException(
                        bed.toString(),
                        "it has " + Files.size(bed) + " bytes, but " + Words.count(samples, "sample") + " and "
                                + Words.count(variants.size(), "variant") + " need " + expected,
                        "Use the .bim and .fam files that were written with it");
            }
            if (byVariant)
                return new Genotypes(
                        bed,
                        Genotypes.inPlace(bed),
                        variants,
                        samples,
                        Genotypes.callsBlockSize(samples),
                        j -> MAGIC_BYTES + (long) j * length,
                        block -> VariantBlock.Encoding.CALLS);
            Limits.requireMemory(
                    bed.toString(), expected, "Write it again with plink --make-bed, which orders it by variant");
            byte[][] bySample = new byte[samples][];
            for (int i = 0; i < samples; i++) bySample[i] = in.readNBytes(length);
            return transposed(bed, bySample, variants);
        } catch (IOException cause) {
            throw InputFiles.unreadable(bed, cause);
        }
    }

    private static Genotypes transposed(Path bed, byte[][] bySample, VariantList variants) {
        Spool spool = new Spool(bed, bySample.length);
        for (int j = 0; j < variants.size(); j++) {
            float[] counts = new float[bySample.length];
            for (int i = 0; i < counts.length; i++)
                counts[i] = (float) VariantBlock.copies(VariantBlock.code(bySample[i], 0, j));
            spool.add(variants.get(j), variants.other(j), counts);
        }
        return spool.finish();
    }

    /** The principal components of plink --pca: with a header from PLINK 2, or without one from PLINK 1. */
    static CovariateSource components(Path file, Optional<Charset> legacy) {
        List<String> first = TextFile.read(
                file,
                legacy,
                text -> words(text.beginning(1, Limits.MODEL_CHARACTERS)
                        .lines()
                        .findFirst()
                        .orElse("")));
        boolean hasHeader = !first.isEmpty() && first.get(0).matches("#?[FI]ID");
        int before = hasHeader
                ? (int) first.stream().filter(name -> name.matches("#?[FIS]ID")).count()
                : 2;
        if (first.size() <= before)
            throw new InputException(
                    file.toString(), "it has no components after its IDs", "Write it with plink --pca");
        Table all = whitespaceTable(
                file,
                legacy,
                hasHeader
                        ? List.of()
                        : IntStream.range(0, first.size())
                                .mapToObj(c -> "PC" + (c - 1))
                                .toList());
        Column ids = hasHeader && first.get(0).endsWith("IID")
                ? all.columns().get(0)
                : ids(all).columns().get(0);
        List<Column> columns = new ArrayList<>(all.columns().subList(before, first.size()));
        Table table = new Table(
                file.toString(),
                Stream.concat(Stream.of("ID"), columns.stream().map(Column::name))
                        .toList(),
                all.notes());
        columns.add(0, ids);
        for (int i = 0; i < all.rowCount(); i++) {
            int row = i;
            table.add(
                    all.line(row),
                    columns.stream().map(column -> column.text(row)).toList());
        }
        return new CovariateSource(table, null, "", true);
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
        Spool spool = new Spool(file, table.rowCount());
        for (Column column : columns.subList(PEDIGREE_COLUMNS, columns.size())) {
            float[] counts = new float[table.rowCount()];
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
            spool.add(
                    new Variant(split ? name.group(1) : column.name(), split ? name.group(2) : "", "", 0),
                    split ? Objects.requireNonNullElse(name.group(3), "") : "",
                    counts);
        }
        return new CovariateSource(ids(table), spool.finish(), "the allele after the underscore in the header", false);
    }

    /** IID, unless that repeats between families; then FID_IID. */
    static Table ids(Table samples) {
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
    static Table whitespaceTable(Path path, Optional<Charset> legacy, List<String> names) {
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
