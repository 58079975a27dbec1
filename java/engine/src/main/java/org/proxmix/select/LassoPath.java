package org.proxmix.select;

import java.util.ArrayList;
import java.util.List;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.data.Words;
import org.proxmix.estimate.Estimator;
import org.proxmix.estimate.Lasso;
import org.proxmix.estimate.Optimum;
import org.proxmix.kernel.Integral;
import org.proxmix.model.Candidates;
import org.proxmix.model.Design;
import org.proxmix.model.Theta;

/** Penalized fits at falling values of lambda, each started from the one before. */
public final class LassoPath {
    /** The ratio of one lambda to the last. In small studies the true model may hold for only a short stretch. */
    static final double RATIO = 0.93;

    /** How many candidates may join the working set at once. */
    private static final int MOST_JOINING = 30;

    private static final int MOST_ROUNDS = 20;

    private final Estimator estimator;
    private final Candidates candidates;
    private final Screen screen;
    private final double largestLambda;
    private Integral current;
    private double lambda;
    private Lasso lasso;
    private List<Screen.Ranked> waiting;
    private boolean optimal = true;

    /** Starts from the fit without candidates. */
    LassoPath(Estimator estimator, Candidates candidates, Screen screen, Theta empty) {
        this.estimator = estimator;
        this.candidates = candidates;
        this.screen = screen;
        current = estimator.integrate(empty);
        lasso = Lasso.at(current, 0, candidates);
        waiting = outsiders(empty.design());
        largestLambda = waiting.isEmpty() ? 0 : waiting.get(0).size();
        lambda = largestLambda;
    }

    /** A penalized fit without its zeros, and its penalty. */
    public record Solution(Optimum optimum, Lasso lasso) {}

    /** One penalized fit, reached along the path so that it is the solution that a selection would see. */
    public static Solution solve(Estimator estimator, Candidates candidates, Optimum empty, Options options) {
        double target = options.lambda().orElseThrow();
        LassoPath path = new LassoPath(estimator, candidates, new Screen(estimator, candidates), empty.theta());
        for (int done = 0; path.lambda > target; done++) {
            options.progress().update("Penalty path", done, 0);
            double next = path.lambda * RATIO * RATIO;
            boolean last = next <= Math.max(target, 1e-3 * path.largestLambda);
            path.descend(last ? target : next, last);
            if (path.isSaturated() || (last && !path.optimal)) {
                throw new InputException(
                        "--lambda",
                        Words.number(target) + " is too small: at " + Math.round(path.lambda)
                                + " there are already too many terms for the number of subjects",
                        "Use a larger value; nothing is selected above " + Math.round(Math.ceil(path.largestLambda)));
            }
        }
        Lasso lasso = target >= path.largestLambda ? Lasso.at(path.current, target, candidates) : path.lasso;
        return new Solution(estimator.polish(estimator.integrate(path.support()), lasso), lasso);
    }

    /** The best candidates outside a design, measured by the lambda at which they would enter. */
    private List<Screen.Ranked> outsiders(Design design) {
        return screen.best(design, parameter -> lasso.weight(current.theta(), parameter), MOST_JOINING);
    }

    /**
     * Solves on a working set, chosen by the strong rule (Tibshirani and others 2012), and enlarges it until no
     * candidate outside breaks the optimality conditions.
     */
    void descend(double next, boolean precisely) {
        lasso = Lasso.at(current, next, candidates);
        Design support = support().design();
        List<Design.Coefficient> working = new ArrayList<>(support.candidates());

        double bar = 2 * next - Math.max(next, lambda);
        lambda = next;
        for (int round = 0; round < MOST_ROUNDS; round++) {
            for (Screen.Ranked outsider : waiting) {
                if (outsider.size() > bar) working.add(outsider.coefficient());
            }
            current = estimator.iterate(current.theta().on(support.withCandidates(working)), lasso, false);
            if (precisely)
                current = estimator
                        .refine(estimator.polish(current, lasso), lasso)
                        .integral();
            waiting = outsiders(current.theta().design());
            optimal = waiting.isEmpty() || waiting.get(0).size() <= lambda;
            if (optimal || isSaturated()) break;
            bar = 0.95 * lambda;
        }
        waiting = outsiders(support().design());
    }

    /** The present solution, without its zeros. */
    Theta support() {
        Theta theta = current.theta();
        List<Design.Coefficient> kept = new ArrayList<>();
        for (int i = 0; i < theta.size(); i++) {
            if (theta.isCandidate(i) && theta.values()[i] != 0) kept.add(theta.coefficient(i));
        }
        return theta.on(theta.design().withCandidates(kept));
    }

    /** Past this, covariates interpolate the subjects and omega collapses. */
    boolean isSaturated() {
        int[] counts = new int[current.theta().structure().parameterCount()];
        for (Design.Coefficient coefficient : support().design().candidates()) {
            if (++counts[coefficient.parameter()] > estimator.workspace().subjects() / 2) return true;
        }
        return false;
    }

    double lambda() {
        return lambda;
    }

    double largestLambda() {
        return largestLambda;
    }
}
