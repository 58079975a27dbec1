package org.proxmix.objective;

import org.proxmix.parameter.Theta;

/**
 * A function of the population parameters to maximize: a log-likelihood, exact or approximate, less any penalty. The
 * smooth part comes with its derivatives. The penalty need not be smooth, and is kept apart for proximal steps.
 */
public interface Objective {
    /** Between adaptations this is one smooth function: any random numbers are the same in every call. */
    Evaluation at(Theta theta);

    /** First fits whatever approximation it makes to these values, which changes it within its error. */
    default Evaluation adaptedAt(Theta theta) {
        return at(theta);
    }

    default Penalization penalty() {
        return Penalization.NONE;
    }
}
