package org.proxmix.model;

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
import org.proxmix.data.Column;
import org.proxmix.data.Notes;
import org.proxmix.data.Numbers;
import org.proxmix.data.Records;
import org.proxmix.data.Role;
import org.proxmix.data.Subject;
import org.proxmix.data.Words;
import org.proxmix.language.Node;
import org.proxmix.math.Matrices;

/** Finds columns by name, in the data file first and then in the covariates file, and reads them as features. */
public final class Features {
    private static final int MOST_PLOTTED = 20;

    private final Records records;
    private final List<Subject> subjects;
    private final @Nullable CovariateFile covariates;
    private final Map<String, Feature> known = new LinkedHashMap<>();
    private final Notes notes;

    /** The columns that the model file names. */
    private final Set<Column> mentioned = new HashSet<>();

    Features(Records records, List<Subject> subjects, @Nullable CovariateFile covariates, Notes notes) {
        this.records = records;
        this.subjects = subjects;
        this.covariates = covariates;
        this.notes = notes;
    }

    /** For some of the subjects. What has been read keeps its values. */
    Features of(int[] chosen, List<Subject> part, @Nullable CovariateFile joined, Notes own) {
        Features features = new Features(records, part, joined, own);
        features.mentioned.addAll(mentioned);
        known.forEach((name, feature) -> features.known.put(
                name,
                new Feature(
                        name, Matrices.select(feature.bySubject(), chosen), feature.byRow(), feature.firstChange())));
        return features;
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
                        covariates == null
                                ? Stream.empty()
                                : covariates.table.columns().stream().filter(column -> !column.equals(covariates.ids)))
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
    Column find(String name) {
        Column column = records.table().find(name);
        return column != null || covariates == null ? column : covariates.find(name);
    }

    List<String> names() {
        List<String> names = records.table().names();
        if (covariates != null) names.addAll(covariates.names());
        return names;
    }

    Column require(String name, String place) {
        Column column = find(name);
        if (column == null)
            throw new InputException(place, "there is no column " + Words.quote(name), Words.suggest(name, names()));
        if (mentioned.add(column)) warnOfNamesake(column);
        return column;
    }

    boolean isMentioned(Column column) {
        return mentioned.contains(column);
    }

    /** The data file's column wins over one of the same name in the covariates file. */
    void warnOfNamesake(Column column) {
        if (covariates == null
                || !records.table().owns(column)
                || records.roles().describesEvents(column)
                || !covariates.table.has(column.name())) return;
        Column other = Objects.requireNonNull(covariates.table.find(column.name()));
        for (int i = 0; i < subjects.size(); i++) {
            String text = other.plainText(covariates.rows[i]);
            if (Arrays.stream(subjects.get(i).rows()).anyMatch(row -> column.matches(row, text))) continue;
            notes.warn(Words.printable(column.name())
                    + " differs between the data file and the covariates file, as for ID "
                    + Words.quote(subjects.get(i).id()) + ". The data file's was used.");
            return;
        }
    }

    public Feature of(Node.Name name) {
        return remembered(require(name.name(), name.place()), null);
    }

    public Feature of(Node.Level level) {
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

    private Feature remembered(Column column, @Nullable String level) {
        return known.computeIfAbsent(name(column, level), unused -> read(column, level));
    }

    private static String name(Column column, @Nullable String level) {
        return level == null ? column.name() : column.name() + "=" + level;
    }

    /** The rows of the column's own table that belong to a subject. */
    int[] rows(Column column, int subject) {
        return covariates == null || records.table().owns(column)
                ? subjects.get(subject).rows()
                : new int[] {covariates.rows[subject]};
    }

    /** A subject with no value in the covariates file takes the mean; one with none in the data file is refused. */
    Feature read(Column column, @Nullable String level) {
        Feature feature = readWithGaps(column, level);
        double[] values = feature.bySubject();
        int[] gaps = Matrices.indices(values.length, i -> Double.isNaN(values[i]));
        if (gaps.length == 0 || column.equals(records.roles().find(Role.DV))) return feature;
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
        return feature;
    }

    /** A missing value takes the subject's previous one, or else its first, or else NaN; but in a flag, it is 0. */
    Feature readWithGaps(Column column, @Nullable String level) {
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
        return new Feature(name(column, level), bySubject, byRow, firstChange);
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
                || !(records.table().owns(column) || (covariates != null && covariates.table.owns(column))))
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
    boolean isText(Column column) {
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
}
