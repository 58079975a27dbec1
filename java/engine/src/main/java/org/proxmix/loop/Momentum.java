package org.proxmix.loop;

import org.proxmix.math.Matrices;

/**
 * Nesterov's extrapolation (Atchadé, Fort and Moulines, algorithm 3). With noisy gradients it can diverge, so it starts
 * again whenever a step turns against it (O'Donoghue and Candès 2015), and never reaches far.
 */
final class Momentum {
    /** In one unit's complete-data standard deviations. */
    private static final double FARTHEST = 0.5;

    private double time = 1;

    /** Where the next gradient is taken, after a step from {@code from} has moved the iterate from one place to the next. */
    double[] extrapolate(LatentModel model, double[] previous, double[] from, double[] next) {
        double[] errors = model.completeErrors(next);
        double opposition = 0;
        double longest = 0;
        for (int i = 0; i < next.length; i++) {
            double move = (next[i] - previous[i]) / errors[i];
            if (!Double.isFinite(move)) continue;
            opposition += (from[i] - next[i]) / errors[i] * move;
            longest = Math.max(longest, Math.abs(move) / Math.sqrt(model.units()));
        }
        if (opposition > 0 || model.isHeldBack()) time = 1;
        double later = (1 + Math.sqrt(1 + 4 * time * time)) / 2;
        double share = Math.min((time - 1) / later, FARTHEST / longest);
        time = later;
        return Matrices.plus(next, share, Matrices.plus(next, -1, previous));
    }
}
