package org.proxmix.loop;

import java.util.OptionalInt;
import org.proxmix.api.Averaging;
import org.proxmix.math.Matrices;

/** Simulate, approximate, update. */
public final class Loop {
    /** Sees each iterate, with the statistics that led to it. */
    public interface Observer {
        void observe(Step step, double[] theta, double[] statistics);
    }

    /** How a run ended; it has not settled if a phase that stops by itself ran out of iterations. */
    public record End(double[] estimate, boolean settled) {}

    // In passes over the units.
    private static final int WINDOW = 10;
    private static final int MOST_EXPLORATION = 1000;
    private static final int MOST_SMOOTHING = 20_000;

    /** Drift in a window, as a share of one unit's complete-data standard deviation, that counts as standing still. */
    private static final double NEGLIGIBLE_DRIFT = 0.03;

    private final LatentModel model;
    private final Schedule schedule;
    private final Observer observer;
    private final Momentum momentum = new Momentum();
    private double[] theta;
    /** Where the next statistics are drawn: the iterate, unless it is extrapolated. */
    private double[] probe;
    /** The iterate, or the average of the iterates. */
    private double[] estimate;

    private double[] statistics = {};
    private int iteration;
    private long sweeps;

    private Loop(LatentModel model, Schedule schedule, Observer observer, double[] start) {
        this.model = model;
        this.schedule = schedule;
        this.observer = observer;
        theta = start;
        probe = start;
        estimate = start;
    }

    /** Runs both phases. The caller judges whether it is near enough to the maximum. */
    public static End run(LatentModel model, Schedule schedule, double[] start, Observer observer) {
        Loop loop = new Loop(model, schedule, observer, start);
        boolean explored = loop.phase(true, schedule.explore());
        boolean smoothed = loop.phase(false, schedule.smooth());
        return new End(loop.estimate, explored && smoothed);
    }

    private boolean phase(boolean exploring, OptionalInt length) {
        int shortest = (int) Math.ceil(WINDOW / schedule.batch());
        double budget = sweeps
                + (exploring ? MOST_EXPLORATION : MOST_SMOOTHING)
                        / schedule.batch()
                        * schedule.sweeps().start();
        Window earlier = null;
        Window latest = new Window(theta.length);
        int heldBack = 0;
        for (int done = 1; length.isPresent() ? done <= length.getAsInt() : sweeps < budget; done++) {
            iterate(exploring ? 0 : done);
            if (length.isPresent()) continue;
            latest.add(estimate);
            heldBack += model.isHeldBack() || model.isFar() ? 1 : 0;
            // Smaller steps take longer to forget, so the windows grow with them.
            if (latest.count() < (exploring ? shortest : Math.max(shortest, done / 3))) continue;
            if (earlier != null
                    && (exploring ? heldBack < shortest && hasSettled(earlier, latest) : isPrecise(earlier, latest)))
                return true;
            earlier = latest;
            latest = new Window(theta.length);
            heldBack = 0;
        }
        return length.isPresent();
    }

    private void iterate(int decayed) {
        Step step = new Step(iteration++, decayed, Schedule.value(schedule.step(), decayed));
        double[] drawn = model.simulate(probe, step);
        int count = schedule.sweepCount(decayed);
        for (int sweep = 2; sweep <= count; sweep++)
            Matrices.moveToward(drawn, 1.0 / sweep, model.simulate(probe, step));
        sweeps += count;
        if (statistics.length == 0) statistics = drawn;
        Matrices.moveToward(statistics, Schedule.value(schedule.smoothing(), decayed), drawn);

        double[] next = model.update(probe, statistics, schedule.recipe().update(), step);
        probe = schedule.recipe().update() == Recipe.Update.ACCELERATED
                ? momentum.extrapolate(model, theta, probe, next)
                : next;
        theta = next;
        if (decayed <= 1 || schedule.averaging() == Averaging.NONE) {
            estimate = theta;
        } else {
            estimate = estimate.clone();
            Matrices.moveToward(
                    estimate, schedule.averaging() == Averaging.UNIFORM ? 1.0 / decayed : 2.0 / (decayed + 1), theta);
        }
        observer.observe(step, estimate, statistics);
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
