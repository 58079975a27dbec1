package org.proxmix.scan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.proxmix.math.Matrices;
import org.proxmix.parameter.VarianceStructure;

/**
 * Two or more parameters of a search whose random effects vary together. A term on one alone is tested against the small variance
 * that the others leave it, so a term that moves them all, as one on bioavailability moves V and CL, shows only in a joint test.
 */
public final class Correlated {
    /**
     * A move of several linear predictors at once.
     *
     * @param lead the parameter that moves by 1
     * @param weights how far each of the model's parameters moves
     */
    public record Direction(int lead, double[] weights) {}

    /** From this correlation of the subjects' scores on, a joint test can have four times the chi-squared of either single one. */
    private static final double STRONG = 0.5;

    /** A parameter whose scores the earlier ones leave less than this share of adds no direction. */
    private static final double LEAST_OWN = 0.01;

    private final int[] parameters;

    private Correlated(int[] parameters) {
        this.parameters = parameters;
    }

    /** The sets that the model correlates, or whose scores correlate strongly at a fit, as they do through a random bioavailability. */
    public static List<Correlated> among(int[] searched, SubjectScores at) {
        int[] labels = searched.clone();
        for (int a = 0; a < searched.length; a++) {
            for (int b = 0; b < a; b++) {
                int merged = labels[a];
                int kept = labels[b];
                if (areLinked(searched[a], searched[b], at))
                    Arrays.setAll(labels, k -> labels[k] == merged ? kept : labels[k]);
            }
        }
        return Arrays.stream(labels)
                .distinct()
                .mapToObj(label -> Arrays.stream(Matrices.indices(labels.length, k -> labels[k] == label))
                        .map(k -> searched[k])
                        .toArray())
                .filter(members -> members.length > 1)
                .map(Correlated::new)
                .toList();
    }

    private static boolean areLinked(int first, int second, SubjectScores at) {
        VarianceStructure structure = at.theta().structure();
        if (structure.latentOf(first) < 0 || structure.latentOf(second) < 0) return false;
        double scale =
                Math.sqrt(Matrices.mean(at.information(first, first)) * Matrices.mean(at.information(second, second)));
        return structure.correlated(structure.latentOf(first), structure.latentOf(second))
                || Math.abs(Matrices.mean(at.information(first, second))) > STRONG * scale;
    }

    public int[] parameters() {
        return parameters.clone();
    }

    public boolean has(int parameter) {
        return Arrays.stream(parameters).anyMatch(p -> p == parameter);
    }

    /**
     * Directions along which the subjects' scores are uncorrelated, by Gram and Schmidt's method, so that a term's chi-squared
     * values along them add up to its joint one. The first is the first parameter alone.
     *
     * @param scores as [parameter][subject]
     */
    public List<Direction> directions(double[][] scores) {
        List<Direction> directions = new ArrayList<>();
        List<double[]> along = new ArrayList<>();
        for (int p : parameters) {
            double[] weights = new double[scores.length];
            weights[p] = 1;
            double[] rest = scores[p];
            for (int k = 0; k < along.size(); k++) {
                double slope = Matrices.dot(rest, along.get(k)) / Matrices.dot(along.get(k), along.get(k));
                rest = Matrices.plus(rest, -slope, along.get(k));
                weights = Matrices.plus(weights, -slope, directions.get(k).weights());
            }
            if (!(Matrices.dot(rest, rest) > LEAST_OWN * Matrices.dot(scores[p], scores[p]))) continue;
            directions.add(new Direction(p, weights));
            along.add(rest);
        }
        return directions;
    }

    /** The direction in which a term moves these parameters, by regression of the scores on it. */
    public Direction direction(SubjectScores at, double[] term) {
        double mean = Matrices.mean(term);
        double[] centred = Arrays.stream(term).map(value -> value - mean).toArray();
        double[] moves = new double[at.scores().length];
        for (Direction each : directions(at.scores())) {
            double[] along = SubjectScores.combined(at.scores(), each.weights());
            moves = Matrices.plus(moves, Matrices.dot(along, centred) / Matrices.dot(along, along), each.weights());
        }
        return toward(moves);
    }

    /** The direction of some moves of the model's parameters. */
    public static Direction toward(double[] moves) {
        int lead = 0;
        for (int p = 1; p < moves.length; p++) lead = Math.abs(moves[p]) > Math.abs(moves[lead]) ? p : lead;
        return new Direction(lead, Matrices.plus(new double[moves.length], 1 / moves[lead], moves));
    }
}
