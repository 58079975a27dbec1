package org.proxmix.objective;

import org.proxmix.parameter.Theta;

/** Any log-likelihood, less a penalty. */
public record Penalized(Objective likelihood, Penalization penalty) implements Objective {
    @Override
    public Evaluation at(Theta theta) {
        return likelihood.at(theta);
    }

    @Override
    public Evaluation adaptedAt(Theta theta) {
        return likelihood.adaptedAt(theta);
    }
}
