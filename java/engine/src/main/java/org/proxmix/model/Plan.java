package org.proxmix.model;

import org.jspecify.annotations.Nullable;
import org.proxmix.api.LikelihoodMethod;

/**
 * How a model asks to be fitted.
 *
 * @param estimation what is maximized; null to estimate nothing
 * @param evaluation what is reported at the estimates
 * @param errors null for no standard errors
 */
public record Plan(
        @Nullable Step estimation,
        Step evaluation,
        @Nullable Errors errors) {
    public static final Plan EXACT = new Plan(Step.EXACT, Step.EXACT, Errors.OBSERVED);

    /**
     * One likelihood.
     *
     * @param interaction whether the residual variance follows the random effects, or is taken where they are 0
     * @param starts how many random starts an approximation tries for each subject's mode, beside that from 0
     */
    public record Step(LikelihoodMethod method, boolean interaction, int starts) {
        public static final Step EXACT = of(LikelihoodMethod.EXACT, 0);

        public static Step of(LikelihoodMethod method, int starts) {
            return new Step(method, method != LikelihoodMethod.FO && method != LikelihoodMethod.FOCE, starts);
        }

        public boolean isExact() {
            return method == LikelihoodMethod.EXACT;
        }

        /**
         * Whether the likelihood takes the residual variance at the subject's own random effects. As in NONMEM, FO never does: there
         * an interaction only changes the subjects' estimates and residuals.
         */
        public boolean varianceFollowsEffects() {
            return interaction && method != LikelihoodMethod.FO;
        }

        /** Whether both are the same function of the parameters. */
        public boolean isLike(Step other) {
            return method == other.method && varianceFollowsEffects() == other.varianceFollowsEffects();
        }

        public String title() {
            if (method == LikelihoodMethod.LAPLACE) return interaction ? "Laplace" : "Laplace without interaction";
            return isExact() ? "exact" : method.name();
        }
    }

    /** The covariance of the estimates, from the observed information R and the sum S of the squares of the subjects' scores. */
    public enum Errors {
        /** R^-1. */
        OBSERVED,
        /** S^-1. */
        SCORES,
        /** R^-1 S R^-1. */
        SANDWICH
    }
}
