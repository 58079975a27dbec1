package org.proxmix.reference;

import java.util.HashMap;
import java.util.Map;

/** Gives each name of a model its place in an array of values. A subscript is part of a name, as in {@code THETA(2)}. */
final class Names {
    private final Map<String, Integer> places = new HashMap<>();

    int add(String name) {
        return places.computeIfAbsent(name, unused -> places.size());
    }

    boolean has(String name) {
        return places.containsKey(name);
    }

    double[] zeros() {
        return new double[places.size()];
    }

    /** Does nothing if the model never mentions the name. */
    void set(double[] values, String name, double value) {
        Integer place = places.get(name);
        if (place != null) values[place] = value;
    }

    double get(double[] values, String name, double otherwise) {
        Integer place = places.get(name);
        return place == null ? otherwise : values[place];
    }

    double get(double[] values, String name) {
        if (!has(name)) throw new IllegalArgumentException("the model has no " + name);
        return get(values, name, 0);
    }
}
