package org.proxmix.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.model.Statement;

/**
 * Decides whether one model is a special case of another: whether the larger one's further estimates have values at which every output of
 * the two is the same function of all else. It tries 0 and 1, and then the smaller model's numbers, and compares the functions at
 * arbitrary points. A nesting that takes another parametrization, or a limit, is not found.
 */
public final class Nesting {
    private static final int POINTS = 24;
    private static final int MOST_TRIES = 1 << 14;
    private static final double TOLERANCE = 1e-6;

    /** Of the central differences in a residual effect. */
    private static final double STEP = 1e-4;

    /** Outputs, by how they begin, that a model without them has at 0; or at 1; or that matter only through others. */
    private static final Pattern ZERO = Pattern.compile(
            "(DERIVATIVE|START|LAG|JUMP|REST) |" + EquationGraph.CORRELATION + "|" + EquationGraph.KINETICS + "Q");

    private static final Pattern ONE = Pattern.compile("F ");
    private static final Pattern INDIRECT =
            Pattern.compile(EquationGraph.CARRIED + "|" + EquationGraph.KINETICS + "Vp");

    private static final String DERIVATIVE = Statement.Kind.DERIVATIVE + " ";

    private final Probe smaller;
    private final Probe larger;
    private final List<String> further;
    private final List<Map<String, double[]>> wanted = new ArrayList<>();

    private Nesting(EquationGraph small, EquationGraph large) {
        smaller = new Probe(small);
        larger = new Probe(large);
        further = only(large, small);
        // The effects that a selection chose are in no equation.
        for (String name : only(small, large)) smaller.hold(EquationGraph.ESTIMATE, name, 0);
        // A further compartment must stay empty.
        for (String output : large.outputs().keySet()) {
            if (output.startsWith(DERIVATIVE) && !small.outputs().containsKey(output))
                larger.hold(EquationGraph.INPUT, Words.fold(output.substring(DERIVATIVE.length())), 0);
        }
        for (int point = 0; point < POINTS; point++) wanted.add(smaller.at(point));
    }

    private static List<String> only(EquationGraph graph, EquationGraph other) {
        List<String> names = new ArrayList<>(graph.leaves(EquationGraph.ESTIMATE));
        names.removeAll(other.leaves(EquationGraph.ESTIMATE));
        return names;
    }

    /** The caller has seen that the larger model estimates all that the smaller one does. */
    public static boolean holds(EquationGraph smaller, EquationGraph larger) {
        Nesting nesting = new Nesting(smaller, larger);
        double[] numbers = DoubleStream.concat(
                        DoubleStream.of(0, 1),
                        smaller.leaves(EquationGraph.NUMBER).stream().mapToDouble(Numbers::parse))
                .distinct()
                .toArray();
        return nesting.search(new double[] {0, 1}) || nesting.search(new double[] {1}) || nesting.search(numbers);
    }

    /** Counts through the ways to give each further estimate one of the values. */
    private boolean search(double[] values) {
        double ways = Math.min(MOST_TRIES, Math.pow(values.length, further.size()));
        for (int way = 0; way < ways; way++) {
            int digits = way;
            for (String name : further) {
                larger.hold(EquationGraph.ESTIMATE, name, values[digits % values.length]);
                digits /= values.length;
            }
            if (IntStream.range(0, POINTS).allMatch(point -> agree(wanted.get(point), larger.at(point)))) return true;
        }
        return false;
    }

    private static boolean agree(Map<String, double[]> first, Map<String, double[]> second) {
        return Stream.concat(first.keySet().stream(), second.keySet().stream()).allMatch(output -> {
            double[] one = first.get(output);
            double[] other = second.get(output);
            if ((one == null || other == null) && INDIRECT.matcher(output).lookingAt()) return true;
            if (one == null) one = usual(output);
            if (other == null) other = usual(output);
            return one != null && other != null && isClose(one[0], other[0]) && isClose(one[1], other[1]);
        });
    }

    private static double @Nullable [] usual(String output) {
        if (ZERO.matcher(output).lookingAt()) return new double[2];
        return ONE.matcher(output).lookingAt() ? new double[] {1, 0} : null;
    }

    private static boolean isClose(double one, double other) {
        return Double.compare(one, other) == 0
                || Math.abs(one - other) <= TOLERANCE * Math.min(Math.abs(one), Math.abs(other));
    }

    /** Evaluates a graph where each leaf has a value between 0.2 and 0.8 that depends only on its name and the point. */
    private static final class Probe {
        private final EquationGraph graph;
        private final String[] words;
        private final int[][] arguments;
        private final int[] noises;

        /** NaN for an operation that is not held at a value. */
        private final double[] held;

        Probe(EquationGraph graph) {
            this.graph = graph;
            int size = graph.operations().size();
            words = IntStream.range(0, size).mapToObj(graph::word).toArray(String[]::new);
            arguments = IntStream.range(0, size).mapToObj(graph::arguments).toArray(int[][]::new);
            noises = Matrices.indices(size, k -> words[k].equals(EquationGraph.NOISE));
            held = new double[size];
            Arrays.setAll(held, k -> words[k].equals(EquationGraph.NUMBER) ? Numbers.parse(graph.rest(k)) : Double.NaN);
            for (int k : noises) held[k] = 0;
        }

        void hold(String word, String name, double value) {
            int position = graph.operations().indexOf(word + " " + name);
            if (position >= 0) held[position] = value;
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
                else if (arguments[k].length == 0)
                    values[k] = arbitrary(graph.operations().get(k).hashCode(), point);
                else values[k] = apply(words[k], Matrices.select(values, arguments[k]), point);
            }
            return values;
        }

        private static double arbitrary(long key, int point) {
            return new SplittableRandom(key * POINTS + point).nextDouble(0.2, 0.8);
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
                case "LESS", "AT_MOST", "GREATER", "AT_LEAST", "EQUAL", "UNEQUAL" ->
                    arbitrary(key, point) < 0.5 ? 1 : 0;
                case "AND" -> a != 0 && b != 0 ? 1 : 0;
                case "OR" -> a != 0 || b != 0 ? 1 : 0;
                case "NOT" -> a == 0 ? 1 : 0;
                case "IF" -> a != 0 ? b : given[given.length - 1];
                default -> arbitrary(key, point);
            };
        }
    }
}
