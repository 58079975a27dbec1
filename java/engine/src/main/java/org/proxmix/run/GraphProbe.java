package org.proxmix.run;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;

/** Evaluates a graph where each leaf has a value between 0.2 and 0.8 that depends only on its name and the point. */
final class GraphProbe {
    /** Of the central differences in a residual effect. */
    private static final double STEP = 1e-4;

    /** A way to tie an estimate down: to a number, or if that is NaN, to the estimate of some name. */
    record Tie(double value, String estimate) {
        Tie(double value) {
            this(value, "");
        }
    }

    private final EquationGraph graph;
    private final String[] words;
    private final int[][] arguments;
    private final int[] noises;

    /** NaN for an operation that is not held at a value. */
    private final double[] held;

    /** For a leaf, what its values follow from. */
    private final int[] keys;

    GraphProbe(EquationGraph graph) {
        this.graph = graph;
        int size = graph.operations().size();
        words = IntStream.range(0, size).mapToObj(graph::word).toArray(String[]::new);
        arguments = IntStream.range(0, size).mapToObj(graph::arguments).toArray(int[][]::new);
        noises = Matrices.indices(size, k -> words[k].equals(EquationGraph.NOISE));
        keys = graph.operations().stream().mapToInt(String::hashCode).toArray();
        held = new double[size];
        Arrays.setAll(held, k -> words[k].equals(EquationGraph.NUMBER) ? Numbers.parse(graph.rest(k)) : Double.NaN);
        for (int k : noises) held[k] = 0;
    }

    void tie(String estimate, Tie tie) {
        int position = graph.operations().indexOf(EquationGraph.ESTIMATE + " " + estimate);
        held[position] = tie.value();
        keys[position] = (EquationGraph.ESTIMATE + " " + tie.estimate()).hashCode();
    }

    /** The same, for an estimate that is the other one under another name. If it is a deviation, its random effect is the other's too. */
    void pair(String estimate, Tie tie) {
        tie(estimate, tie);
        String effect = EquationGraph.INPUT + " " + estimate + " ";
        for (int k = 0; k < keys.length && Double.isNaN(tie.value()); k++) {
            String leaf = graph.operations().get(k);
            if (leaf.startsWith(effect))
                keys[k] =
                        (EquationGraph.INPUT + " " + tie.estimate() + " " + leaf.substring(effect.length())).hashCode();
        }
    }

    void keepEmpty(String compartment) {
        int position = graph.operations().indexOf(EquationGraph.INPUT + " " + Words.fold(compartment));
        if (position >= 0) held[position] = 0;
    }

    /** Each output's value without residual effects, and its standard deviation to first order in them. */
    Map<String, double[]> at(int point) {
        Map<String, double[]> found = new HashMap<>();
        double[] plain = values(point);
        double[] spreads = new double[plain.length];
        for (int noise : noises) {
            held[noise] = STEP;
            double[] up = values(point);
            held[noise] = -STEP;
            double[] down = values(point);
            held[noise] = 0;
            for (int k : graph.outputs().values()) spreads[k] += Math.pow((up[k] - down[k]) / (2 * STEP), 2);
        }
        graph.outputs().forEach((name, k) -> found.put(name, new double[] {plain[k], Math.sqrt(spreads[k])}));
        return found;
    }

    private double[] values(int point) {
        double[] values = new double[held.length];
        for (int k = 0; k < values.length; k++) {
            if (!Double.isNaN(held[k])) values[k] = held[k];
            else if (arguments[k].length == 0) values[k] = arbitrary(keys[k], point);
            else values[k] = apply(words[k], Matrices.select(values, arguments[k]), point);
        }
        return values;
    }

    private static double arbitrary(long key, int point) {
        return new SplittableRandom(31 * key + point).nextDouble(0.2, 0.8);
    }

    /**
     * Functions are extended to negative arguments. A comparison is true or false at random, so that both branches of a test such
     * as SEX == 1 are seen. A function with no identity that nesting rests on is an arbitrary one.
     */
    private static double apply(String function, double[] given, int point) {
        double a = given[0];
        double b = given[Math.min(1, given.length - 1)];
        long key = function.hashCode();
        for (double each : given) key = 31 * key + Float.floatToIntBits((float) each + 0f);
        return switch (function) {
            case "ADD" -> a + b;
            case "SUBTRACT" -> a - b;
            case "MULTIPLY" -> a == 0 || b == 0 ? 0 : a * b;
            case "DIVIDE" -> a / b;
            case "POWER" -> Math.pow(b == Math.rint(b) ? a : Math.abs(a), b);
            case "NEGATE" -> -a;
            case "EXP" -> Math.exp(a);
            case "LOG" -> Math.log(Math.abs(a));
            case "SQRT" -> Math.sqrt(Math.abs(a));
            case "ABS" -> Math.abs(a);
            case "EXPIT" -> 1 / (1 + Math.exp(-a));
            case "LOGIT" -> Math.log(Math.abs(a / (1 - a)));
            case "LESS", "AT_MOST", "GREATER", "AT_LEAST", "EQUAL", "UNEQUAL" -> arbitrary(key, point) < 0.5 ? 1 : 0;
            case "AND" -> a != 0 && b != 0 ? 1 : 0;
            case "OR" -> a != 0 || b != 0 ? 1 : 0;
            case "NOT" -> a == 0 ? 1 : 0;
            case "IF" -> a != 0 ? b : given[given.length - 1];
            default -> arbitrary(key, point);
        };
    }
}
