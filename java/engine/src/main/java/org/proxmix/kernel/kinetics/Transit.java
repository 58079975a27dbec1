package org.proxmix.kernel.kinetics;

import java.util.List;
import org.proxmix.equation.Compartments;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.SpecialFunctions;
import org.proxmix.program.Variable;

/**
 * What doses in transit have put into the compartments of {@code pk(...)}. A dose leaves the chain at the gamma density
 * g of shape a = n + 1 and rate r = a / mtt (Savic, Jonker, Kerbusch and Karlsson 2007). Of what has entered a
 * compartment that empties at the rate k, there remains at age t
 *
 * <pre>C(k) = integral of g(s) exp(-k (t - s)) ds = (r t)^a exp(-r t) / Gamma(a + 1) * M(1, a + 1, (r - k) t),</pre>
 *
 * where M is Kummer's function. The depot holds C(ka), and each mode a divided difference of C.
 */
final class Transit {
    /**
     * One dose's way through the chain.
     *
     * @param amount after bioavailability
     * @param logGamma of the shape + 1
     * @param span the age at which the chain counts as empty
     */
    record Passage(Expr amount, Expr shape, Expr rate, Expr logGamma, Expr span) {
        static final int LENGTH = 5;

        static Passage of(Expr amount, Compartments structure, Scope scope) {
            Expr shape = scope.of(structure.argument("n")).plus(1);
            return new Passage(
                    amount,
                    shape,
                    shape.over(scope.of(structure.argument("mtt"))),
                    SpecialFunctions.logGamma(shape.plus(1)),
                    structure.transitTime(scope::of).held());
        }

        static Passage of(Expr[] flat) {
            return new Passage(flat[0], flat[1], flat[2], flat[3], flat[4]);
        }

        Expr[] flat() {
            return new Expr[] {amount, shape, rate, logGamma, span};
        }
    }

    /** So many equal doses, of which the latest entered the chain at a time, and each other an interval before. */
    record Doses(Passage passage, Expr latest, Expr interval, Expr count) {
        Expr[] flat() {
            return Exprs.concat(passage.flat(), new Expr[] {latest, interval, count});
        }
    }

    /** The most doses of one record that may be in the chain at once. */
    static final int MOST_DOSES = 10_000;

    /** Beyond -z = a + this, the asymptotic series of M is more accurate than the cancelling power series: both to 1e-7. */
    private static final double ASYMPTOTIC = 19;

    private static final double LAST_TERM = 1e-13;
    private static final int MOST_TERMS = 20_000;

    /** Relative half-width of the divided difference where ka nearly equals a mode's rate. */
    private static final double COINCIDENT = 5e-5;

    private final Code code;
    private final LinearKinetics kinetics;
    private final List<Doses> trains;
    private final Expr[] rates;

    Transit(Code code, LinearKinetics kinetics, List<Doses> trains) {
        this.code = code;
        this.kinetics = kinetics;
        this.trains = trains;
        rates = kinetics.rates();
    }

    /** The doses' share of the state of {@link LinearKinetics} at a time. */
    Expr[] state(Expr time) {
        return Exprs.slice(sums(time), 0, 1 + rates.length);
    }

    /** The same, written so that {@link Expr#localDerivative} finds its slope in time, which a stiff solver needs. */
    Expr[] slopedState(Expr time) {
        Expr at = code.variable(time);
        Expr[] sums = sums(at);
        return Exprs.of(1 + rates.length, i -> {
            Expr absorbed = sums[0].times(kinetics.absorption());
            Expr slope = i == 0
                    ? sums[1 + rates.length].minus(absorbed)
                    : absorbed.times(kinetics.share(i - 1)).minus(sums[i].times(rates[i - 1]));
            return sums[i].plus(slope.held().times(time.minus(at)));
        });
    }

    /** The state, and then the rate at which the chain delivers. */
    private Expr[] sums(Expr time) {
        Variable[] sums = code.zeros(2 + rates.length);
        code.repeat(code.constant(trains.size()), number -> {
            Expr[] own = code.snapshot(
                    Exprs.pick(number, trains.size(), k -> trains.get(k).flat()));
            Passage passage = Passage.of(own);
            Variable dose = code.variable(0);
            code.whileTrue(dose.below(own[Passage.LENGTH + 2].min(MOST_DOSES)), () -> {
                Expr age = code.snapshot(time.minus(own[Passage.LENGTH]).plus(dose.times(own[Passage.LENGTH + 1])));
                code.where(
                        age.above(0),
                        () -> code.assign(
                                sums, Exprs.plus(sums, Exprs.times(response(passage, age), passage.amount()))));
                code.add(dose, code.constant(1));
            });
        });
        return sums;
    }

    /** Of a unit dose. */
    private Expr[] response(Passage passage, Expr age) {
        Expr within = code.snapshot(age.min(passage.span()));
        Expr scaled = passage.rate().times(within);
        Expr factor = code.snapshot(passage.shape()
                .times(scaled.log())
                .minus(scaled)
                .minus(passage.logGamma())
                .exp());
        Expr absorption = kinetics.absorption();
        Expr width = absorption.held().times(COINCIDENT);
        int modes = rates.length;
        Expr[] close = Exprs.of(modes, m -> absorption.minus(rates[m]).abs().below(width));
        Expr[] lower = Exprs.of(
                modes, m -> close[m].select(absorption.plus(rates[m]).times(0.5).minus(width), rates[m]));
        // C is needed at ka and at each mode's rate; or where the two coincide, on either side of them.
        Expr[] points =
                Exprs.concat(new Expr[] {absorption}, lower, Exprs.of(modes, m -> lower[m].plus(width.times(2))));
        Variable[] values = code.zeros(points.length);
        code.repeat(code.constant(points.length), number -> {
            Expr[] own = code.snapshot(Exprs.pick(number, points.length, k ->
                    new Expr[] {points[k], k <= modes ? code.constant(1) : close[k - modes - 1]}));
            code.where(own[1], () -> {
                Expr value = factor.times(kummer(
                                passage.shape(), passage.rate().minus(own[0]).times(within)))
                        .times(own[0].times(within.minus(age)).exp());
                code.assign(
                        values, Exprs.of(values.length, k -> number.equalTo(k).select(value, values[k])));
            });
        });
        return Exprs.concat(
                new Expr[] {values[0]},
                Exprs.of(
                        modes,
                        m -> values[1 + m]
                                .minus(close[m].select(values[1 + modes + m], values[0]))
                                .times(absorption
                                        .times(kinetics.share(m))
                                        .over(close[m].select(width.times(2), absorption.minus(rates[m]))))),
                new Expr[] {factor.times(passage.shape()).over(within)});
    }

    /** M(1, a + 1, z): the sum of z^k / ((a + 1) ... (a + k)), or far below zero, of a (1 - a) ... (k - a) / (-z)^(k + 1). */
    private Expr kummer(Expr shape, Expr argument) {
        Expr z = code.snapshot(argument);
        Expr far = code.snapshot(z.plus(shape).below(-ASYMPTOTIC));
        Variable term = code.variable(far.select(shape.over(z).negated(), 1));
        Variable sum = code.variable(term);
        // A term may be 0 where its derivatives are not, so a bound on both says when to stop.
        Variable bound = code.variable(term.held());
        Variable k = code.variable(1);
        Expr last = code.snapshot(
                far.select(shape.minus(z), MOST_TERMS).min(MOST_TERMS).held());
        code.whileTrue(bound.above(sum.abs().times(LAST_TERM)).and(k.below(last)), () -> {
            Expr above = far.select(k.minus(shape), z);
            Expr inverse = far.select(z.negated(), shape.plus(k)).reciprocal();
            code.set(term, term.times(above).times(inverse));
            code.add(sum, term);
            code.set(bound, bound.times(above.abs().max(1).times(inverse).held()));
            code.add(k, code.constant(1));
        });
        return sum;
    }
}
