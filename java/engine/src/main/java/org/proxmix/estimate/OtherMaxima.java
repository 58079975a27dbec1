package org.proxmix.estimate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.proxmix.parameter.Theta;

/** Looks for a higher maximum than the one that a fit has reached: where a parameter has run off, and across a flip-flop. */
final class OtherMaxima {
    /**
     * What the other side of a flip-flop must gain in -2 log-likelihood to overrule the initial values: little if it makes
     * absorption the faster process, as is usual, and otherwise "very strong" evidence (Kass and Raftery 1995).
     */
    private static final double TIE = 1;

    private static final double DECISIVE = 10;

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
        Maximum found = new RunOffs(start).best(first, this::restart);
        FlipFlop flipFlop = FlipFlop.of(estimator.workspace().study(), start);
        if (flipFlop != null) found = acrossFlipFlop(flipFlop, found, true);
        return new Maximum(found.optimum(), found.trace(), List.copyOf(warnings), false);
    }

    private Maximum restart(Maximum found, Theta from, int entry) {
        Runnable back = estimator.remember(found.theta());
        Maximum other = estimator.holding(from, entry);
        double gain = other == null ? Double.NaN : found.deviance() - other.deviance();
        if (other != null && gain > RunOffs.GAIN) return other;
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
                    Locale.US,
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
                    Locale.US,
                    "Flip-flop: the likelihood has a second maximum with absorption and elimination exchanged (ka = %.3g), where -2 log-likelihood is %.1f %s."
                            + " The data do not settle which is right; initial values near it select it, unless it is clearly worse.",
                    flipFlop.absorption(rejected.theta()),
                    Math.abs(gain),
                    (prefers ? gain > 0 : gain < 0) ? "higher" : "lower"));
        }
        return prefers;
    }
}
