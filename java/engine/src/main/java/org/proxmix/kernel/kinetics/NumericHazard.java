package org.proxmix.kernel.kinetics;

import java.util.function.Function;
import org.proxmix.model.Node;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Variable;

/**
 * A hazard that the ODE solver integrates, from an entry to a horizon. It may be singular at time 0, like a Weibull's: over a tiny
 * first stretch the solver sees a constant, and the power law through two values there corrects the difference.
 */
public record NumericHazard(Code code, Node.Name hazard, Variable integral, Expr entry, Expr horizon) {
    private static final double FIRST_STRETCH = 1e-7;

    /** Of a time, relative to its size. */
    private static final double ROUNDING = 1e-12;

    private static Expr firstStretch(Expr start, Expr length) {
        return start.equalTo(0).select(length.held().times(FIRST_STRETCH), 0);
    }

    /** The function gives the equations at a time since the interval's start. */
    public void begin(Expr start, Expr length, Function<Expr, Scope> after) {
        Expr stretch = firstStretch(start, length);
        code.where(stretch.above(0).and(horizon.above(0)).and(entry.not()), () -> {
            Expr near = after.apply(stretch).of(hazard);
            Expr far = after.apply(stretch.times(2)).of(hazard);
            Expr exponent = far.over(near).log().over(Math.log(2)).plus(1);
            code.add(
                    integral,
                    near.above(0)
                            .and(far.above(0))
                            .select(
                                    exponent.above(0)
                                            .select(
                                                    near.times(stretch)
                                                            .times(exponent.reciprocal()
                                                                    .minus(1)),
                                                    Double.NaN),
                                    0));
        });
    }

    public Expr slope(Expr start, Expr length, Expr elapsed, Function<Expr, Scope> after) {
        // An interval that ends at the horizon counts to its very end, whatever the rounding.
        Expr within = start.below(horizon)
                .and(start.plus(elapsed).atMost(horizon.times(1 + ROUNDING)))
                .and(start.below(entry.times(1 - ROUNDING)).not());
        return within.select(
                after.apply(elapsed.max(firstStretch(start, length))).of(hazard), 0);
    }
}
