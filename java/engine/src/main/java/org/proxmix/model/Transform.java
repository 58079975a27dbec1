package org.proxmix.model;

import org.apache.commons.math3.special.Erf;
import org.proxmix.program.Expr;
import org.proxmix.program.SpecialFunctions;

/** A parameter's distribution: the map from the scale on which it is normal to its own scale. */
public enum Transform {
    LOGNORMAL("above 0"),
    NORMAL("finite"),
    LOGIT("between 0 and 1"),
    PROBIT("between 0 and 1");

    public final String range;

    Transform(String range) {
        this.range = range;
    }

    /** The function that maps to the transformed scale, as in log(x). */
    public Node link(Node natural) {
        return switch (this) {
            case LOGNORMAL -> Builtin.LOG.of(natural);
            case NORMAL -> natural;
            case LOGIT -> Builtin.LOGIT.of(natural);
            case PROBIT -> Builtin.PROBIT.of(natural);
        };
    }

    public Node inverseLink(Node transformed) {
        return switch (this) {
            case LOGNORMAL -> Builtin.EXP.of(transformed);
            case NORMAL -> transformed;
            case LOGIT -> Builtin.EXPIT.of(transformed);
            case PROBIT -> Builtin.PHI.of(transformed);
        };
    }

    public Expr toNatural(Expr transformed) {
        return switch (this) {
            case LOGNORMAL -> transformed.exp();
            case NORMAL -> transformed;
            case LOGIT -> SpecialFunctions.expit(transformed);
            case PROBIT -> SpecialFunctions.normalCdf(transformed);
        };
    }

    public double toNatural(double transformed) {
        return switch (this) {
            case LOGNORMAL -> Math.exp(transformed);
            case NORMAL -> transformed;
            case LOGIT -> 1 / (1 + Math.exp(-transformed));
            case PROBIT -> Erf.erfc(-transformed / Math.sqrt(2)) / 2;
        };
    }

    /** Not finite for a value outside the range. */
    public double toTransformed(double natural) {
        return switch (this) {
            case LOGNORMAL -> Math.log(natural);
            case NORMAL -> natural;
            case LOGIT -> Math.log(natural / (1 - natural));
            case PROBIT -> natural > 0 && natural < 1 ? Math.sqrt(2) * Erf.erfInv(2 * natural - 1) : Double.NaN;
        };
    }

    /** A bound on the transformed scale; one outside the range binds nothing. */
    double bound(double natural, double none) {
        return Double.isFinite(toTransformed(natural)) ? toTransformed(natural) : none;
    }

    /** The derivative of the natural value in the transformed one. */
    public double slope(double transformed) {
        return switch (this) {
            case LOGNORMAL -> Math.exp(transformed);
            case NORMAL -> 1;
            case LOGIT -> toNatural(transformed) * toNatural(-transformed);
            case PROBIT -> Math.exp(-transformed * transformed / 2) / Math.sqrt(2 * Math.PI);
        };
    }
}
