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
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
import org.proxmix.model.Model;
import org.proxmix.model.Node;

/** Finds columns by name, in the data file first and then in the covariates files, and reads them as covariates. */
public final class Covariates {
    /** Numbers in increasing order, then text in sorted order. */
    public static final Comparator<String> LEVEL_ORDER = Levels::compare;

    private final Records records;
    private final List<Subject> subjects;
    private final List<CovariateFile> files;
    private final Map<String, Covariate> known = new LinkedHashMap<>();
    private final Notes notes;

    /** The columns that the model file names. */
    private final Set<Column> mentioned = new LinkedHashSet<>();

    private final Codebook codebook;
    private final Use use;
    final Levels levels;
    final ColumnValues values;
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
        values = new ColumnValues(this, survey, notes);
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
            List<String> own = Arrays.stream(rows(column, i))
                    .filter(row -> !column.isMissing(row))
                    .mapToObj(column::identifier)
                    .distinct()
                    .toList();
            if (own.size() != 1)
                throw new InputException(
                        place,
                        Words.printable(column.name()) + " has " + Words.count(own.size(), "value") + " for ID "
                                + Words.quote(subjects.get(i).id()),
                        "Name a column with one value for each subject");
            groups.computeIfAbsent(own.get(0), unused -> IntStream.builder()).add(i);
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
        levels.require(column, level.text(), level.place());

        return remembered(column, level.text());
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
        return known.computeIfAbsent(name(column, level), unused -> values.read(column, level));
    }

    static String name(Column column, @Nullable String level) {
        return level == null ? column.name() : column.name() + "=" + level;
    }

    /** The rows of the column's own table that belong to a subject. */
    int[] rows(Column column, int subject) {
        for (CovariateFile file : records.table().owns(column) ? List.<CovariateFile>of() : files) {
            if (file.owns(column)) return new int[] {file.rows[subject]};
        }
        return subjects.get(subject).rows();
    }

    /** See {@link ColumnValues#readWithGaps}. */
    public Covariate readWithGaps(Column column, @Nullable String level) {
        return values.readWithGaps(column, level);
    }

    /** Whether the column holds text, or did in the fit. */
    public boolean isText(Column column) {
        return levels.areText(column);
    }

    IntStream allRows(Column column) {
        return IntStream.range(0, subjects.size()).flatMap(i -> Arrays.stream(rows(column, i)));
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
