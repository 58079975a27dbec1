package org.proxmix.resample;

import org.proxmix.infer.Inference;
import org.proxmix.model.Transform;
import org.proxmix.objective.Evaluation;
import org.proxmix.optimize.Boundary;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;

/**
 * Finds the estimates of which a replicate's data say nothing. A search leaves those where it started, so they would make the replicates seem
 * to agree. An estimate at a boundary, or on its way to infinity, lacks a standard error too, but it is what the data say, and counts.
 */
final class Undetermined {
    /** The information of a subject's data about a random effect, over the population's, below which there is none. */
    private static final double NO_INFORMATION = 1e-8;

    /** A move beyond which an estimate has run off: on a log or logit scale, or else in sizes of its start. */
    private static final double FAR = 2;

    private static final double ROUNDING = 1e-7;

    private Undetermined() {}

    /** The estimates, with NaN for those. The inference has standard errors wherever there are any. */
    static Theta blanked(Inference inference, Theta start) {
        Theta theta = inference.theta();
        double[] values = theta.values().clone();
        for (int i : theta.free()) {
            if (isUndetermined(inference, i, start.values()[i])) values[i] = Double.NaN;
        }
        return theta.with(values);
    }

    private static boolean isUndetermined(Inference inference, int entry, double start) {
        Theta theta = inference.theta();
        Evaluation evaluation = inference.optimum().evaluation();
        if (inference.error(entry) > 0) return false;
        double move = Math.abs(theta.values()[entry] - start);
        if (theta.parameter(entry) >= 0) {
            if (theta.latent(entry) >= 0 && isUnseen(evaluation, theta.latent(entry))) return true;
            double unit = theta.scale(entry) == Transform.NORMAL ? Math.max(1, Math.abs(start)) : 1;
            return move < FAR * unit && !Boundary.NARROW.holds(evaluation, entry);
        }
        VarianceStructure.VarianceComponent component = theta.structure().component(entry);
        return switch (component.kind()) {
            case OMEGA -> isUnseen(evaluation, component.first());
            case CORRELATION -> isUnseen(evaluation, component.first()) || isUnseen(evaluation, component.second());
            case RESIDUAL -> move < ROUNDING;
        };
    }

    private static boolean isUnseen(Evaluation evaluation, int latent) {
        return evaluation.latentInformation()[latent]
                        * Math.pow(evaluation.theta().omega(latent), 2)
                < NO_INFORMATION;
    }
}
