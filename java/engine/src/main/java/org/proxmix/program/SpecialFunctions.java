package org.proxmix.program;

/** Functions built from the elementary operations, so that they have derivatives of every order. */
public final class SpecialFunctions {
    public static final double LOG_TWO_PI = Math.log(2 * Math.PI);

    private SpecialFunctions() {}

    public static Expr expit(Expr x) {
        return x.negated().max(-700).min(700).exp().plus(1).reciprocal();
    }

    /** log(exp(a) + exp(b)), for finite a and b. */
    public static Expr logOfSum(Expr a, Expr b) {
        Expr largest = a.max(b).held();
        return a.minus(largest).exp().plus(b.minus(largest).exp()).log().plus(largest);
    }

    public static Expr logit(Expr p) {
        return p.over(p.subtractedFrom(1)).log();
    }

    /** Newton steps on sin y - x cos y, from within 0.1 of its root. Each cubes the error. */
    public static Expr arctangent(Expr x) {
        Expr y = x.times(Math.PI / 2).over(x.abs().plus(1));
        for (int step = 0; step < 3; step++)
            y = y.minus(y.sin().minus(x.times(y.cos())).over(y.cos().plus(x.times(y.sin()))));
        return y;
    }

    public static Expr normalCdf(Expr x) {
        return x.times(-Math.sqrt(0.5)).erfc().times(0.5);
    }

    /** Newton steps on the log of the smaller tail, which is concave, from -sqrt(-2 log p). Six reach full precision. */
    public static Expr normalQuantile(Expr p) {
        Expr upper = p.above(0.5);
        Expr logTail = upper.select(p.subtractedFrom(1), p).log();
        Expr x = logTail.times(-2).sqrt().negated();
        for (int step = 0; step < 6; step++) {
            Expr reached = logNormalCdf(x);
            x = x.plus(logTail.minus(reached)
                    .times(reached.plus(x.squared().plus(LOG_TWO_PI).times(0.5)).exp()));
        }
        return upper.select(x.negated(), x);
    }

    /** Far in the tail, where erfc underflows, it follows the asymptotic series. */
    public static Expr logNormalCdf(Expr x) {
        Expr inverse = x.squared().reciprocal();
        Expr series = inverse.times(-15)
                .plus(3)
                .times(inverse)
                .minus(1)
                .times(inverse)
                .plus(1);
        Expr tail = x.squared()
                .plus(LOG_TWO_PI)
                .times(-0.5)
                .plus(series.over(x.negated()).log());
        return x.below(-25).select(tail, normalCdf(x).log());
    }

    /** The log of a standard normal's mass between two points, taken in whichever tail avoids cancellation. */
    public static Expr logNormalMass(Expr lower, Expr upper) {
        Expr mirrored = lower.plus(upper).above(0);
        Expr larger = logNormalCdf(mirrored.select(lower.negated(), upper));
        return larger.plus(logNormalCdf(mirrored.select(upper.negated(), lower))
                .minus(larger)
                .expm1()
                .negated()
                .log());
    }

    /** (exp(x) - 1) / x, with accurate derivatives near 0. */
    public static Expr exprel(Expr x) {
        Expr series = x.graph.constant(1);
        for (int k = 7; k >= 2; k--) series = series.times(x).times(1.0 / k).plus(1);
        return x.abs().below(0.02).select(series, x.expm1().over(x));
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
