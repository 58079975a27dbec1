package org.proxmix.estimate;

import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.sampler.Sweep;
import org.proxmix.loop.Batches;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Philox;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.Penalization;
import org.proxmix.parameter.Theta;

/**
 * A random part of a large study, on which the stochastic loop finds the neighbourhood of the maximum. Newton steps on all the subjects
 * go on from there, if the whole study bears the pilot out.
 */
final class Pilot {
    /** It has so many subjects, or if that is more, the next share of them. */
    private static final int LEAST_SUBJECTS = 1024;

    private static final double LEAST_SHARE = 1.0 / 16;

    /** A pilot with a larger standard error in the log of a deviation may have left it at its boundary by chance. */
    private static final double VAGUE = 0.5;

    /** The squared distance that chance may leave, in the pilot's standard errors: so much, and the next for each estimate. */
    private static final double USUAL_DISTANCE = 20;

    private static final double USUAL_DISTANCE_EACH = 5;

    private final Sweep sweep;
    private final int[] ranks;
    private final int[] subjects;

    Pilot(Workspace workspace, Sweep sweep) {
        this.sweep = sweep;
        ranks = Batches.choose(
                workspace.subjects(),
                Math.max(LEAST_SHARE, (double) LEAST_SUBJECTS / workspace.subjects()),
                Philox.stream(workspace.seed(), 0, 1, RandomStream.BATCHES.ordinal()));
        subjects = workspace.subjectsAt(ranks);
    }

    /** Its theta has the same entries as the study's. */
    MixedModel model(Theta start, boolean anneals) {
        return new MixedModel(
                (theta, layout, forgetting) -> sweep.among(ranks, start.with(theta.values()), layout, forgetting),
                start.of(subjects),
                Penalization.NONE,
                anneals);
    }

    /** Whether the whole study's likelihood has a well-determined maximum, as near to these values as chance explains. */
    boolean isBorneOut(Evaluation whole) {
        Theta theta = whole.theta();
        int[] free = theta.free();
        Cholesky factor = whole.isFinite() ? Cholesky.tryOf(Matrices.select(whole.information(), free)) : null;
        if (factor == null) return false;
        double share = (double) subjects.length / theta.subjects();
        double[][] covariance = factor.inverse();
        for (int k = 0; k < free.length; k++) {
            if (theta.parameter(free[k]) < 0 && covariance[k][k] > share * VAGUE * VAGUE) return false;
        }
        double[] whitened = factor.whiten(Matrices.select(whole.gradient(), free));
        return share * Matrices.dot(whitened, whitened) < USUAL_DISTANCE + USUAL_DISTANCE_EACH * free.length;
    }
}
