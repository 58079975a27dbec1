package org.proxmix.loop;

import java.util.OptionalInt;
import org.proxmix.api.Algorithm;
import org.proxmix.math.Matrices;

/** Simulate, approximate, update. */
public final class Loop {
    /**
     * How a run ended.
     *
     * @param limited whether a phase that stops by itself ran into its limit instead
     */
    public record Outcome(double[] theta, int iterations, boolean limited) {}

    /** Sees each iterate. */
    public interface Observer {
        void observe(Step step, double[] theta);
    }

    private static final int WINDOW = 10;
    private static final int MOST_EXPLORATION = 1000;
    private static final int MOST_SMOOTHING = 20_000;
    /** Drift in a window, as a share of one unit's complete-data standard deviation, that counts as standing still. */
    private static final double NEGLIGIBLE_DRIFT = 0.03;

    private final LatentModel model;
    private final Algorithm algorithm;
    private final Schedule schedule;
    private final Observer observer;
    private double[] theta;
    private double[] statistics = {};
    private int iteration;
    private boolean limited;

    private Loop(LatentModel model, Algorithm algorithm, Schedule schedule, Observer observer, double[] start) {
        this.model = model;
        this.algorithm = algorithm;
        this.schedule = schedule;
        this.observer = observer;
        theta = start;
    }

    public static Outcome run(
            LatentModel model, Algorithm algorithm, Schedule schedule, double[] start, Observer observer) {
        Loop loop = new Loop(model, algorithm, schedule, observer, start);
        loop.phase(true, schedule.explore());
        loop.phase(false, schedule.smooth());
        return new Outcome(loop.theta, loop.iteration, loop.limited);
    }

    private void phase(boolean exploring, OptionalInt length) {
        Window earlier = null;
        Window latest = new Window(theta.length);
        int heldBack = 0;
        int most = length.orElse(exploring ? MOST_EXPLORATION : MOST_SMOOTHING);
        for (int done = 1; done <= most; done++) {
            iterate(schedule.step(iteration++, exploring ? 0 : done));
            latest.add(theta);
            heldBack += model.isHeldBack() ? 1 : 0;
            // Smaller steps take longer to forget, so the windows grow with them.
            if (length.isPresent() || latest.count() < (exploring ? WINDOW : Math.max(WINDOW, done / 3))) continue;
            if (earlier != null
                    && (exploring ? heldBack < WINDOW && hasSettled(earlier, latest) : isPrecise(earlier, latest)))
                return;
            earlier = latest;
            latest = new Window(theta.length);
            heldBack = 0;
        }
        limited |= length.isEmpty();
    }

    private void iterate(Step step) {
        double[] drawn = model.simulate(theta, step);
        statistics = statistics.length == 0
                ? drawn
                : Matrices.plus(statistics, step.smoothing(), Matrices.plus(drawn, -1, statistics));
        theta = algorithm == Algorithm.SAEM
                ? model.maximize(theta, statistics, step)
                : model.proximalStep(theta, statistics, step);
        observer.observe(step, theta);
    }

    private boolean hasSettled(Window earlier, Window latest) {
        double[] errors = model.completeErrors(theta);
        for (int i = 0; i < theta.length; i++) {
            double noise = earlier.spread(i) + latest.spread(i);
            if (latest.drift(earlier, i) > noise + NEGLIGIBLE_DRIFT * Math.sqrt(model.units()) * errors[i])
                return false;
        }
        return true;
    }

    private boolean isPrecise(Window earlier, Window latest) {
        double[] errors = model.completeErrors(theta);
        for (int i = 0; i < theta.length; i++) {
            if (Math.max(latest.spread(i), latest.drift(earlier, i) / 2) > schedule.tolerance() * errors[i])
                return false;
        }
        return true;
    }
}
