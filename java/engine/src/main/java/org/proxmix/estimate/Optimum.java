package org.proxmix.estimate;

import org.proxmix.kernel.Integral;
import org.proxmix.model.Theta;

/**
 * Where a maximization ended.
 *
 * @param integral the last one taken
 * @param decrement the squared distance that remains to the maximum, in standard errors
 */
public record Optimum(Integral integral, double decrement) {
    public Theta theta() {
        return integral.theta();
    }

    /** Minus twice the log-likelihood. */
    public double deviance() {
        return -2 * integral.logLikelihood();
    }
}
