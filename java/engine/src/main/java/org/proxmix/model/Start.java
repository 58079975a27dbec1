package org.proxmix.model;

/**
 * Where an estimate starts. A fit keeps it if it is fixed, and otherwise moves it within the bounds.
 *
 * @param timesSpread whether init is a multiple of the standard deviation of the observations, which a model cannot know
 */
public record Start(double init, boolean fixed, double lower, double upper, boolean timesSpread) {
    public Start(double init, boolean fixed, double lower, double upper) {
        this(init, fixed, lower, upper, false);
    }

    public Start(double init, boolean fixed) {
        this(init, fixed, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    /** For an additive error. */
    public static Start ofSpread(double multiple) {
        return new Start(multiple, false, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, true);
    }

    public boolean isBounded() {
        return Double.isFinite(lower) || Double.isFinite(upper);
    }

    /** On the transformed scale. */
    public Start transformed(Transform transform) {
        return new Start(
                transform.toTransformed(init),
                fixed,
                transform.bound(lower, Double.NEGATIVE_INFINITY),
                transform.bound(upper, Double.POSITIVE_INFINITY));
    }
}
