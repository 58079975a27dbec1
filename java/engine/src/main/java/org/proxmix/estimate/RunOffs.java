package org.proxmix.estimate;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.DoubleStream;
import org.proxmix.model.Start;
import org.proxmix.model.Transform;
import org.proxmix.optimize.Optimum;
import org.proxmix.optimize.RoughErrors;
import org.proxmix.parameter.Theta;

/**
 * Tries other starts for typical values that have run off. While the other parameters are still far from their best, one may be
 * pushed where it no longer matters. So in another try it waits for them.
 */
final class RunOffs {
    /**
     * A typical value has run off if, on its transformed scale, it is this far from its start, a factor of 3 for a lognormal
     * one, and has a standard error above the second.
     */
    private static final double FAR = 1.1;

    private static final double LOOSE = 0.5;

    /** With a standard error above this, it may have started there, and is tried ten times lower and higher. */
    private static final double UNDETERMINED = 1;

    private static final double DECADE = Math.log(10);

    /** On its own scale, it has a standard error of so many times its move. */
    private static final double FLAT = 3;

    private static final int MOST_TRIED = 2;

    /** What another try must gain in -2 log-likelihood. */
    static final double GAIN = 0.5;

    /** Another try. */
    interface Restart {
        /** The better of what was found, and of a fit from a start in which one entry is held at first. */
        Maximum better(Maximum found, Theta start, int held);
    }

    private final Theta start;

    RunOffs(Theta start) {
        this.start = start;
    }

    Maximum best(Maximum first, Restart restart) {
        Maximum found = first;
        BitSet tried = new BitSet();
        while (tried.cardinality() < MOST_TRIED) {
            int entry = runOff(found, tried);
            if (entry < 0) break;
            tried.set(entry);
            for (double value : otherStarts(found.theta(), entry)) {
                double[] values = start.values().clone();
                values[entry] = value;
                if (errors(found)[entry] > LOOSE) found = restart.better(found, start.with(values), entry);
            }
        }
        return found;
    }

    /** The least determined of the typical values that have run off, and have not been tried; or -1. */
    private int runOff(Maximum found, BitSet tried) {
        Theta theta = found.theta();
        double[] errors = errors(found);

        int worst = -1;
        double most = 0;
        for (int p = 0; p < theta.structure().parameterCount(); p++) {
            int entry = theta.typical(p);
            if (tried.get(entry) || theta.isFixed(entry)) continue;
            double error = errors[entry];
            if (theta.scale(entry) == Transform.NORMAL) {
                // Its units are unknown. It has run off if the likelihood is flat over more than the way that it came.
                error /= FLAT * Math.abs(theta.values()[entry] - start.values()[entry]);
                if (!isFar(theta, entry) || error < 1) continue;
            }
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
}
