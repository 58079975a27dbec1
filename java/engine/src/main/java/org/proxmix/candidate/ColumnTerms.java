package org.proxmix.candidate;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.proxmix.covariate.Covariate;
import org.proxmix.covariate.Covariates;
import org.proxmix.covariate.Effects;
import org.proxmix.data.genotype.Variant;
import org.proxmix.data.table.Column;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.math.Quantiles;
import org.proxmix.model.Search;
import org.proxmix.study.Study;
import org.proxmix.toml.Parser;

/** Makes candidate terms from the columns of tables: the levels of a category, the forms of a measurement, the codings of a genotype. */
final class ColumnTerms {
    /**
     * A term with its values by subject, NaN where missing.
     *
     * @param varies whether it changes within subjects; the values are then each one's first
     */
    record Read(Definition definition, double[] values, boolean varies) {}

    /** With so many columns of 0, 1 and 2, a table is taken for one of genotypes. */
    private static final int MANY_GENOTYPES = 20;

    private static final Pattern VARIANT_NAME = Pattern.compile("(?i)(rs|snp_?)\\d+.*");

    /** Up to so many whole values may be codes. */
    private static final int MOST_CODES = 8;

    private final Study study;
    private final Covariates covariates;
    private final Search search;
    private final boolean everyLevel;
    private final Set<Search.Form> forms;
    private final boolean genotypeTable;
    private final List<String> perhapsCoded = new ArrayList<>();

    ColumnTerms(Study study, Collection<Column> columns, boolean everyLevel, Set<Search.Form> forms) {
        this.study = study;
        this.everyLevel = everyLevel;
        this.forms = forms;
        covariates = study.covariates();
        search = study.analysis().search();
        for (String name : search.categorical()) covariates.require(name, search.place());
        genotypeTable = columns.stream()
                        .filter(ColumnTerms::holdsCopies)
                        .limit(MANY_GENOTYPES)
                        .count()
                == MANY_GENOTYPES;
    }

    private static boolean holdsCopies(Column column) {
        boolean two = false;
        for (int row = 0; row < column.size(); row++) {
            double value = column.numberOrNaN(row);
            if (!(value == 0 || value == 1 || value == 2 || column.isMissing(row))) return false;
            two |= value == 2;
        }
        return two;
    }

    boolean isCategorical(Column column) {
        return Words.containsFolded(search.categorical(), column.name()) || covariates.isText(column);
    }

    List<Read> of(Column column) {
        covariates.warnOfNamesake(column);
        if (isCategorical(column)) return levels(column);
        Covariate read = covariates.readWithGaps(column, null);
        double[] values = read.bySubject();
        double[] all = read.byRow() == null ? values : byRow(study, read);
        if (!read.varies() && isGenotype(column, values)) return codings(column, values);
        Read linear = new Read(
                new Definition(column.name(), column.name(), Definition.Kind.LINEAR, "", null), values, read.varies());
        double[] few = Arrays.stream(all)
                .filter(Double::isFinite)
                .distinct()
                .limit(MOST_CODES + 1)
                .toArray();
        if (few.length <= 2) return List.of(linear);
        if (few.length <= MOST_CODES
                && all.length > 2 * few.length
                && Arrays.stream(few).allMatch(value -> value == Math.rint(value) && Math.abs(value) <= 2 * MOST_CODES))
            perhapsCoded.add(column.name());
        if (!forms.contains(Search.Form.POWER)) return List.of(linear);
        if (Arrays.stream(all).anyMatch(value -> value <= 0) || column.name().contains("`")) {
            if (!forms.contains(Search.Form.LINEAR))
                study.notes()
                        .warn(Words.printable(column.name())
                                + " is not always above 0, so it is a linear candidate and no power.");
            return List.of(linear);
        }
        double reference = Quantiles.roundMedian(all);
        String name = "log(" + Parser.written(column.name()) + "/"
                + BigDecimal.valueOf(reference).stripTrailingZeros().toPlainString() + ")";
        Read power = new Read(
                new Definition(name, column.name(), Definition.Kind.POWER, "", null),
                Arrays.stream(values).map(value -> Math.log(value / reference)).toArray(),
                read.varies());
        return forms.contains(Search.Form.LINEAR) ? List.of(linear, power) : List.of(power);
    }

    /**
     * A linear term less a round number near its median, for a parameter whose typical value is fixed and so cannot absorb the term's
     * mean. Null for any other term, for a variant's, and for one that spans 0 or has just two values.
     */
    @Nullable
    Read centred(Column column, Read term) {
        Definition plain = term.definition();
        if (plain.kind() != Definition.Kind.LINEAR
                || plain.variant() != null
                || plain.column().contains("`")) return null;
        double[] sorted =
                Quantiles.sorted(term.varies() ? byRow(study, covariates.readWithGaps(column, null)) : term.values());
        if (Arrays.stream(sorted).distinct().count() <= 2 || sorted[0] * sorted[sorted.length - 1] <= 0) return null;
        BigDecimal reference = BigDecimal.valueOf(Quantiles.of(sorted, 0.5))
                .setScale((int) -Math.round(Math.log10(Matrices.spread(sorted))), RoundingMode.HALF_EVEN)
                .stripTrailingZeros();
        if (reference.signum() == 0) return null;
        String name = Parser.written(plain.column())
                + (reference.signum() > 0 ? "-" : "+")
                + reference.abs().toPlainString();
        return new Read(
                new Definition(name, plain.column(), Definition.Kind.CENTRED, "", null),
                Arrays.stream(term.values())
                        .map(value -> value - reference.doubleValue())
                        .toArray(),
                term.varies());
    }

    /** On the subjects' rows. */
    private static double[] byRow(Study study, Covariate covariate) {
        double[] values = Objects.requireNonNull(covariate.byRow());
        return study.subjects().stream()
                .flatMapToInt(subject -> Arrays.stream(subject.rows()))
                .mapToDouble(row -> values[row])
                .toArray();
    }

    private boolean isGenotype(Column column, double[] values) {
        if (VARIANT_NAME.matcher(column.name()).matches())
            return Arrays.stream(values).noneMatch(value -> value < 0 || value > 2);
        return genotypeTable
                ? Arrays.stream(values).allMatch(value -> value == 0 || value == 1 || value == 2 || Double.isNaN(value))
                : !search.codings().isEmpty() && holdsCopies(column);
    }

    private List<Read> codings(Column column, double[] values) {
        return codings(search).stream()
                .map(coding -> new Read(
                        Definition.of(new Variant(column.name(), "", "", 0), coding),
                        Arrays.stream(values).map(coding::of).toArray(),
                        false))
                .toList();
    }

    static List<Search.Coding> codings(Search search) {
        return search.codings().isEmpty() ? List.of(Search.Coding.ADDITIVE) : List.copyOf(search.codings());
    }

    /** Each against the rest. Of two, the second says all. */
    private List<Read> levels(Column column) {
        List<String> levels = Effects.levels(covariates, column, search.place());
        List<Read> terms = new ArrayList<>();
        for (String level :
                levels.subList(everyLevel && levels.size() > 2 ? 0 : Math.min(1, levels.size()), levels.size())) {
            Covariate read = covariates.readWithGaps(column, level);
            terms.add(new Read(
                    new Definition(read.name(), column.name(), Definition.Kind.LEVEL, level, null),
                    read.bySubject(),
                    read.varies()));
        }
        return terms;
    }

    void warnOfCodes() {
        if (!perhapsCoded.isEmpty())
            study.notes()
                    .warn("Taken as measurements, though they have only a few whole values: " + Words.list(perhapsCoded)
                            + ". If some are codes, list those: "
                            + Remedy.set(study, "categorical", perhapsCoded.subList(0, 1)) + ".");
    }
}
