package org.proxmix.select;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.proxmix.api.Progress;
import org.proxmix.estimate.Estimator;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Evaluation;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;

/** Improves on the path's best support by dropping, adding and swapping single terms, until nothing lowers EBIC. */
final class Refinement {
    /** Candidates that get an exact score test, and how many of those get a refit. */
    private static final int TESTED = 20;

    private static final int REFITTED = 2;

    /** A candidate that others leave less than this share of its information repeats them. */
    private static final double LEAST_OWN = 1e-9;

    private final Estimator estimator;
    private final CandidateScores scoring;
    private final Refits refits;
    private final Progress progress;

    Refinement(Estimator estimator, CandidateScores scoring, Refits refits, Progress progress) {
        this.estimator = estimator;
        this.scoring = scoring;
        this.refits = refits;
        this.progress = progress;
    }

    void run() {
        for (double before = Double.POSITIVE_INFINITY; refits.best().ebic() < before; ) {
            Refits.Refit centre = refits.best();
            before = centre.ebic();
            List<Refits.Refit> smaller = new ArrayList<>();
            for (Design.Coefficient dropped : centre.terms()) {
                progress.update("Refining the selection", refits.count(), 0);
                smaller.add(refits.neighbour(centre, scoring.without(centre.terms(), dropped)));
            }
            if (refits.best().ebic() == before) add(centre, 2 * REFITTED);
            for (Refits.Refit without : smaller) {
                if (refits.best().ebic() == before) add(without, REFITTED);
            }
        }
    }

    private void add(Refits.Refit base, int count) {
        progress.update("Refining the selection", refits.count(), 0);
        List<CandidateScores.Ranked> tested = scoreTests(base);
        for (CandidateScores.Ranked addition : tested.subList(0, Math.min(count, tested.size()))) {
            List<Design.Coefficient> terms = new ArrayList<>(base.terms());
            terms.addAll(addition.coefficients());
            refits.neighbour(base, terms);
        }
    }

    /**
     * Rao's statistics of the most promising additions, largest first. They divide by the information that the data
     * really give, so a poorly informed parameter, which the lasso reaches late, competes on equal terms.
     */
    private List<CandidateScores.Ranked> scoreTests(Refits.Refit base) {
        Theta theta = base.optimum().theta();
        if (!Double.isFinite(base.ebic())) return List.of();
        base.restore().run();
        Evaluation at = estimator.integrate(theta);
        List<Design.Coefficient> terms = new ArrayList<>(base.terms());
        IntToDoubleFunction unit = p -> Math.sqrt(information(at, p));
        List<CandidateScores.Ranked> promising = new ArrayList<>(scoring.best(at, theta.design(), unit, false, TESTED));
        promising.addAll(scoring.varying(theta.design()));
        for (CandidateScores.Ranked ranked : promising) terms.addAll(ranked.coefficients());
        Evaluation wide = estimator.integrate(theta.on(theta.design().withCandidates(terms)));

        int[] fitted = Arrays.stream(theta.coefficients())
                .filter(i -> !theta.isFixed(i))
                .toArray();
        double[][] information = wide.information();
        Cholesky factor = Cholesky.damped(
                Matrices.select(information, fitted), Matrices.select(wide.completeInformation(), fitted), 0);
        double[] remaining = factor.whiten(Matrices.select(wide.gradient(), fitted));
        List<CandidateScores.Ranked> tests = new ArrayList<>();
        int index = theta.size();
        for (CandidateScores.Ranked ranked : promising) {
            double statistic = 0;
            for (int end = index + ranked.coefficients().size(); index < end; index++) {
                double[] shared = factor.whiten(Matrices.select(information[index], fitted));
                double own = Math.abs(information[index][index] - Matrices.dot(shared, shared));
                double score = wide.gradient()[index] - Matrices.dot(shared, remaining);
                if (own > LEAST_OWN * wide.completeInformation()[index]) statistic += score * score / own;
            }
            if (statistic > 0)
                tests.add(new CandidateScores.Ranked(
                        ranked.coefficients(), statistic / ranked.coefficients().size()));
        }
        tests.sort(Comparator.comparingDouble(CandidateScores.Ranked::size).reversed());
        return tests;
    }

    /** About a parameter's typical value, without the noise of Louis' formula. */
    private static double information(Evaluation at, int parameter) {
        Theta theta = at.theta();
        int latent = theta.structure().latentOf(parameter);
        if (latent < 0) return at.completeInformation()[theta.typical(parameter)];
        return theta.subjects() / (1 / at.latentInformation()[latent] + 1 / theta.precision()[latent][latent]);
    }
}
