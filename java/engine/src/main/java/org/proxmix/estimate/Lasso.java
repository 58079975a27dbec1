package org.proxmix.estimate;

import java.util.function.IntToDoubleFunction;
import org.proxmix.kernel.Integral;
import org.proxmix.model.Candidates;
import org.proxmix.model.Design;
import org.proxmix.model.Theta;

/**
 * The scale-invariant penalty lambda * sum |coefficient| * sd(term) * weight(parameter), on the candidates in a design
 * (Fort, Ollier and Samson, 25). The weight of an independent random effect is 1 / omega, and moves with it. Other
 * weights are held: the root of the precision of a correlated random effect, or of the mean information per subject
 * where there is no random effect.
 */
public final class Lasso {
    public static final Lasso NONE = new Lasso(0, term -> 0, new double[0]);

    private final double lambda;
    private final IntToDoubleFunction spread;
    private final double[] heldWeights;

    private Lasso(double lambda, IntToDoubleFunction spread, double[] heldWeights) {
        this.lambda = lambda;
        this.spread = spread;
        this.heldWeights = heldWeights;
    }

    /** Takes the held weights from where an integral was found. */
    public static Lasso at(Integral integral, double lambda, Candidates candidates) {
        Theta theta = integral.theta();
        double[][] precision = theta.precision();
        double[] weights = new double[theta.structure().parameterCount()];
        for (int p = 0; p < weights.length; p++) {
            int typical = theta.typical(p);
            int latent = theta.structure().latentOf(p);
            weights[p] = Math.sqrt(
                    latent >= 0
                            ? precision[latent][latent]
                            : integral.completeInformation()[typical] / theta.gram(typical, typical));
        }
        return new Lasso(lambda, candidates::spread, weights);
    }

    public double weight(Theta theta, int parameter) {
        int latent = theta.structure().latentOf(parameter);
        return latent >= 0 && theta.structure().isAlone(latent) ? 1 / theta.omega(latent) : heldWeights[parameter];
    }

    public boolean isActive() {
        return lambda > 0;
    }

    boolean penalizes(Theta theta, int index) {
        return isActive() && theta.isCandidate(index);
    }

    /** The slope of the penalty in the size of an entry. */
    double threshold(Theta theta, int index) {
        if (!penalizes(theta, index)) return 0;
        Design.Coefficient coefficient = theta.coefficient(index);
        return lambda * spread.applyAsDouble(coefficient.candidate()) * weight(theta, coefficient.parameter());
    }

    /** The global whose exponential divides an entry's penalty, or -1. */
    int scaledBy(Theta theta, int index) {
        int latent = theta.latent(index);
        return penalizes(theta, index) && latent >= 0 && theta.structure().isAlone(latent)
                ? theta.structure().omegaOf(latent)
                : -1;
    }

    double value(Theta theta) {
        double sum = 0;
        for (int i = 0; i < theta.size(); i++) sum += threshold(theta, i) * Math.abs(theta.values()[i]);
        return sum;
    }

    static double shrink(double value, double threshold) {
        return Math.signum(value) * Math.max(0, Math.abs(value) - threshold);
    }
}
