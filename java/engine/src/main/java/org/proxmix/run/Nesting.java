package org.proxmix.run;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.Numbers;
import org.proxmix.model.Statement;
import org.proxmix.run.GraphProbe.Tie;

/**
 * Decides whether one model is a special case of another: whether the larger one's further estimates have values at which every output of
 * the two is the same function of all else. The functions are compared at arbitrary points. A nesting that takes another parametrization is
 * not found.
 */
public final class Nesting {
    private static final int POINTS = 24;
    private static final int MOST_TRIES = 1 << 14;
    private static final int MOST_PAIRINGS = 256;
    private static final double TOLERANCE = 1e-6;

    /** Outputs, by how they begin, that a model without them has at 0; or at 1; or that matter only through others. */
    private static final Pattern ZERO = Pattern.compile(
            "(DERIVATIVE|START|LAG|JUMP|REST) |" + EquationGraph.CORRELATION + "|" + EquationGraph.KINETICS + "Q");

    private static final Pattern ONE = Pattern.compile("F ");
    private static final Pattern INDIRECT =
            Pattern.compile(EquationGraph.CARRIED + "|" + EquationGraph.KINETICS + "Vp");

    private static final String DERIVATIVE = Statement.Kind.DERIVATIVE + " ";

    /** What a control stream's estimates are called in the equations: a kind and a number. */
    private static final Pattern NUMBERED = Pattern.compile("(THETA|sqrt OMEGA\\(|sqrt SIGMA\\()(\\d+)(,\\d+\\))?");

    private final EquationGraph small;
    private final EquationGraph large;
    private final List<Map<String, double[]>> wanted = new ArrayList<>();

    private Nesting(EquationGraph small, EquationGraph large) {
        this.small = small;
        this.large = large;
        GraphProbe smaller = new GraphProbe(small);
        // The effects that a selection chose are in no equation.
        for (String name : small.leaves(EquationGraph.ESTIMATE)) {
            if (!large.leaves(EquationGraph.ESTIMATE).contains(name)) smaller.tie(name, new Tie(0));
        }
        for (int point = 0; point < POINTS; point++) wanted.add(smaller.at(point));
    }

    /**
     * The caller has seen that the larger model estimates all that the smaller one does. Each further estimate is tried at the value that the
     * smaller model fixes it at; at 0 and 1; and then also at infinity, at the smaller model's numbers, and equal to its estimates. A control
     * stream may also have the further ones between the others, which then have higher numbers.
     *
     * @param fixed the smaller model's fixed values, by the names under which they are reported
     */
    public static boolean holds(EquationGraph smaller, EquationGraph larger, Map<String, Double> fixed) {
        Nesting nesting = new Nesting(smaller, larger);
        List<Tie> usual = List.of(new Tie(0), new Tie(1));
        Set<Tie> all = new LinkedHashSet<>(usual);
        for (String name : smaller.leaves(EquationGraph.ESTIMATE)) all.add(new Tie(Double.NaN, name));
        for (String number : smaller.leaves(EquationGraph.NUMBER)) all.add(new Tie(Numbers.parse(number)));
        all.add(new Tie(Double.POSITIVE_INFINITY));
        Map<String, Tie> known = new HashMap<>();
        for (String name : smaller.leaves(EquationGraph.ESTIMATE)) known.put(name, new Tie(Double.NaN, name));
        fixed.forEach((name, value) -> {
            known.putIfAbsent(name, new Tie(value));
            known.putIfAbsent("sqrt " + name, new Tie(Math.sqrt(value)));
        });
        if (Stream.of(usual, List.of(new Tie(1)), List.copyOf(all))
                .anyMatch(ties -> nesting.search(known, ties, MOST_TRIES))) return true;
        List<Map<String, Tie>> pairings = new ArrayList<>();
        pair(numbered(smaller), numbered(larger), known, pairings);
        return pairings.stream().anyMatch(paired -> nesting.search(paired, usual, MOST_TRIES / pairings.size()));
    }

    private static List<MatchResult> numbered(EquationGraph graph) {
        return graph.leaves(EquationGraph.ESTIMATE).stream()
                .map(NUMBERED::matcher)
                .filter(Matcher::matches)
                .map(Matcher::toMatchResult)
                .sorted(Comparator.comparing((MatchResult name) -> name.group(1))
                        .thenComparingInt(name -> Integer.parseInt(name.group(2))))
                .toList();
    }

    /** Adds each way to find the smaller model's estimates, in their order, among the larger one's of the same kind. */
    private static void pair(
            List<MatchResult> smaller, List<MatchResult> larger, Map<String, Tie> known, List<Map<String, Tie>> found) {
        if (found.size() == MOST_PAIRINGS || larger.size() < smaller.size()) return;
        if (larger.isEmpty()) {
            found.add(known);
            return;
        }
        MatchResult next = larger.get(0);
        List<MatchResult> rest = larger.subList(1, larger.size());
        Map<String, Tie> without = new HashMap<>(known);
        without.remove(next.group());
        int order = smaller.isEmpty() ? 1 : smaller.get(0).group(1).compareTo(next.group(1));
        if (order == 0) {
            Map<String, Tie> with = new HashMap<>(without);
            with.put(next.group(), new Tie(Double.NaN, smaller.get(0).group()));
            pair(smaller.subList(1, smaller.size()), rest, with, found);
        }
        if (count(rest, next.group(1)) >= count(smaller, next.group(1)) && order >= 0)
            pair(smaller, rest, without, found);
    }

    private static long count(List<MatchResult> names, String kind) {
        return names.stream().filter(name -> name.group(1).equals(kind)).count();
    }

    /** Counts through the ways to give one of the ties to each estimate of the larger model that has no known one. */
    private boolean search(Map<String, Tie> known, List<Tie> ties, int mostTries) {
        GraphProbe larger = new GraphProbe(large);
        List<String> further = new ArrayList<>();
        for (String name : large.leaves(EquationGraph.ESTIMATE)) {
            Tie tie = known.get(name);
            if (tie == null) further.add(name);
            else larger.pair(name, tie);
        }
        for (String output : large.outputs().keySet()) {
            if (output.startsWith(DERIVATIVE) && !small.outputs().containsKey(output))
                larger.keepEmpty(output.substring(DERIVATIVE.length()));
        }
        double ways = Math.min(mostTries, Math.pow(ties.size(), further.size()));
        for (int way = 0; way < ways; way++) {
            int digits = way;
            for (String name : further) {
                larger.tie(name, ties.get(digits % ties.size()));
                digits /= ties.size();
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
}
