package org.proxmix.select;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Penalty;
import org.proxmix.candidate.Candidates;
import org.proxmix.estimate.Estimator;
import org.proxmix.input.Words;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.Penalization;
import org.proxmix.optimize.Optimum;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;

/** Penalized fits at falling values of lambda, each started from the one before. */
public final class LassoPath {
    /** A penalized fit without its zeros, and its penalty. */
    public record Solution(Optimum optimum, Penalization penalty) {}

    /** The ratio of one lambda to the last. In small studies the true model may hold for only a short stretch. */
    private static final double RATIO = 0.93;

    /** How many candidates may join the working set at once. */
    private static final int MOST_JOINING = 30;

    /** Once a working set has proved too small, candidates within this share of entering join it too. */
    private static final double NEARLY = 0.95;

    /** Under this share of the largest lambda the solution hardly changes, so the path jumps to its end. */
    private static final double LEAST_SHARE = 1e-3;

    private static final int MOST_ROUNDS = 20;
    private static final int MOST_RIDGED = 1000;

    private final Estimator estimator;
    private final CandidateScores scoring;
    private final double largestLambda;
    private Evaluation current;
    private double lambda;
    private Penalization penalty;
    private List<CandidateScores.Ranked> waiting;
    private boolean optimal = true;

    /** Starts from the fit without candidates. */
    LassoPath(Estimator estimator, CandidateScores scoring, Evaluation none, Options options) {
        Theta empty = none.theta();
        this.estimator = estimator;
        this.scoring = scoring;
        current = none;
        penalty = Penalization.at(current, 0, scoring.form());
        if (options.penalty() == Penalty.ADAPTIVE) scoring.adapt(none, parameter -> penalty.weight(empty, parameter));
        waiting = outsiders(empty.design());
        largestLambda = waiting.isEmpty() ? 0 : waiting.get(0).size();
        lambda = largestLambda;
    }

    /** One penalized fit, reached along the path so that it is the solution that a selection would see. */
    public static Solution solve(Estimator estimator, Candidates candidates, Optimum empty, Options options) {
        double target = options.lambda().orElseThrow();
        CandidateScores scoring = new CandidateScores(estimator.workspace(), candidates, options);
        if (options.penalty() == Penalty.RIDGE) return ridge(estimator, candidates, scoring, empty.theta(), target);
        LassoPath path = new LassoPath(estimator, scoring, estimator.integrate(empty.theta()), options);
        for (int done = 0; path.lambda > target; done++) {
            options.progress().update("Penalty path", done, 0);
            double next = path.lambda * RATIO * RATIO;
            boolean last = next <= Math.max(target, LEAST_SHARE * path.largestLambda);
            path.descend(last ? target : next, last, Integer.MAX_VALUE);
            if (path.isSaturated() || (last && !path.optimal)) {
                throw new InputException(
                        "--lambda",
                        Words.number(target) + " is too small: at " + Math.round(path.lambda)
                                + " there are already too many terms for the number of subjects",
                        "Use a larger value; nothing is selected above " + Math.round(Math.ceil(path.largestLambda)));
            }
        }
        Penalization penalty =
                target >= path.largestLambda ? Penalization.at(path.current, target, scoring.form()) : path.penalty;
        return new Solution(estimator.polish(estimator.integrate(path.support()), penalty), penalty);
    }

    private static Solution ridge(
            Estimator estimator, Candidates candidates, CandidateScores scoring, Theta empty, double lambda) {
        if (candidates.count() > MOST_RIDGED) {
            throw new InputException(
                    "--penalty ridge",
                    "it keeps all " + candidates.count() + " candidates in the model, and the limit is " + MOST_RIDGED,
                    "Use fewer candidates, or elastic-net");
        }
        Evaluation none = estimator.integrate(empty);
        Penalization penalty = Penalization.at(none, lambda, scoring.form());
        List<Design.Coefficient> all = new ArrayList<>();
        for (CandidateScores.Ranked ranked : scoring.best(none, empty.design(), parameter -> 1, false, MOST_RIDGED))
            all.addAll(ranked.coefficients());
        all.sort(Comparator.comparingInt(Design.Coefficient::candidate));
        return new Solution(estimator.polish(estimator.iterate(empty.withTerms(all), penalty), penalty), penalty);
    }

    /** The best candidates outside a design, measured by the lambda at which they would enter. */
    private List<CandidateScores.Ranked> outsiders(Design design) {
        return scoring.best(
                current,
                design,
                parameter -> penalty.weight(current.theta(), parameter)
                        * scoring.form().lassoShare(),
                true,
                MOST_JOINING);
    }

    /**
     * Takes a selection's next step, and says whether it reached the solution. Where lambda comes down to the noise among many
     * candidates, each that enters shrinks omega and so lets more in. That avalanche ends in saturation, and is not followed.
     */
    boolean step() {
        int most = 2 * size() + MOST_JOINING;
        descend(lambda * RATIO, false, most);
        return optimal || size() <= most;
    }

    private int size() {
        return support().design().candidates().size();
    }

    /**
     * Solves on a working set, chosen by the strong rule (Tibshirani and others 2012), and enlarges it until no
     * candidate outside breaks the optimality conditions.
     *
     * @param most the number of terms beyond which it gives up
     */
    private void descend(double next, boolean precisely, int most) {
        penalty = Penalization.at(current, next, scoring.form());
        List<Design.Coefficient> working = new ArrayList<>(support().design().candidates());
        double bar = 2 * next - Math.max(next, lambda);
        lambda = next;
        for (int round = 0; round < MOST_ROUNDS; round++) {
            for (CandidateScores.Ranked outsider : waiting) {
                if (outsider.size() > bar) working.addAll(outsider.coefficients());
            }
            current = estimator.iterate(current.theta().withTerms(working), penalty);
            if (precisely)
                current = estimator
                        .refine(estimator.polish(current, penalty), penalty)
                        .optimum()
                        .evaluation();
            waiting = outsiders(current.theta().design());
            optimal = waiting.isEmpty() || waiting.get(0).size() <= lambda;
            if (optimal || isSaturated() || size() > most) break;
            bar = NEARLY * lambda;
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
        return theta.withTerms(kept);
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
