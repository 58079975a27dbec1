package org.proxmix.kernel.sampler;

import org.proxmix.math.Matrices;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;

/**
 * The statistics of the complete data that an update needs, as one vector that stochastic approximation can average.
 * For the latent variables z they are sufficient (Fort, Ollier and Samson, section 3.1): the sums of term * z and of
 * z z'. Residual scales and parameters without a random effect, the "direct" entries x, have none in general, so their
 * part of the log-likelihood is replaced by the quadratic with its gradient g and expected information H. That is
 * stored as H x + g and H, which can be averaged over iterations at different x.
 */
public final class SufficientStatistics {
    private final int latents;
    private final int terms;
    private final int[] direct;

    public SufficientStatistics(Theta theta) {
        latents = theta.structure().latentCount();
        terms = theta.design().terms().size();
        direct = Matrices.indices(
                theta.size(),
                i -> (theta.is(i, VarianceStructure.Kind.RESIDUAL) && !theta.isFixed(i)) || theta.lacksRandomEffect(i));
    }

    int terms() {
        return terms;
    }

    /** The direct entries of theta, fixed coefficients among them. */
    public int[] direct() {
        return direct;
    }

    // Places in the vector.

    public int cross(int term, int latent) {
        return term * latents + latent;
    }

    public int second(int latent, int other) {
        return terms * latents + Matrices.packedIndex(latent, other);
    }

    public int linear(int entry) {
        return terms * latents + Matrices.packedLength(latents) + entry;
    }

    public int curvature(int entry, int other) {
        return linear(direct.length) + Matrices.packedIndex(entry, other);
    }

    public int length() {
        return linear(direct.length) + Matrices.packedLength(direct.length);
    }
}
