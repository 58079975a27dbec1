package org.proxmix.estimate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import org.proxmix.model.Start;
import org.proxmix.model.Transform;
import org.proxmix.optimize.Optimum;
import org.proxmix.optimize.RoughErrors;
import org.proxmix.parameter.Theta;

/** Looks for a higher maximum than the one that a fit has reached: where a parameter has run off, and across a flip-flop. */
final class OtherMaxima {
    /**
     * What the other side of a flip-flop must gain in -2 log-likelihood to overrule the initial values: little if it makes
     * absorption the faster process, as is usual, and otherwise "very strong" evidence (Kass and Raftery 1995).
     */
    private static final double TIE = 1;

    private static final double DECISIVE = 10;

    /**
     * A typical value has run off if, on its transformed scale, it is this far from its start, a factor of 3 for a lognormal
     * one, and has a standard error above the second.
     */
    private static final double FAR = 1.1;

    private static final double LOOSE = 0.5;

    /** With a standard error above this, it may have started there, and is tried ten times lower and higher. */
    private static final double UNDETERMINED = 1;

    private static final double DECADE = Math.log(10);

    private static final int MOST_TRIED = 2;

    /** A short run that ends this much worse, plus the next for each subject, will not catch up. */
    private static final double HOPELESS = 5 * DECISIVE;

    /** What a short run may still lack, for each subject. */
    private static final double HOPELESS_BY_SUBJECT = 0.25;

    private final Estimator estimator;
    private final Theta start;
    private final List<String> warnings;

    /** Its own warnings follow those that are given. */
    OtherMaxima(Estimator estimator, Theta start, List<String> warnings) {
        this.estimator = estimator;
        this.start = start;
        this.warnings = new ArrayList<>(warnings);
    }

    /** The estimator is left at the one that is returned. */
    Maximum best(Maximum first) {
        Maximum found = first;
        BitSet tried = new BitSet();
        while (tried.cardinality() < MOST_TRIED) {
            int entry = runOff(found, tried);
            if (entry < 0) break;
            tried.set(entry);

            for (double value : otherStarts(found.theta(), entry)) {
                if (errors(found)[entry] > LOOSE) found = restart(found, entry, value);
            }
        }

        FlipFlop flipFlop = FlipFlop.of(estimator.workspace().study(), start);
        if (flipFlop != null) found = acrossFlipFlop(flipFlop, found, true);
        return new Maximum(found.optimum(), found.trace(), List.copyOf(warnings));
    }

    /** The least determined of the typical values that have run off, and have not been tried; or -1. */
    private int runOff(Maximum found, BitSet tried) {
        Theta theta = found.theta();
        double[] errors = errors(found);

        int worst = -1;
        double most = 0;
        for (int p = 0; p < theta.structure().parameterCount(); p++) {
            int entry = theta.typical(p);
            if (tried.get(entry)
                    || theta.isFixed(entry)
                    || theta.structure().parameters().get(p).transform() == Transform.NORMAL) continue;
            double error = errors[entry];
            // A typical value with effects may lie far from every subject's, and be poorly determined for that alone.

            if (error > most
                    && (isFar(theta, entry)
                            ? error > LOOSE
                            : error > UNDETERMINED
                                    && theta.structure()
                                            .parameters()
                                            .get(p)
                                            .effects()
                                            .isEmpty())) {
                most = error;
                worst = entry;
            }
        }
        return worst;
    }

    /** Rough standard errors by entry; 0 if the integral gives none. An entry at a bound counts as undetermined. */
    private static double[] errors(Maximum found) {
        Optimum optimum = found.optimum();
        double[] errors = new double[optimum.theta().size()];
        if (!optimum.evaluation().isFinite()) return errors;
        Arrays.fill(errors, UNDETERMINED);
        int[] judged = RoughErrors.judged(optimum.evaluation());
        double[] variances = RoughErrors.variances(optimum.evaluation(), judged);
        for (int k = 0; k < judged.length; k++) errors[judged[k]] = Math.sqrt(variances[k]);
        return errors;
    }

    private boolean isFar(Theta theta, int entry) {
        return Math.abs(theta.values()[entry] - start.values()[entry]) > FAR;
    }

    private double[] otherStarts(Theta theta, int entry) {
        double own = theta.values()[entry];
        double initial = start.values()[entry];
        Start bounds = theta.bounds(entry);
        return (isFar(theta, entry)
                        ? DoubleStream.of(initial, initial + Math.copySign(DECADE, initial - own))
                        : DoubleStream.of(own - DECADE, own + DECADE))
                .filter(value -> value >= bounds.lower() && value <= bounds.upper())
                .toArray();
    }

    /** While the other parameters are still far off, one may be pushed where it no longer matters. So it waits for them. */
    private Maximum restart(Maximum found, int entry, double value) {
        double[] values = start.values().clone();
        values[entry] = value;
        Runnable back = estimator.remember(found.theta());
        Maximum other = estimator.holding(start.with(values), entry);
        double gain = other == null ? Double.NaN : found.deviance() - other.deviance();
        if (other != null && gain > TIE / 2) return other;
        back.run();
        return found;
    }

    private Maximum acrossFlipFlop(FlipFlop flipFlop, Maximum found, boolean mayReturn) {
        Theta exchanged = flipFlop.exchange(found.theta());
        if (exchanged == null) return found;
        Runnable back = estimator.remember(found.theta());
        Maximum other = estimator.tryFrom(
                exchanged,
                found.deviance()
                        + HOPELESS
                        + HOPELESS_BY_SUBJECT * found.theta().subjects());
        if (other != null
                && flipFlop.order(other.theta()) == flipFlop.order(found.theta())
                && found.deviance() - other.deviance() < TIE
                && hasFixedRates(found.theta())) other = estimator.climbFrom(exchanged);
        // So large a gain may only show that the first fit stopped short, so its side gets another try from the better
        // one.
        if (other != null && mayReturn && found.deviance() - other.deviance() >= DECISIVE)
            return acrossFlipFlop(flipFlop, other, false);
        if (other != null && prefersOther(flipFlop, found, other)) return other;
        back.run();
        if (flipFlop.isSlowest(found.theta())
                && !flipFlop.isSlowest(start)
                && (other == null || other.deviance() - found.deviance() >= DECISIVE))
            warnings.add(String.format(
                    Locale.ROOT,
                    "Flip-flop: absorption (ka = %.3g) came out slower than elimination, unlike in the initial values. The usual order fits clearly worse.",
                    flipFlop.absorption(found.theta())));
        return found;
    }

    /** Parameters without random effects move freely in the stochastic loop, and can carry it back across. */
    private static boolean hasFixedRates(Theta theta) {
        return Arrays.stream(theta.free()).anyMatch(theta::lacksRandomEffect);
    }

    private boolean prefersOther(FlipFlop flipFlop, Maximum found, Maximum other) {
        double gain = found.deviance() - other.deviance();
        int initial = flipFlop.order(start);
        int own = flipFlop.order(found.theta());
        int others = flipFlop.order(other.theta());
        if (own == others || Double.isNaN(gain)) return gain > TIE;
        boolean otherIsNearer = Math.abs(others - initial) < Math.abs(own - initial);
        double bar = (otherIsNearer ? own < others : others < own) ? TIE : DECISIVE;
        boolean prefers = gain > (otherIsNearer ? -bar : bar);
        if (Math.abs(gain) < DECISIVE) {
            Maximum rejected = prefers ? found : other;
            warnings.add(String.format(
                    Locale.ROOT,
                    "Flip-flop: the likelihood has a second maximum with absorption and elimination exchanged (ka = %.3g), where -2 log-likelihood is %.1f %s."
                            + " The data do not settle which is right; initial values near it select it, unless it is clearly worse.",
                    flipFlop.absorption(rejected.theta()),
                    Math.abs(gain),
                    (prefers ? gain > 0 : gain < 0) ? "higher" : "lower"));
        }
        return prefers;
    }
}
