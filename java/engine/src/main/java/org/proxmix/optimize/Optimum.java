package org.proxmix.optimize;

import java.util.BitSet;
import org.proxmix.objective.Evaluation;
import org.proxmix.parameter.Theta;

/**
 * Where a maximization ended.
 *
 *
 * @param decrement the squared distance that remains to the maximum, in standard errors
 * @param unsettled the entries whose standard errors changed when the likelihood was last made more precise
 */
public record Optimum(Evaluation evaluation, double decrement, BitSet unsettled) {
    public Optimum(Evaluation evaluation, double decrement) {
        this(evaluation, decrement, new BitSet());
    }

    public Theta theta() {
        return evaluation.theta();
    }

    /** Minus twice the log-likelihood. */
    public double deviance() {
        return -2 * evaluation.logLikelihood();
    }
}
