package org.proxmix.estimate;

import org.proxmix.objective.Objective;
import org.proxmix.optimize.Optimum;

/**
 * An optimum at which the likelihood is precise.
 *
 * @param target the Monte Carlo error of -2 log-likelihood that was aimed for
 * @param nearby a cheaper form of the likelihood, for differences around the optimum
 */
public record Refined(Optimum optimum, double target, Objective nearby) {}
