package org.proxmix.kernel.integral;

import org.proxmix.objective.Evaluation;
import org.proxmix.objective.Objective;
import org.proxmix.parameter.Theta;

/**
 * The marginal log-likelihood by importance sampling, with its information by Louis' (1982) formula.
 *
 * @param points in each shift of the lattice, a power of two
 * @param shifts equal numbers give common random numbers; negative ones are for learning
 * @param looseness what multiplies the tolerance of the ODE solver
 * @param doublings of the points, by subject; empty for none
 */
public record ExactLikelihood(ImportanceSampler sampler, int points, int shifts, double looseness, double[] doublings)
        implements Objective {
    public static final int MOST_POINTS = Lattice.MOST_POINTS;

    private static final int MOST_ADAPTATIONS = 8;

    /** Learning goes on while a round multiplies the effective number of samples by this much. */
    private static final double WORTHWHILE = 1.3;

    /** The share of the best efficiency, per latent variable, at which there is nothing left to learn. */
    private static final double EFFICIENT = 0.95;

    public ExactLikelihood(ImportanceSampler sampler, int points, int shifts, double looseness) {
        this(sampler, points, shifts, looseness, new double[0]);
    }

    /** With more points for the subjects that have needed them so far, and fewer for the others. */
    public ExactLikelihood allocated() {
        return new ExactLikelihood(sampler, points, shifts, looseness, sampler.allocation.proposed());
    }

    public ExactLikelihood withSamples(int count, int stream) {
        return new ExactLikelihood(sampler, count, stream, looseness, doublings);
    }

    public ExactLikelihood withLooseness(double factor) {
        return new ExactLikelihood(sampler, points, shifts, factor, doublings);
    }

    @Override
    public Evaluation at(Theta theta) {
        return sampler.integrate(theta, this);
    }

    @Override
    public Evaluation adaptedAt(Theta theta) {
        learn(theta);
        return at(theta);
    }

    /** With the value from these samples, and the derivatives as they were. */
    public Evaluation revalue(Evaluation integral) {
        return sampler.revalue(integral, this);
    }

    /** Discards the proposals, and makes new ones at the modes that the chains and some random starts lead to. */
    public void begin(Theta theta, int randomStarts) {
        sampler.search(theta, true, randomStarts, looseness);
    }

    /** Looks for modes that the proposals lack. */
    public void search(Theta theta, int randomStarts) {
        sampler.search(theta, false, randomStarts, looseness);
    }

    /**
     * Improves the proposals until that stops paying. Proposals learn only from samples that are
     * not used again: fitted to the very points that then judge them, they would bias the likelihood.
     */
    public void learn(Theta theta) {
        double before = 0;
        for (int round = 0; round < MOST_ADAPTATIONS; round++) {
            Evaluation trial = withSamples(points, sampler.unusedShifts()).at(theta);
            sampler.adopt(trial);
            if (isEfficient(trial) || (trial.isFinite() && trial.efficiency() < WORTHWHILE * before)) break;
            before = trial.efficiency();
        }
    }

    /** Whether the proposals fit about as well as they can. */
    public static boolean isEfficient(Evaluation integral) {
        return integral.efficiency()
                > Lattice.efficiency(integral.theta().structure().latentCount(), EFFICIENT);
    }
}
