package org.proxmix.timeline;

import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;

/** A growing list of steps with named numeric fields. A field exists once some step has a value other than 0 in it. */
public final class Steps {
    private final Map<String, double[]> fields = new LinkedHashMap<>();
    private final BitSet observes = new BitSet();
    private int capacity;
    private int size;

    Steps(int expected) {
        capacity = expected + 2;
    }

    void add(boolean isObservation) {
        if (size == capacity) {
            capacity += capacity / 2;
            fields.replaceAll((name, values) -> Arrays.copyOf(values, capacity));
        }
        observes.set(size++, isObservation);
    }

    /** Adds to a field of the latest step. */
    void increase(String field, double value) {
        if (value == 0) return;
        double[] values = fields.get(field);
        if (values == null) {
            values = new double[capacity];
            fields.put(field, values);
        }
        values[size - 1] += value;
    }

    public int size() {
        return size;
    }

    public boolean observes(int step) {
        return observes.get(step);
    }

    public int fieldCount() {
        return fields.size();
    }

    /** Gives up each field's values by step; the arrays may be longer than the list. */
    Map<String, double[]> handOver() {
        Map<String, double[]> all = new LinkedHashMap<>(fields);

        fields.replaceAll((name, values) -> new double[0]);
        return all;
    }
}
