package org.proxmix.select;

import java.util.ArrayList;
import java.util.List;
import org.proxmix.api.Options;
import org.proxmix.candidate.Candidates;
import org.proxmix.estimate.Estimator;
import org.proxmix.kernel.Workspace;
import org.proxmix.objective.Evaluation;
import org.proxmix.optimize.Optimum;
import org.proxmix.parameter.Theta;

/**
 * The outcome of a selection.
 *
 * @param chosen the unpenalized fit of the support with the least EBIC
 * @param penalty what EBIC adds to that fit's -2 log-likelihood
 * @param statistics each candidate's score statistic in the model without any, as [parameter][term]
 */
public record Selection(
        Optimum chosen,
        double penalty,
        Candidates candidates,
        List<PathPoint> path,
        List<Finding> findings,
        double[][] statistics) {
    /** A penalized solution without its zeros, and the fit of its support without the penalty. */
    public record PathPoint(double lambda, Theta penalized, double deviance, double ebic) {}

    /** The path ends when its supports are this much larger than the best, or lambda this small a share of its start. */
    private static final int OVERSHOOT = 5;

    private static final double LEAST_SHARE = 0.02;

    /** Selects, starting from the fit without candidates. */
    public static Selection run(Estimator estimator, Candidates candidates, Optimum empty, Options options) {
        Workspace workspace = estimator.workspace();
        Ebic criterion = new Ebic(
                workspace.subjects(),
                workspace.structure().latentCount(),
                candidates.count(),
                options.ebicGamma(),
                options.plainEbic());
        CandidateScores scoring = new CandidateScores(estimator.workspace(), candidates, options);
        Refits refits = new Refits(estimator, criterion, empty.theta());
        Evaluation none = estimator.integrate(refits.best().optimum().theta());
        LassoPath path = new LassoPath(estimator, scoring, none, options);
        double[][] statistics = scoring.statistics(none);
        List<PathPoint> points = new ArrayList<>();
        while (true) {
            options.progress().update("Penalty path", points.size(), 0);
            Theta support = path.support();
            int size = support.design().candidates().size();
            Runnable restore = estimator.saveProposals();
            Refits.Refit refit = refits.of(support);
            restore.run();
            points.add(new PathPoint(path.lambda(), support, refit.optimum().deviance(), refit.ebic()));
            int bestSize = refits.best().terms().size();
            if (size >= bestSize + Math.max(OVERSHOOT, bestSize / 2)
                    || path.lambda() <= LEAST_SHARE * path.largestLambda()
                    || size == candidates.count()
                    || path.isSaturated()) break;
            path.descend(path.lambda() * LassoPath.RATIO, false);
        }
        new Refinement(estimator, scoring, refits, options.progress()).run();
        List<Finding> findings = Finding.all(refits, scoring);
        refits.best().restore().run();
        return new Selection(
                refits.best().optimum(),
                criterion.penalty(refits.best().terms().size()),
                candidates,
                points,
                findings,
                statistics);
    }
}
