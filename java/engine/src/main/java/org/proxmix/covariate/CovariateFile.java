package org.proxmix.covariate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.data.event.Subject;
import org.proxmix.data.genotype.Alleles;
import org.proxmix.data.genotype.CovariateSource;
import org.proxmix.data.genotype.Genotypes;
import org.proxmix.data.table.Codebook;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;

/** Covariates with one row for each subject, joined to the subjects by ID. */
public final class CovariateFile {
    public final CovariateSource source;
    public final Table table;
    public final Column ids;

    /** Each subject's row or sample. */
    public final int[] rows;

    private final Codebook codebook;
    private final Map<String, Optional<Column>> variantColumns = new ConcurrentHashMap<>();

    /** The variant that each of those columns holds. */
    private final Map<Column, Integer> variants = new ConcurrentHashMap<>();

    private CovariateFile(CovariateSource source, Column ids, int[] rows, Codebook codebook) {
        this.codebook = codebook;
        this.source = source;
        table = source.table();
        this.ids = ids;
        this.rows = rows;
    }

    /** Its variants then count the codebook's alleles. */
    public static CovariateFile join(
            CovariateSource source, String idName, List<Subject> subjects, Codebook codebook, Notes notes) {
        if (source.genotypes() != null) Alleles.align(source.genotypes(), codebook, notes);
        Table table = source.table();
        Column ids = Stream.of(idName, "ID", "IID", "")
                .map(table::find)
                .filter(Objects::nonNull)
                .findFirst()
                .orElseThrow(() -> new InputException(
                        table.source(),
                        "there is no ID column among " + Words.list(table.names()),
                        "Name the column of subjects ID"));
        if (ids.name().isEmpty())
            notes.warn("The covariates file has no ID column, so its row names were taken as the IDs.");
        Map<String, Integer> rowOfId = new LinkedHashMap<>();
        for (int row = 0; row < table.rowCount(); row++) {
            Integer earlier = rowOfId.put(ids.identifier(row), row);
            if (earlier != null) {
                throw new InputException(
                        table.place(row),
                        "ID " + Words.quote(ids.text(row)) + " is also on line " + table.line(earlier),
                        "Keep one row for each subject");
            }
        }
        int[] rows = new int[subjects.size()];
        List<String> absent = new ArrayList<>();
        for (int i = 0; i < rows.length; i++) {
            rows[i] = rowOfId.getOrDefault(subjects.get(i).id(), -1);
            if (rows[i] < 0) absent.add(subjects.get(i).id());
        }
        if (absent.isEmpty()) return new CovariateFile(source, ids, rows, codebook);
        for (Subject subject : subjects) rowOfId.remove(subject.id());
        throw new InputException(
                table.source(),
                "there is no row for ID " + Words.list(absent)
                        + (rowOfId.isEmpty() ? "" : "; the file's unmatched IDs are " + Words.list(rowOfId.keySet())),
                "Spell the IDs as in the data file, or exclude these subjects with keep");
    }

    public CovariateFile of(int[] subjects) {
        return new CovariateFile(
                source, ids, Arrays.stream(subjects).map(i -> rows[i]).toArray(), codebook);
    }

    /** A column, or a variant written out as one. */
    @Nullable
    Column find(String name) {
        Column column = table.find(name);
        return column != null
                ? column
                : variantColumns.computeIfAbsent(name, this::variantColumn).orElse(null);
    }

    private Optional<Column> variantColumn(String name) {
        Genotypes genotypes = source.genotypes();
        int variant = genotypes == null ? -1 : Alleles.find(genotypes, name, codebook);
        if (genotypes == null || variant < 0) return Optional.empty();
        String spelled = genotypes.variants().name(variant);
        Table own = new Table(table.source(), List.of(spelled.equalsIgnoreCase(name) ? spelled : name));
        double[] counts = genotypes.counts(variant, Matrices.indices(table.rowCount(), row -> true));
        for (int row = 0; row < counts.length; row++)
            own.add(table.line(row), List.of(Double.isNaN(counts[row]) ? "." : Words.number(counts[row])));
        variants.put(own.columns().get(0), variant);
        return Optional.of(own.columns().get(0));
    }

    /** Of a column that holds one of the file's variants, the counted allele and then the other; empty for any other column. */
    List<String> alleles(Column column) {
        Integer variant = variants.get(column);
        return variant == null ? List.of() : Alleles.of(Objects.requireNonNull(source.genotypes()), variant);
    }

    boolean hasHaploids(Column column) {
        Integer variant = variants.get(column);
        return variant != null && Objects.requireNonNull(source.genotypes()).hasHaploids(variant);
    }

    boolean owns(Column column) {
        return table.owns(column) || variants.containsKey(column);
    }

    /** Those that hold covariates: not the IDs, nor the family's beside them. */
    public List<Column> columns() {
        return table.columns().stream()
                .filter(column -> !column.equals(ids)
                        && !column.name().isEmpty()
                        && !(ids.name().equalsIgnoreCase("IID") && column.name().matches("#?FID")))
                .toList();
    }

    List<String> names() {
        List<String> names = table.names();
        Genotypes genotypes = source.genotypes();
        for (int j = 0; genotypes != null && j < genotypes.variants().size(); j++)
            names.add(genotypes.variants().name(j));
        return names;
    }
}
