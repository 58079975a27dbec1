package org.proxmix.select;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.IntToDoubleFunction;
import org.proxmix.estimate.Estimator;
import org.proxmix.math.Matrices;
import org.proxmix.model.Candidates;
import org.proxmix.model.Design;

/** Scores every candidate at once, by one product of the candidates with the subjects' scores. */
final class Screen {
    /** A candidate, and the size of its score by some measure. */
    record Ranked(Design.Coefficient coefficient, double size) {}

    private final Estimator estimator;
    private final Candidates candidates;

    Screen(Estimator estimator, Candidates candidates) {
        this.estimator = estimator;
        this.candidates = candidates;
        estimator.workspace().setCandidates(candidates);
    }

    /**
     * The candidates that are not in a design, by the derivative of the log-likelihood in their standardized
     * coefficients at the last integral, largest first.
     *
     * @param unit what divides the derivatives of each parameter
     */
    List<Ranked> best(Design present, IntToDoubleFunction unit, int count) {
        int[] parameters = candidates.parameters();
        double[][] all = estimator.sampler().predictorScores();
        double[][] scores = new double[parameters.length][];
        for (int r = 0; r < scores.length; r++) scores[r] = all[parameters[r]];
        double[][] products = estimator.workspace().products(scores);
        PriorityQueue<Ranked> best = new PriorityQueue<>(Comparator.comparingDouble(Ranked::size));
        for (int r = 0; r < scores.length; r++) {
            int parameter = parameters[r];
            // A free typical value absorbs the mean of a term; a fixed one does not.
            boolean fixed = estimator
                    .workspace()
                    .structure()
                    .parameters()
                    .get(parameter)
                    .typical()
                    .fixed();
            double total = fixed ? Matrices.mean(scores[r]) * scores[r].length : 0;
            double divisor = unit.applyAsDouble(parameter);
            for (int j = 0; j < candidates.termCount(); j++) {
                double size = Math.abs(products[r][j] + total * candidates.mean(j) / candidates.spread(j)) / divisor;
                if (!(size > (best.size() < count ? 0 : best.element().size()))) continue;
                Design.Coefficient coefficient = candidates.coefficient(parameter, j);
                if (coefficient == null || present.find(coefficient.name()) >= 0) continue;
                best.add(new Ranked(coefficient, size));
                if (best.size() > count) best.remove();
            }
        }
        List<Ranked> ranked = new ArrayList<>(best);
        ranked.sort(Comparator.comparingDouble(Ranked::size).reversed());
        return ranked;
    }
}
