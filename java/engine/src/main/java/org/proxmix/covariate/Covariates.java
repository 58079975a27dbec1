package org.proxmix.covariate;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Subject;
import org.proxmix.data.table.Cells;
import org.proxmix.data.table.Codebook;
import org.proxmix.data.table.Column;
import org.proxmix.input.Notes;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.model.Model;
import org.proxmix.model.Node;

/** Finds columns by name, in the data file first and then in the covariates files, and reads them as covariates. */
public final class Covariates {
    /** Numbers in increasing order, then text in sorted order. */
    public static final Comparator<String> LEVEL_ORDER = Levels::compare;

    /** Up to here, whole numbers beside a bound may be counts that end in a class, as 0, 1, 2 and {@code >2} do. */
    private static final int MOST_COUNTED = 9;

    private final Records records;
    private final List<Subject> subjects;
    private final List<CovariateFile> files;
    private final Map<String, Covariate> known = new LinkedHashMap<>();
    private final Notes notes;

    /** The columns that the model file names. */
    private final Set<Column> mentioned = new LinkedHashSet<>();

    private final Codebook codebook;
    private final Use use;
    private final Levels levels;
    private final Survey survey;

    /** What becomes of the covariates' coefficients. */
    public enum Use {
        ESTIMATE,
        /** They are known, so the subjects may be few, or all alike. */
        APPLY
    }

    public Covariates(
            Records records,
            List<Subject> subjects,
            List<CovariateFile> files,
            Codebook codebook,
            Use use,
            Notes notes) {
        this.records = records;
        this.subjects = subjects;
        this.files = files;
        this.codebook = codebook;
        this.use = use;
        this.notes = notes;
        levels = new Levels(this, notes);
        survey = new Survey(this, levels);
    }

    /** For some of the subjects. What has been read keeps its values. */
    public Covariates of(int[] chosen, List<Subject> part, List<CovariateFile> joined, Notes own) {
        Covariates covariates = new Covariates(records, part, joined, codebook, use, own);

        covariates.mentioned.addAll(mentioned);
        survey.copyInto(covariates.survey);
        known.forEach((name, covariate) -> covariates.known.put(
                name,
                new Covariate(
                        name,
                        Matrices.select(covariate.bySubject(), chosen),
                        covariate.byRow(),
                        covariate.firstChange())));
        return covariates;
    }

    /** The subjects, by their value in a column. */
    public List<int[]> groups(String name, String place) {
        Column column = require(name, place);
        Map<String, IntStream.Builder> groups = new TreeMap<>();
        for (int i = 0; i < subjects.size(); i++) {
            List<String> values = Arrays.stream(rows(column, i))
                    .filter(row -> !column.isMissing(row))
                    .mapToObj(column::identifier)
                    .distinct()
                    .toList();
            if (values.size() != 1)
                throw new InputException(
                        place,
                        Words.printable(column.name()) + " has " + Words.count(values.size(), "value") + " for ID "
                                + Words.quote(subjects.get(i).id()),
                        "Name a column with one value for each subject");
            groups.computeIfAbsent(values.get(0), unused -> IntStream.builder()).add(i);
        }
        return groups.values().stream()
                .map(members -> members.build().toArray())
                .toList();
    }

    /** Those without a role. */
    Stream<Column> spareColumns() {
        return Stream.concat(
                        records.table().columns().stream(), files.stream().flatMap(file -> file.columns().stream()))
                .filter(column -> !column.name().isEmpty()
                        && !column.isDerived
                        && !records.roles().all().containsValue(column));
    }

    Records records() {
        return records;
    }

    @Nullable
    public Column find(String name) {
        Column column = records.table().find(name);
        for (int f = 0; column == null && f < files.size(); f++)
            column = files.get(f).find(name);
        return column;
    }

    /** Without the search through the genotype files. */
    @Nullable
    Column findInTables(String name) {
        Column column = records.table().find(name);
        for (int f = 0; column == null && f < files.size(); f++)
            column = files.get(f).table.find(name);
        return column;
    }

    List<CovariateFile> files() {
        return files;
    }

    public List<String> names() {
        List<String> names = records.table().names();
        for (CovariateFile file : files) names.addAll(file.names());
        return names;
    }

    public Column require(String name, String place) {
        Column column = find(name);
        if (column == null)
            throw new InputException(place, "there is no column " + Words.quote(name), Words.suggest(name, names()));
        if (mentioned.add(column)) warnOfNamesake(column);
        return column;
    }

    /** Refuses a column that holds observations or describes doses. The time and the occasion may act as covariates. */
    public void requireCovariate(String name, String place) {
        Column column = require(name, place);
        if (records.roles().describesEvents(column)
                && !column.equals(records.roles().find(Role.TIME))
                && !column.equals(records.roles().find(Role.OCC))
                && changes(column) > 0)
            throw new InputException(
                    place,
                    Words.quote(name) + " changes within a subject and describes events, so it is no covariate",
                    "Remove it, or write it in the equations");
    }

    /** Whether the model, a stored term or an option has named any of a file's columns or variants so far. */
    public boolean reads(CovariateFile file) {
        return mentioned.stream().anyMatch(file::owns);
    }

    public boolean isMentioned(Column column) {
        return mentioned.contains(column);
    }

    /** The first file's column wins over one of the same name in a later file. */
    public void warnOfNamesake(Column column) {
        if (records.roles().describesEvents(column)) return;
        for (CovariateFile file : files) {
            if (file.owns(column) || !file.table.has(column.name())) continue;
            Column other = Objects.requireNonNull(file.table.find(column.name()));
            IntStream.range(0, subjects.size())
                    .filter(i -> Arrays.stream(rows(column, i))
                            .noneMatch(row -> column.matches(row, other.plainText(file.rows[i]))))
                    .findFirst()
                    .ifPresent(i -> notes.warn(Words.printable(column.name()) + " differs between "
                            + (records.table().owns(column)
                                    ? "the data file and the covariates file"
                                    : "two covariates files")
                            + ", as for ID " + Words.quote(subjects.get(i).id()) + ". The "
                            + (records.table().owns(column) ? "data file's" : "first") + " was used."));
        }
    }

    public Covariate of(Node.Name name) {
        return remembered(require(name.name(), name.place()), null);
    }

    public Covariate of(Node.Level level) {
        Column column = require(level.column(), level.place());
        if (known.containsKey(name(column, level.text()))) return remembered(column, level.text());
        requireLevel(column, level.text(), level.place());

        return remembered(column, level.text());
    }

    /** The level as the column spells it. */
    String requireLevel(Column column, String wanted, String place) {
        return levels.require(column, wanted, place);
    }

    /** For a column whose levels have coefficients. */
    void requireEstimatedLevels(Column column) {
        levels.requireEstimated(column);
    }

    void warnOfAbsentLevels(Column column) {
        levels.warnOfAbsent(column);
    }

    /** That of an earlier fit, or of the model file. */
    Codebook codebook() {
        return codebook;
    }

    /** Of a column that the model may not seem to read: a control stream's code is pruned of the tests that its data settle. */
    public void compareWithCodebook(Column column) {
        if (codebook.find(column.name()) != null) new CodebookAudit(this, notes).run(column, null);
    }

    boolean estimates() {
        return use == Use.ESTIMATE;
    }

    /** The coding of the columns and terms that the model has read so far. Its statements show which numbers are codes. */
    public Map<String, Codebook.Entry> coding(Model model) {
        return survey.entries(mentioned, model);
    }

    boolean isVariant(Column column) {
        return !records.table().owns(column) && files.stream().noneMatch(file -> file.table.owns(column));
    }

    /** The counted allele of a variant's column, and then the other; empty unless a genotype file names them. */
    List<String> alleles(Column column) {
        return files.stream().flatMap(file -> file.alleles(column).stream()).toList();
    }

    /** Of a name or a level. */
    Covariate withGaps(Node input) {
        return input instanceof Node.Level level
                ? readWithGaps(require(level.column(), level.place()), level.text())
                : readWithGaps(require(((Node.Name) input).name(), ((Node.Name) input).place()), null);
    }

    /** Whether a name or a level is of a column that changes within some subject. The gaps in a flag count as 0. */
    boolean varies(Node input) {
        Column column =
                records.table().find(input instanceof Node.Level level ? level.column() : ((Node.Name) input).name());
        if (column == null) return false;
        return changes(column) > 0
                || (input instanceof Node.Name
                                        && isText(column)
                                        && !levels(column).isEmpty()
                                ? readWithGaps(column, levels(column).get(0))
                                : withGaps(input))
                        .varies();
    }

    /** The share of the column's values that differ from their subject's previous one. */
    public double changes(Column column) {
        int changes = 0;
        int pairs = 0;
        for (int i = 0; i < subjects.size() && records.table().owns(column); i++) {
            int previous = -1;
            for (int row : subjects.get(i).rows()) {
                if (column.isMissing(row)) continue;
                if (previous >= 0) pairs++;
                if (previous >= 0
                        && !column.same(row, previous)
                        && column.numberOrNaN(row) != column.numberOrNaN(previous)) changes++;
                previous = row;
            }
        }
        return changes == 0 ? 0 : (double) changes / pairs;
    }

    List<Subject> subjects() {
        return subjects;
    }

    private Covariate remembered(Column column, @Nullable String level) {
        return known.computeIfAbsent(name(column, level), unused -> read(column, level));
    }

    private static String name(Column column, @Nullable String level) {
        return level == null ? column.name() : column.name() + "=" + level;
    }

    /** The rows of the column's own table that belong to a subject. */
    int[] rows(Column column, int subject) {
        for (CovariateFile file : records.table().owns(column) ? List.<CovariateFile>of() : files) {
            if (file.owns(column)) return new int[] {file.rows[subject]};
        }
        return subjects.get(subject).rows();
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
                    column.place(rows(column, gaps[0])[0]),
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
        Codebook.Entry entry = codebook.get(column.name());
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
        double fitted = codebook.get(name).mean();
        if (term instanceof Node.Level level && !isVariant(require(level.column(), place))) {
            Column column = require(level.column(), place);
            requireEstimatedLevels(column);
            fitted = fittedMean(column, level.text());
        } else if (!(term instanceof Node.Name)) {
            survey.noteTerm(name, values);
        }
        int gap = IntStream.range(0, values.length)
                .filter(i -> Double.isNaN(values[i]))
                .findFirst()
                .orElse(-1);
        if (gap < 0 || (estimates() && Double.isNaN(fitted)) || impute(name, values, fitted)) return;
        throw new InputException(
                records.table().place(subjects.get(gap).rows()[0]),
                Words.printable(name) + " is missing for ID "
                        + Words.quote(subjects.get(gap).id())
                        + ", and the result does not say what the fit put in its place",
                "Fill it in, or run the selection again");
    }

    /** A missing value takes the subject's previous one, or else its first, or else NaN; but in a flag, it is 0. */
    public Covariate readWithGaps(Column column, @Nullable String level) {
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
            for (int row : rows(column, i)) {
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
        Covariate read = new Covariate(name(column, level), bySubject, byRow, firstChange);
        if (!covariate) return read;
        survey.note(column, level, bySubject, flag ? Codebook.Gaps.NO : Codebook.Gaps.UNKNOWN);
        if (level == null && !column.isLiteral)
            MissingCodes.check(
                    column,
                    byRow == null
                            ? bySubject
                            : allRows(column).mapToDouble(reader).toArray(),
                    notes);
        new CodebookAudit(this, notes).run(column, level);
        return read;
    }

    IntStream allRows(Column column) {
        return IntStream.range(0, subjects.size()).flatMap(i -> Arrays.stream(rows(column, i)));
    }

    /**
     * Whether a column holds only 1, or only one word, and gaps. Such gaps mean "no": filling them in would leave nothing of
     * the column. A word that each subject has once, on its first row, is a value like any other.
     */
    private boolean isFlag(Column column, @Nullable String level) {
        if (records.roles().all().containsValue(column) || isVariant(column)) return false;
        Codebook.Entry fitted = codebook.find(column.name());
        if (fitted != null) return fitted.gaps() == Codebook.Gaps.NO;
        String only = level == null ? "1" : level;
        boolean gaps = false;
        boolean marks = false;
        boolean firstRowsOnly = true;
        for (int i = 0; i < subjects.size(); i++) {
            int[] rows = rows(column, i);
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

    /**
     * Whether the column holds text, or did in the fit. A few words among numbers are typing errors, and bounds such as {@code >90} among
     * measurements are no levels; both are refused when read.
     */
    public boolean isText(Column column) {
        Codebook.Entry fitted = codebook.get(column.name());
        if (!fitted.range().isEmpty()) return false;
        if (!fitted.levels().isEmpty())
            return fitted.levels().stream().anyMatch(level -> Double.isNaN(Numbers.parse(level)));
        int balance = 0;
        for (int i = 0; i < subjects.size(); i++) {
            for (int row : rows(column, i)) {
                if (!column.isMissing(row)) balance += column.isWords(row) ? 1 : -1;
            }
        }
        return balance > 0 && !isCapped(column);
    }

    private boolean isCapped(Column column) {
        return allRows(column).allMatch(row -> !column.isWords(row) || Cells.isBound(column.text(row)))
                && allRows(column)
                        .mapToDouble(column::numberOrNaN)
                        .anyMatch(value -> value > MOST_COUNTED || value % 1 > 0);
    }

    /** Says where a column of measurements first holds something else, and what; empty if it never does. */
    public Optional<String> firstNonNumber(Column column) {
        return allRows(column)
                .filter(row -> !column.isMissing(row) && !Double.isFinite(column.numberOrNaN(row)))
                .mapToObj(row -> Words.printable(column.place(row) + ": " + column.name()) + " is "
                        + Words.quote(column.text(row)))
                .findFirst();
    }

    /** The distinct values, with the default reference first: the codebook's, or else numbers in increasing order and then sorted text. */
    public List<String> levels(Column column) {
        return levels.of(column);
    }

    /** Whether a name or a level is of a column that is the same on all of each subject's rows, or an expression of such columns is finite. */
    public boolean isConstant(Node column) {
        if (column instanceof Node.Call || column instanceof Node.Literal)
            return Matrices.allFinite(new Formula(column).everywhere(this));
        if (column instanceof Node.Level level) return !of(level).varies();
        return column instanceof Node.Name name && find(name.name()) != null && !of(name).varies();
    }
}
