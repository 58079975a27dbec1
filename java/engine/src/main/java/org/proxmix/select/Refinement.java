package org.proxmix.select;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.proxmix.api.Progress;
import org.proxmix.estimate.Estimator;
import org.proxmix.kernel.Integral;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.model.Design;
import org.proxmix.model.Theta;

/** Improves on the path's best support by dropping, adding and swapping single terms, until nothing lowers EBIC. */
final class Refinement {
    /** Candidates that get an exact score test, and how many of those get a refit. */
    private static final int TESTED = 20;

    private static final int REFITTED = 2;

    private final Estimator estimator;
    private final Screen screen;
    private final Refits refits;
    private final Progress progress;

    Refinement(Estimator estimator, Screen screen, Refits refits, Progress progress) {
        this.estimator = estimator;
        this.screen = screen;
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
                smaller.add(refits.neighbour(centre, screen.without(centre.terms(), dropped)));
            }
            if (refits.best().ebic() == before) add(centre, 2 * REFITTED);
            for (Refits.Refit without : smaller) {
                if (refits.best().ebic() == before) add(without, REFITTED);
            }
        }
    }

    private void add(Refits.Refit base, int count) {
        progress.update("Refining the selection", refits.count(), 0);
        List<Screen.Ranked> tested = scoreTests(base);
        for (Screen.Ranked addition : tested.subList(0, Math.min(count, tested.size()))) {
            List<Design.Coefficient> terms = new ArrayList<>(base.terms());
            terms.addAll(addition.coefficients());
            refits.neighbour(base, terms);
        }
    }

    /**
     * Rao's statistics of the most promising additions, largest first. They divide by the information that the data
     * really give, so a poorly informed parameter, which the lasso reaches late, competes on equal terms.
     */
    private List<Screen.Ranked> scoreTests(Refits.Refit base) {
        Theta theta = base.optimum().theta();
        if (!Double.isFinite(base.ebic())) return List.of();
        base.restore().run();
        Integral at = estimator.integrate(theta);
        List<Design.Coefficient> terms = new ArrayList<>(base.terms());
        IntToDoubleFunction unit = p -> Math.sqrt(information(at, p));
        List<Screen.Ranked> promising = screen.best(theta.design(), unit, false, TESTED);
        for (Screen.Ranked ranked : promising) terms.addAll(ranked.coefficients());
        Integral wide = estimator.integrate(theta.on(theta.design().withCandidates(terms)));

        int[] fitted = Matrices.indices(theta.size(), i -> !theta.isGlobal(i) && !theta.isFixed(i));
        double[][] information = wide.information();
        Cholesky factor = Cholesky.damped(
                Matrices.select(information, fitted), Matrices.select(wide.completeInformation(), fitted), 0);
        double[] remaining = factor.whiten(Matrices.select(wide.gradient(), fitted));
        List<Screen.Ranked> tests = new ArrayList<>();
        int index = theta.size();
        for (Screen.Ranked ranked : promising) {
            double statistic = 0;
            for (int end = index + ranked.coefficients().size(); index < end; index++) {
                double[] shared = factor.whiten(Matrices.select(information[index], fitted));
                double own = Math.abs(information[index][index] - Matrices.dot(shared, shared));
                double score = wide.gradient()[index] - Matrices.dot(shared, remaining);
                if (own > 1e-9 * wide.completeInformation()[index]) statistic += score * score / own;
            }
            if (statistic > 0)
                tests.add(new Screen.Ranked(
                        ranked.coefficients(), statistic / ranked.coefficients().size()));
        }
        tests.sort(Comparator.comparingDouble(Screen.Ranked::size).reversed());
        return tests;
    }

    /** About a parameter's typical value, without the noise of Louis' formula. */
    private static double information(Integral at, int parameter) {
        Theta theta = at.theta();
        int latent = theta.structure().latentOf(parameter);
        if (latent < 0) return at.completeInformation()[theta.typical(parameter)];
        return theta.subjects() / (1 / at.latentInformation()[latent] + 1 / theta.precision()[latent][latent]);
    }
}
