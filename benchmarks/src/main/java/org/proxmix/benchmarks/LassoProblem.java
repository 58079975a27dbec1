package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.concurrent.CancellationException;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.candidate.Candidates;
import org.proxmix.candidate.Offer;
import org.proxmix.estimate.Estimator;
import org.proxmix.estimate.Method;
import org.proxmix.estimate.MixedModel;
import org.proxmix.loop.LatentModel;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Penalization;
import org.proxmix.optimize.Optimum;
import org.proxmix.parameter.Theta;
import org.proxmix.select.LassoPath;
import org.proxmix.study.Study;

/**
 * A penalized fit whose solution is known, for the loop to find again.
 *
 * @param start the fit without candidates, with the solution's terms at 0
 * @param information the observed one at the solution
 */
record LassoProblem(Theta start, Penalization penalty, Theta solution, double[][] information) {
    /** At which the lasso keeps the two true terms of the two-compartment study. */
    private static final double TRUE_TERMS_LAMBDA = 16;

    /** The options have the lambda, and the algorithm that finds the solution before Newton steps finish it. */
    static LassoProblem of(Path model, Options options) {
        try (Rig rig = new Rig(model, options)) {
            Study study = rig.workspace.study();
            Estimator estimator = new Estimator(rig.workspace, Method.of(study, options), options, false);
            Optimum empty = estimator.maximize(rig.start()).optimum();
            LassoPath.Solution solution =
                    LassoPath.solve(estimator, new Candidates(study, Offer.forPenalty(study)), empty, options);
            Optimum precise =
                    estimator.refine(solution.optimum(), solution.penalty()).optimum();
            Theta theta = precise.theta();
            return new LassoProblem(
                    empty.theta().on(theta.design()),
                    solution.penalty(),
                    theta,
                    precise.evaluation().information());
        }
    }

    /** The first two-compartment study, in closed form. As ODEs it has the same parameters and the same solution. */
    static LassoProblem twoCompartment() {
        return of(
                SelectionDesigns.twoCompartment(1, 1).model(),
                Options.defaults().withLambda(TRUE_TERMS_LAMBDA));
    }

    /** From the solution, in the metric of the information. No estimate is further off than so many standard errors. */
    double distance(double[] values) {
        double[] error = Matrices.plus(values, -1, solution.values());
        return Math.sqrt(Math.abs(Matrices.dot(error, Matrices.times(information, error))));
    }

    /** Runs the loop until it is first within a distance. */
    int iterationsToReach(Rig rig, double accuracy) {
        int[] done = {0};
        try {
            rig.run(start, penalty, (step, values, statistics) -> {
                done[0]++;
                if (distance(values) < accuracy) throw new CancellationException();
            });
        } catch (CancellationException reached) {
            return done[0];
        }
        throw new IllegalStateException("the loop ended further than " + accuracy + " from the solution");
    }

    /** After each iteration; the list ends where the estimates diverge. */
    double[] distances(Rig rig, UnaryOperator<LatentModel> variant) {
        DoubleStream.Builder distances = DoubleStream.builder();
        rig.warmUp(start);
        try {
            rig.run(
                    start,
                    variant.apply(new MixedModel(rig.sweep, start, penalty, false)),
                    (step, values, statistics) -> distances.add(distance(values)));
        } catch (InputException diverged) {
            distances.add(Double.POSITIVE_INFINITY);
        }
        return distances.build().toArray();
    }
}
