package org.proxmix.estimate;

import java.util.BitSet;
import org.proxmix.kernel.Integral;
import org.proxmix.model.Theta;

/**
 * Where a maximization ended.
 *
 * @param integral the last one taken
 * @param decrement the squared distance that remains to the maximum, in standard errors
 * @param unsettled the entries whose standard errors changed when the integral was last made more precise
 */
public record Optimum(Integral integral, double decrement, BitSet unsettled) {
    Optimum(Integral integral, double decrement) {
        this(integral, decrement, new BitSet());
    }

    public Theta theta() {
        return integral.theta();
    }

    /** Minus twice the log-likelihood. */
    public double deviance() {
        return -2 * integral.logLikelihood();
    }
}
