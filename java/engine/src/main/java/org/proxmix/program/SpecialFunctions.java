package org.proxmix.program;

/** Functions built from the elementary operations, so that they have derivatives of every order. */
public final class SpecialFunctions {
    public static final double LOG_TWO_PI = Math.log(2 * Math.PI);

    private SpecialFunctions() {}

    public static Expr expit(Expr x) {
        return x.negated().max(-700).min(700).exp().plus(1).reciprocal();
    }

    public static Expr logit(Expr p) {
        return p.over(p.subtractedFrom(1)).log();
    }

    public static Expr normalCdf(Expr x) {
        return x.times(-Math.sqrt(0.5)).erfc().times(0.5);
    }

    /** log Gamma(x) for x at least 0: Stirling's series at x + 10, brought back by the recurrence. */
    public static Expr logGamma(Expr x) {
        Expr product = x;
        for (int i = 1; i < 10; i++) product = product.times(x.plus(i));
        Expr z = x.plus(10);
        Expr inverse = z.reciprocal();
        Expr series = x.graph.constant(0);
        for (double coefficient :
                new double[] {-691.0 / 360360, 1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12}) {
            series = series.times(inverse.squared()).plus(coefficient);
        }
        Expr stirling =
                z.minus(0.5).times(z.log()).minus(z).plus(LOG_TWO_PI / 2).plus(series.times(inverse));
        return x.below(0).select(Double.NaN, stirling.minus(product.log()));
    }
}
