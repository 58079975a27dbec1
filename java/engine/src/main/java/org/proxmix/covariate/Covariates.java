package org.proxmix.covariate;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Subject;
import org.proxmix.data.table.Column;
import org.proxmix.input.Notes;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.model.Node;
import org.proxmix.parameter.Term;

/** Finds columns by name, in the data file first and then in the covariates file, and reads them as covariates. */
public final class Covariates {
    private static final int MOST_PLOTTED = 20;

    private final Records records;
    private final List<Subject> subjects;
    private final @Nullable CovariateFile covariateFile;
    private final Map<String, Covariate> known = new LinkedHashMap<>();
    private final Notes notes;

    /** The columns that the model file names. */
    private final Set<Column> mentioned = new HashSet<>();

    public Covariates(Records records, List<Subject> subjects, @Nullable CovariateFile covariateFile, Notes notes) {
        this.records = records;
        this.subjects = subjects;
        this.covariateFile = covariateFile;
        this.notes = notes;
    }

    /** For some of the subjects. What has been read keeps its values. */
    public Covariates of(int[] chosen, List<Subject> part, @Nullable CovariateFile joined, Notes own) {
        Covariates covariates = new Covariates(records, part, joined, own);
        covariates.mentioned.addAll(mentioned);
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

    /** The first few columns without a role, each by the subjects' first values; one of text gives a term for each level. */
    public List<Term> plottable() {
        List<Term> terms = new ArrayList<>();
        List<Column> columns = Stream.concat(
                        records.table().columns().stream(),
                        covariateFile == null
                                ? Stream.empty()
                                : covariateFile.table.columns().stream()
                                        .filter(column -> !column.equals(covariateFile.ids)))
                .filter(column ->
                        !column.name().isEmpty() && !records.roles().all().containsValue(column))
                .limit(MOST_PLOTTED)
                .toList();
        for (Column column : columns) {
            int[] firsts = IntStream.range(0, subjects.size())
                    .map(i -> rows(column, i)[0])
                    .toArray();
            List<String> levels = Arrays.stream(firsts)
                    .filter(column::isWords)
                    .mapToObj(column::text)
                    .distinct()
                    .limit(MOST_PLOTTED)
                    .sorted()
                    .toList();
            if (levels.isEmpty())
                terms.add(new Term(
                        column.name(),
                        Arrays.stream(firsts).mapToDouble(column::numberOrNaN).toArray()));
            for (int level = 1; level < levels.size() && levels.size() < MOST_PLOTTED; level++) {
                String text = levels.get(level);
                terms.add(new Term(
                        name(column, text),
                        Arrays.stream(firsts)
                                .mapToDouble(row -> column.matches(row, text) ? 1 : 0)
                                .toArray()));
            }
        }
        return terms;
    }

    @Nullable
    public Column find(String name) {
        Column column = records.table().find(name);
        return column != null || covariateFile == null ? column : covariateFile.find(name);
    }

    public List<String> names() {
        List<String> names = records.table().names();
        if (covariateFile != null) names.addAll(covariateFile.names());
        return names;
    }

    Column require(String name, String place) {
        Column column = find(name);
        if (column == null)
            throw new InputException(place, "there is no column " + Words.quote(name), Words.suggest(name, names()));
        if (mentioned.add(column)) warnOfNamesake(column);
        return column;
    }

    public boolean isMentioned(Column column) {
        return mentioned.contains(column);
    }

    /** The data file's column wins over one of the same name in the covariates file. */
    public void warnOfNamesake(Column column) {
        if (covariateFile == null
                || !records.table().owns(column)
                || records.roles().describesEvents(column)
                || !covariateFile.table.has(column.name())) return;
        Column other = Objects.requireNonNull(covariateFile.table.find(column.name()));
        for (int i = 0; i < subjects.size(); i++) {
            String text = other.plainText(covariateFile.rows[i]);
            if (Arrays.stream(subjects.get(i).rows()).anyMatch(row -> column.matches(row, text))) continue;
            notes.warn(Words.printable(column.name())
                    + " differs between the data file and the covariates file, as for ID "
                    + Words.quote(subjects.get(i).id()) + ". The data file's was used.");
            return;
        }
    }

    public Covariate of(Node.Name name) {
        return remembered(require(name.name(), name.place()), null);
    }

    public Covariate of(Node.Level level) {
        Column column = require(level.column(), level.place());
        if (known.containsKey(name(column, level.text()))) return remembered(column, level.text());
        List<String> levels = levels(column);
        if (!levels.contains(level.text())) {
            throw new InputException(
                    level.place(),
                    Words.printable(column.name()) + " is never " + Words.quote(level.text()),
                    Words.suggest(level.text(), levels));
        }
        return remembered(column, level.text());
    }

    private Covariate remembered(Column column, @Nullable String level) {
        return known.computeIfAbsent(name(column, level), unused -> read(column, level));
    }

    private static String name(Column column, @Nullable String level) {
        return level == null ? column.name() : column.name() + "=" + level;
    }

    /** The rows of the column's own table that belong to a subject. */
    int[] rows(Column column, int subject) {
        return covariateFile == null || records.table().owns(column)
                ? subjects.get(subject).rows()
                : new int[] {covariateFile.rows[subject]};
    }

    /** A subject with no value in the covariates file takes the mean; one with none in the data file is refused. */
    Covariate read(Column column, @Nullable String level) {
        Covariate covariate = readWithGaps(column, level);
        double[] values = covariate.bySubject();
        int[] gaps = Matrices.indices(values.length, i -> Double.isNaN(values[i]));
        if (gaps.length == 0 || column.equals(records.roles().find(Role.DV))) return covariate;
        if (records.table().owns(column) || gaps.length == values.length) {
            throw new InputException(
                    column.place(rows(column, gaps[0])[0]),
                    Words.printable(column.name()) + " is missing for ID "
                            + Words.quote(subjects.get(gaps[0]).id()),
                    "Fill it in, or exclude the subject with keep");
        }
        double mean = Arrays.stream(values).filter(Double::isFinite).average().orElseThrow();
        for (int i : gaps) values[i] = mean;
        notes.warn(Words.printable(column.name()) + " is missing for " + Words.count(gaps.length, "subject")
                + ", and was imputed by its mean.");
        return covariate;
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
        if (level == null && covariate)
            MissingCodes.check(
                    column.name(),
                    byRow == null
                            ? bySubject
                            : allRows(column).mapToDouble(reader).toArray(),
                    notes);
        return new Covariate(name(column, level), bySubject, byRow, firstChange);
    }

    private IntStream allRows(Column column) {
        return IntStream.range(0, subjects.size()).flatMap(i -> Arrays.stream(rows(column, i)));
    }

    /**
     * Whether a column holds only 1, or only one word, and gaps. Such gaps mean "no": filling them in would leave nothing of
     * the column. A word that each subject has once, on its first row, is a value like any other.
     */
    private boolean isFlag(Column column, @Nullable String level) {
        if (records.roles().all().containsValue(column)
                || !(records.table().owns(column) || (covariateFile != null && covariateFile.table.owns(column))))
            return false;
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

    /** Whether the column holds text. A few words among numbers are typing errors, and are refused when read. */
    public boolean isText(Column column) {
        int balance = 0;
        for (int i = 0; i < subjects.size(); i++) {
            for (int row : rows(column, i)) {
                if (!column.isMissing(row)) balance += column.isWords(row) ? 1 : -1;
            }
        }
        return balance > 0;
    }

    /** The distinct values: numbers in increasing order, then text in sorted order. */
    List<String> levels(Column column) {
        Set<String> levels = new TreeSet<>((a, b) -> {
            double first = Numbers.parse(a);
            double second = Numbers.parse(b);
            return Double.isNaN(first) && Double.isNaN(second)
                    ? a.compareTo(b)
                    : Double.compare(first + 0.0, second + 0.0);
        });
        for (int i = 0; i < subjects.size(); i++) {
            for (int row : rows(column, i)) {
                if (!column.isMissing(row)) levels.add(column.plainText(row));
            }
        }
        Map<String, String> spellings = new HashMap<>();
        for (String level : levels) {
            String other = spellings.put(
                    Words.fold(Normalizer.normalize(level, Normalizer.Form.NFKC))
                            .replaceAll("[.\\s]", ""),
                    level);
            if (other != null && Double.isNaN(Numbers.parse(level)))
                notes.warn(Words.printable(column.name()) + " has the levels " + Words.quote(other) + " and "
                        + Words.quote(level) + ", which count as different. If they are the same, spell them alike.");
        }
        return List.copyOf(levels);
    }

    /** Whether a name or a level is of a column that is the same on all of each subject's rows. */
    public boolean isConstant(Node column) {
        if (column instanceof Node.Level level) return !of(level).varies();
        return column instanceof Node.Name name && find(name.name()) != null && !of(name).varies();
    }
}
