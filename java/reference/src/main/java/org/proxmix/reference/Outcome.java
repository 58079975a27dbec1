package org.proxmix.reference;

import java.util.function.ToDoubleFunction;

/**
 * What a model says of one row, given the subject's random effects.
 *
 * @param variables the value of each of the model's variables there
 */
public record Outcome(Row row, double prediction, Density density, ToDoubleFunction<String> variables) {
    /** The row's part in the likelihood. */
    public sealed interface Density {
        /** Minus twice the log density, without the log 2 pi of a normal one. */
        double deviance();
    }

    /** A normal observation. For a lognormal one, these are of log DV, and the Jacobian is 2 log DV. */
    public record Normal(double observed, double mean, double variance, double jacobian) implements Density {
        @Override
        public double deviance() {
            return Math.log(variance) + (observed - mean) * (observed - mean) / variance + jacobian;
        }
    }

    /** A count, a category, an event, a censored value, or a likelihood that the model writes out. */
    public record Other(double deviance) implements Density {}

    /** A row that is not fitted. */
    public record Unobserved() implements Density {
        @Override
        public double deviance() {
            return 0;
        }
    }
}
