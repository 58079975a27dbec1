package org.proxmix.infer;

import org.proxmix.math.Matrices;
import org.proxmix.model.Plan;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.WithPrior;
import org.proxmix.study.Study;

/**
 * Minus twice the log-likelihood at the estimates, with all its constants.
 *
 * @param error its Monte Carlo standard error
 * @param prior what the priors add to it
 * @param bySubject each subject's part; empty unless the model is a control stream
 */
public record Deviance(Plan.Step step, double value, double error, double prior, double[] bySubject) {
    static Deviance of(Study study, Plan.Step step, Evaluation at) {
        double prior = WithPrior.deviance(study.model().priors(), at.theta());
        double[] each = study.followsNonmem() ? at.subjects().get().logLikelihoods() : new double[0];
        return new Deviance(
                step,
                -2 * at.logLikelihood() - prior,
                at.devianceError(),
                prior,
                Matrices.plus(new double[each.length], -2, each));
    }
}
