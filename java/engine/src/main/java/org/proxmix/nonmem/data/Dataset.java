package org.proxmix.nonmem.data;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.input.Notes;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;

/** The records of a data file as numbers, by item. A subject is a run of adjacent records with one ID. */
public final class Dataset {
    public final InputRecord input;
    public final String source;
    public final Notes notes;
    /** Each record's text. */
    public final List<String> rows;

    private final int[] lines;
    /** NaN where the field is null, or no number. */
    private final Map<String, double[]> items = new LinkedHashMap<>();
    /** By item, the first record on which it is no number. */
    private final Map<String, Integer> faults = new HashMap<>();
    /** The records that start a subject. */
    private final BitSet firsts = new BitSet();

    Dataset(InputRecord input, String source, List<String> rows, int[] lines, DataRecord options, Notes notes) {
        this.input = input;
        this.source = source;
        this.rows = rows;
        this.lines = lines;
        this.notes = notes;
        int[] kept = Matrices.indices(input.names.size(), position -> !input.isDropped(position));
        double[][] values = new double[kept.length][rows.size()];
        double ofNull = Numbers.parse(options.nullValue);
        for (int row = 0; row < rows.size(); row++) {
            String[] fields = Row.split(rows.get(row), input.names.size());
            for (int k = 0; k < kept.length; k++) {
                boolean isNull = fields[kept[k]].equals(Row.NULL);
                values[k][row] = isNull ? ofNull : Row.number(fields[kept[k]]);
                if (!options.missing.isEmpty() && options.missing.contains(values[k][row])) values[k][row] = 0;
                if (!isNull && Double.isNaN(values[k][row])) faults.putIfAbsent(input.names.get(kept[k]), row);
            }
        }
        for (int k = 0; k < kept.length; k++) items.put(input.names.get(kept[k]), values[k]);
        double[] ids = get("ID");
        for (int row = 0; row < ids.length; row++) firsts.set(row, row == 0 || ids[row] != ids[row - 1]);
    }

    /** Some of another's records, which may repeat. The test says which of them, by their new numbers, start a subject. */
    private Dataset(Dataset other, int[] chosen, IntPredicate starts) {
        input = other.input;
        source = other.source;
        notes = new Notes();
        notes.include(other.notes, "");
        rows = Arrays.stream(chosen).mapToObj(other.rows::get).toList();
        lines = Arrays.stream(chosen).map(row -> other.lines[row]).toArray();
        other.items.forEach((name, values) -> items.put(
                name, Arrays.stream(chosen).mapToDouble(row -> values[row]).toArray()));
        for (String item : other.faults.keySet()) {
            double[] values = withGaps(item);
            IntStream.range(0, chosen.length)
                    .filter(row -> Double.isNaN(values[row]) && !text(item, row).equals(Row.NULL))
                    .findFirst()
                    .ifPresent(row -> faults.put(item, row));
        }
        for (int row = 0; row < chosen.length; row++) firsts.set(row, row == 0 || starts.test(row));
    }

    /** So many copies, one after the other. */
    public Dataset repeated(int copies) {
        return only(IntStream.range(0, size() * copies).map(row -> row % size()).toArray());
    }

    /** The chosen records. A subject starts where the old one changes, or where its records start again. */
    public Dataset only(int[] chosen) {
        int[] subjects = subjects();
        return new Dataset(
                this,
                chosen,
                row -> subjects[chosen[row]] != subjects[chosen[row - 1]] || chosen[row] <= chosen[row - 1]);
    }

    /** With each record as often as it is listed, within its subject. */
    Dataset withCalls(int[] records) {
        return new Dataset(this, records, row -> records[row] != records[row - 1] && startsSubject(records[row]));
    }

    /** Whether a record is a second or later call, by XVID, on the line of the one before it. */
    public boolean isFurtherCall(int row) {
        return !startsSubject(row) && lines[row] == lines[row - 1];
    }

    /** The chosen records, which may repeat, each as a subject of its own. */
    public Dataset asSubjects(int[] chosen) {
        return new Dataset(this, chosen, row -> true);
    }

    /** With other values of some items. */
    public Dataset with(Map<String, double[]> changes) {
        Dataset changed = repeated(1);
        changes.forEach(changed::put);
        return changed;
    }

    /** With all the records as one subject's. */
    public Dataset asOneSubject() {
        Dataset joined = repeated(1);
        joined.firsts.clear(1, Math.max(1, size()));
        return joined;
    }

    void put(String item, double[] values) {
        items.put(item, values);
        faults.remove(item);
    }

    public int size() {
        return lines.length;
    }

    public int line(int row) {
        return lines[row];
    }

    public InputException fault(int row, String cause, String remedy) {
        return new InputException(source + ", line " + lines[row], cause, remedy);
    }

    public boolean has(String item) {
        return items.containsKey(item);
    }

    public Set<String> names() {
        return Collections.unmodifiableSet(items.keySet());
    }

    /** An item's field as it was written. */
    public String text(String item, int row) {
        return Row.split(rows.get(row), input.position(item) + 1)[input.position(item)];
    }

    /** NaN where a field is null, or no number. */
    public double[] withGaps(String item) {
        return Objects.requireNonNull(items.get(item));
    }

    /** As NONMEM sees it: a null field is 0, like any of an item that is absent. Text is refused. */
    public double[] get(String item) {
        Integer row = faults.get(item);
        if (row != null)
            throw fault(
                    row,
                    item + " is " + Words.quote(text(item, row)) + ", which is not a number",
                    row == 0
                            ? "If this is a header, add IGNORE=@ to $DATA"
                            : "Correct it, write a dot for no value, or exclude the row with IGNORE");
        double[] values = has(item) ? withGaps(item).clone() : new double[size()];
        for (int k = 0; k < values.length; k++) values[k] = Double.isNaN(values[k]) ? 0 : values[k];
        return values;
    }

    public boolean startsSubject(int row) {
        return firsts.get(row);
    }

    public boolean endsSubject(int row) {
        return row + 1 == size() || firsts.get(row + 1);
    }

    /** The records that pass a test. */
    public BitSet where(IntPredicate test) {
        BitSet passing = new BitSet();
        for (int row = 0; row < size(); row++) passing.set(row, test.test(row));
        return passing;
    }

    /** A value for each record. */
    public double[] each(IntToDoubleFunction value) {
        double[] values = new double[size()];
        Arrays.setAll(values, value);
        return values;
    }

    /** Each record's subject, counted from 0. */
    public int[] subjects() {
        int[] subjects = new int[size()];
        for (int row = 1; row < subjects.length; row++) subjects[row] = subjects[row - 1] + (firsts.get(row) ? 1 : 0);
        return subjects;
    }
}
