package org.proxmix.covariate;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Subject;
import org.proxmix.data.table.Codebook;
import org.proxmix.data.table.Column;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.model.Node;

/** Reads a column, or the indicator of one of its levels, for each subject, and decides what its gaps stand for. */
final class ColumnValues {
    private final Covariates covariates;
    private final Records records;
    private final List<Subject> subjects;
    private final Survey survey;
    private final Notes notes;

    ColumnValues(Covariates covariates, Survey survey, Notes notes) {
        this.covariates = covariates;
        this.survey = survey;
        this.notes = notes;
        records = covariates.records();
        subjects = covariates.subjects();
    }

    /** A subject with no value in the covariates file takes the fit's mean; one with none in the data file is refused. */
    Covariate read(Column column, @Nullable String level) {
        Covariate covariate = readWithGaps(column, level);
        double[] values = covariate.bySubject();
        int[] gaps = Matrices.indices(values.length, i -> Double.isNaN(values[i]));
        if (gaps.length == 0 || column.equals(records.roles().find(Role.DV))) return covariate;
        if (Role.OF_AMOUNTS.stream()
                .anyMatch(role -> column.equals(records.roles().find(role)))) return withZeros(covariate);
        if (records.table().owns(column) || !impute(column.name(), values, fittedMean(column, level)))
            throw new InputException(
                    column.place(covariates.rows(column, gaps[0])[0]),
                    Words.printable(column.name()) + " is missing for ID "
                            + Words.quote(subjects.get(gaps[0]).id()),
                    "Fill it in, or exclude the subject with keep");
        return covariate;
    }

    /** What describes a dose is 0 for a subject who has none, as on placebo. */
    private static Covariate withZeros(Covariate covariate) {
        for (double[] values : Arrays.asList(covariate.bySubject(), covariate.byRow())) {
            if (values != null) Arrays.setAll(values, i -> Double.isNaN(values[i]) ? 0 : values[i]);
        }
        return covariate;
    }

    /** Of a column, or of one level's indicator, in the codebook; NaN if it has none. */
    double fittedMean(Column column, @Nullable String level) {
        Codebook.Entry entry = covariates.codebook().get(column.name());
        if (level == null) return entry.mean();
        int at = Levels.indexOf(entry.levels(), level);
        return at < 0 || entry.shares().isEmpty() ? Double.NaN : entry.shares().get(at);
    }

    /** Fills the gaps with the fit's mean, or if that is NaN, with the others' own. False if there is neither. */
    private boolean impute(String name, double[] values, double fitted) {
        int[] gaps = Matrices.indices(values.length, i -> Double.isNaN(values[i]));
        double mean = Double.isNaN(fitted) ? Survey.mean(values) : fitted;
        if (Double.isNaN(mean)) return false;
        for (int i : gaps) values[i] = mean;
        notes.warn(Words.printable(name) + " is missing for " + Words.count(gaps.length, "subject")
                + ", and was imputed by its mean" + (Double.isNaN(fitted) ? "." : " in the fit."));
        return true;
    }

    /**
     * Fills the gaps of a term that a selection may have chosen, as that selection did. Where one is yet to come, they are left to it.
     *
     * @param values by subject
     */
    void completeTerm(String name, Node term, double[] values, String place) {
        double fitted = covariates.codebook().get(name).mean();
        if (term instanceof Node.Level level && !covariates.isVariant(covariates.require(level.column(), place))) {

            fitted = fittedMean(covariates.require(level.column(), place), level.text());
        } else if (!(term instanceof Node.Name)) {
            survey.noteTerm(name, values);
        }
        int gap = IntStream.range(0, values.length)
                .filter(i -> Double.isNaN(values[i]))
                .findFirst()
                .orElse(-1);
        if (gap < 0 || (covariates.estimates() && Double.isNaN(fitted)) || impute(name, values, fitted)) return;
        throw new InputException(
                records.table().place(subjects.get(gap).rows()[0]),
                Words.printable(name) + " is missing for ID "
                        + Words.quote(subjects.get(gap).id())
                        + ", and the result does not say what the fit put in its place",
                "Fill it in, or run the selection again");
    }

    /** A missing value takes the subject's previous one, or else its first, or else NaN; but in a flag, it is 0. */
    Covariate readWithGaps(Column column, @Nullable String level) {
        boolean flag = isFlag(column, level);
        IntToDoubleFunction reader = row -> column.isMissing(row)
                ? (flag ? 0 : Double.NaN)
                : level == null ? column.number(row) : column.matches(row, level) ? 1 : 0;
        boolean covariate = !records.roles().all().containsValue(column);
        double[] bySubject = new double[subjects.size()];
        String firstChange = "";
        int late = -1;
        for (int i = 0; i < bySubject.length; i++) {
            bySubject[i] = Double.NaN;
            boolean awaited = false;
            for (int row : covariates.rows(column, i)) {
                double value = reader.applyAsDouble(row);
                if (Double.isNaN(bySubject[i])) {
                    if (Double.isNaN(value))
                        awaited |= covariate && records.table().owns(column) && records.observes(row);
                    else if (awaited && late < 0) late = row;
                    bySubject[i] = value;
                }
                if (value != bySubject[i] && !Double.isNaN(value) && firstChange.isEmpty())
                    firstChange = column.place(row);
            }
        }
        if (late >= 0)
            notes.warn(Words.printable(column.name())
                    + " is missing on some subjects' first observations, which take a later value, as from line "
                    + records.table().line(late) + ".");
        double[] byRow = firstChange.isEmpty() ? null : byRow(column, reader, bySubject);
        Covariate read = new Covariate(Covariates.name(column, level), bySubject, byRow, firstChange);
        if (!covariate) return read;
        survey.note(column, level, bySubject, flag ? Codebook.Gaps.NO : Codebook.Gaps.UNKNOWN);
        if (level == null && !column.isLiteral)
            MissingCodes.check(
                    column,
                    byRow == null
                            ? bySubject
                            : covariates.allRows(column).mapToDouble(reader).toArray(),
                    notes);
        new CodebookAudit(covariates, notes).run(column, level);
        return read;
    }

    /**
     * Whether a column holds only 1, or only one word, and gaps. Such gaps mean "no": filling them in would leave nothing of
     * the column. A word that each subject has once, on its first row, is a value like any other.
     */
    private boolean isFlag(Column column, @Nullable String level) {
        if (records.roles().all().containsValue(column) || covariates.isVariant(column)) return false;
        Codebook.Entry fitted = covariates.codebook().find(column.name());
        if (fitted != null) return fitted.gaps() == Codebook.Gaps.NO;
        String only = level == null ? "1" : level;
        boolean gaps = false;
        boolean marks = false;
        boolean firstRowsOnly = true;
        for (int i = 0; i < subjects.size(); i++) {
            int[] rows = covariates.rows(column, i);
            for (int row : rows) {
                boolean missing = column.isMissing(row);
                if (!missing && !column.matches(row, only)) return false;
                gaps |= missing;
                marks |= !missing;
                firstRowsOnly &= missing == (row != rows[0]);
            }
        }
        if (!gaps || !marks) return false;
        boolean flag = level == null || !firstRowsOnly;
        notes.warn(Words.printable(column.name()) + " holds only " + Words.quote(only)
                + " and missing values, which were read as "
                + (!flag ? "the same" : level == null ? "0" : "another level") + ". Fill them in to be sure.");
        return flag;
    }

    private double[] byRow(Column column, IntToDoubleFunction reader, double[] first) {
        double[] values = new double[records.table().rowCount()];
        int filled = 0;
        for (int i = 0; i < first.length; i++) {
            double latest = first[i];
            for (int row : subjects.get(i).rows()) {
                double value = reader.applyAsDouble(row);
                if (Double.isNaN(value)) filled++;
                else latest = value;
                values[row] = latest;
            }
        }
        if (filled > 0 && !records.roles().all().containsValue(column)) {
            notes.warn(Words.printable(column.name()) + " changes within subjects and is missing on "
                    + Words.count(filled, "row") + ", which take the previous value.");
        }
        return values;
    }
}
