package org.proxmix.diagnose;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.proxmix.infer.RowEquations;
import org.proxmix.model.Builtin;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Node;
import org.proxmix.model.Transform;
import org.proxmix.study.Study;

/**
 * A censored value whose likelihood a control stream writes out, as in Beal's (2001) methods M3 and M4.
 *
 * <p>The code is searched for a score z = (limit - f) / w, whose f is a prediction of measured rows. The likelihood is then evaluated
 * at some values of z. If it is Phi(z) or Phi(-z) there, the row is censored, however that was written.
 *
 * @param kind the place, among those that were offered, of the measured rows that f predicts
 * @param side 1 if the value is under the limit, and -1 if it is above
 * @param floor under which the likelihood allows no value, on the scale of f; minus infinity unless the normal is truncated (M4)
 */
record CensoredValue(int kind, int side, Score score, double floor) {
    /** So many standard deviations away, a limit has no effect. */
    private static final double FAR = 30;

    /** Of a probability. It allows for an approximation of Phi, and for a small addend that keeps the likelihood off 0. */
    private static final double TOLERANCE = 2e-3;

    /** Two predictions are the same if they differ by this share of their change between two arbitrary points. */
    private static final double SAME = 0.05;

    /** Values of z, and Phi of each. */
    private static final double[][] NORMAL = {{-1, 0.158655}, {0.5, 0.691462}, {2, 0.977250}};

    /**
     * An operation whose value is sign * (limit - mean) / deviation.
     *
     * @param scale lognormal if these are of the logarithm of DV, while Y of the measured rows is not
     */
    record Score(Node operation, int sign, Node limit, Node mean, Node deviation, Transform scale) {}

    /**
     * Null unless the observation's likelihood is that of a censored value.
     *
     * @param kinds for each kind of measured row, the values of the columns that make a row one of them
     */
    static @Nullable CensoredValue read(
            Study study, Endpoint endpoint, int observation, List<Map<String, Double>> kinds) {
        RowEquations row = new RowEquations(study, observation, Map.of());
        List<Score> written = scores(row, endpoint.variable());
        for (int kind = 0; kind < kinds.size() && !written.isEmpty(); kind++) {
            RowEquations measured = new RowEquations(study, observation, kinds.get(kind));
            if (measured.number(Objects.requireNonNull(endpoint.flag())) != 0) continue;
            List<Score> scores = new ArrayList<>();
            for (Score each : written) {
                Transform scale = scale(row, each.mean, measured, endpoint.variable());
                if (scale != null)
                    scores.add(new Score(each.operation, each.sign, each.limit, each.mean, each.deviation, scale));
            }
            for (Score near : scores) {
                for (int side : new int[] {1, -1}) {
                    if (isNormalTail(row, endpoint, scores, near, side))
                        return new CensoredValue(kind, side, near, floor(row, endpoint, scores, near, side));
                }
            }
        }
        return null;
    }

    /** The quotients that have the form of a score. One under PHI may leave a limit of 0 unwritten. */
    private static List<Score> scores(RowEquations row, Node likelihood) {
        List<Score> scores = new ArrayList<>();
        for (Node node : row.reached(likelihood)) {
            if (!(node instanceof Node.Call call)) continue;
            Node quotient = call.function() == Builtin.PHI
                    ? unsigned(row, call.arguments().get(0))
                    : call;
            if (!(quotient instanceof Node.Call division && division.function() == Builtin.DIVIDE)) continue;
            Node numerator = division.arguments().get(0);
            Node deviation = division.arguments().get(1);
            Node difference = asDifference(row, unsigned(row, numerator));
            int sign = sign(row, numerator);
            int limitAt = limitAt(row, difference);
            if (limitAt >= 0 && call.function() == Builtin.DIVIDE) {
                List<Node> terms = ((Node.Call) difference).arguments();
                scores.add(new Score(
                        division,
                        limitAt == 0 ? sign : -sign,
                        terms.get(limitAt),
                        terms.get(1 - limitAt),
                        deviation,
                        Transform.NORMAL));
            } else if (limitAt < 0 && call.function() == Builtin.PHI) {
                scores.add(new Score(division, -sign, new Node.Literal(0), difference, deviation, Transform.NORMAL));
            }
        }
        return scores;
    }

    /** Writes log(a / b) as log(a) - log(b), if the data decide one of them. */
    private static Node asDifference(RowEquations row, Node node) {
        if (!(node instanceof Node.Call log
                && log.function() == Builtin.LOG
                && row.resolve(log.arguments().get(0)) instanceof Node.Call ratio
                && ratio.function() == Builtin.DIVIDE)) return node;
        Node difference = Builtin.SUBTRACT.of(
                Builtin.LOG.of(ratio.arguments().get(0)),
                Builtin.LOG.of(ratio.arguments().get(1)));
        return limitAt(row, difference) < 0 ? node : difference;
    }

    /** Which term of a difference the data decide; -1 if it is no difference, or they decide both or neither. */
    private static int limitAt(RowEquations row, Node node) {
        if (!(node instanceof Node.Call call && call.function() == Builtin.SUBTRACT)) return -1;
        boolean first = !Double.isNaN(row.number(call.arguments().get(0)));
        boolean second = !Double.isNaN(row.number(call.arguments().get(1)));
        return first == second ? -1 : first ? 0 : 1;
    }

    private static Node unsigned(RowEquations row, Node node) {
        Node own = row.resolve(node);
        return own instanceof Node.Call call && call.function() == Builtin.NEGATE
                ? unsigned(row, call.arguments().get(0))
                : own;
    }

    private static int sign(RowEquations row, Node node) {
        return row.resolve(node) instanceof Node.Call call && call.function() == Builtin.NEGATE
                ? -sign(row, call.arguments().get(0))
                : 1;
    }

    /** Normal if a score's mean is the measured rows' prediction, lognormal if it is its logarithm, and otherwise null. */
    private static @Nullable Transform scale(RowEquations row, Node mean, RowEquations measured, Node prediction) {
        RowEquations.Formulas formulas = new RowEquations.Formulas();
        if (row.formula(mean, formulas).equals(measured.formula(prediction, formulas))) return Transform.NORMAL;
        // The two may differ in a guard against the logarithm of 0.
        IdentityHashMap<Node, Double> none = new IdentityHashMap<>();
        double[] own = {row.sample(mean, 0, none), row.sample(mean, 1, none)};
        double[] other = {measured.sample(prediction, 0, none), measured.sample(prediction, 1, none)};
        for (Transform scale : List.of(Transform.NORMAL, Transform.LOGNORMAL)) {
            double gap = Math.max(
                    Math.abs(scale.toNatural(own[0]) - other[0]), Math.abs(scale.toNatural(own[1]) - other[1]));
            if (gap < SAME * Math.abs(other[0] - other[1])) return scale;
        }
        return null;
    }

    private static boolean isNormalTail(RowEquations row, Endpoint endpoint, List<Score> scores, Score near, int side) {
        for (double[] point : NORMAL) {
            if (!(Math.abs(likelihood(row, endpoint, scores, near, side * point[0], -side * FAR) - point[1])
                    < TOLERANCE)) return false;
        }
        return true;
    }

    /** With the far limit at the mean, an interval that reaches far above it has a probability of 1/2, or of 1 if it is renormalized. */
    private static double floor(RowEquations row, Endpoint endpoint, List<Score> scores, Score near, int side) {
        for (Score far : scores) {
            if (side > 0
                    && row.number(far.limit) < row.number(near.limit)
                    && likelihood(row, endpoint, scores, near, FAR, 0) > 1 - TOLERANCE) return row.number(far.limit);
        }
        return Double.NEGATIVE_INFINITY;
    }

    /** The row's likelihood at one z for the scores of the near limit, and another for those of any other limit. */
    private static double likelihood(
            RowEquations row, Endpoint endpoint, List<Score> scores, Score near, double atNear, double atFar) {
        IdentityHashMap<Node, Double> given = new IdentityHashMap<>();
        for (Score each : scores)
            given.put(each.operation, each.sign * (row.number(each.limit) == row.number(near.limit) ? atNear : atFar));
        double written = row.sample(endpoint.variable(), 0, given);
        return row.number(Objects.requireNonNull(endpoint.flag())) == 1 ? written : Math.exp(-written / 2);
    }

    /** Whether a row's likelihood takes Phi of something that holds the prediction of a kind of measured row. */
    static boolean resembles(Study study, Endpoint endpoint, int observation, Map<String, Double> kind) {
        RowEquations row = new RowEquations(study, observation, Map.of());
        RowEquations measured = new RowEquations(study, observation, kind);
        return row.reached(endpoint.variable()).stream()
                .filter(node -> node instanceof Node.Call call && call.function() == Builtin.PHI)
                .flatMap(phi -> row.reached(phi).stream())
                .anyMatch(part -> scale(row, part, measured, endpoint.variable()) != null);
    }
}
