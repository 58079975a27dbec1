package org.proxmix.kernel.solver;

import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/**
 * Integrates one slot's ODEs over intervals, with its own step control. It starts with an explicit method, and turns to
 * a linearly implicit one for good once stability, not accuracy, keeps limiting the step. A failed solve leaves NaN.
 */
public final class OdeSolver {
    /** The right-hand side, given the states and the time since the interval began. Any statements that it writes must not depend on the states. */
    public interface Slopes extends BiFunction<Expr[], Expr, Expr[]> {}

    /**
     * Where the right-hand side switches with the states.
     *
     * @param gaps what changes sign at each switch, from the same arguments as the slopes
     * @param moveJumps whether derivatives allow for the time at which a slope jumps, which NONMEM's do not
     */
    public record Switches(Slopes gaps, boolean moveJumps) {
        public static final Switches NONE = new Switches((states, elapsed) -> new Expr[0], false);
    }

    /**
     * A trial step.
     *
     * @param slopes at its end, where the method has them
     * @param stiff the mask of slots whose step was at the edge of stability
     */
    record Trial(Expr[] states, Expr[] errors, Expr[] slopes, Expr stiff) {}

    private static final int MOST_STEPS = 20_000;

    /** Signs of stiffness after which the implicit method takes over. */
    private static final int STIFF_STEPS = 12;

    /** Without an absolute tolerance, a state is accurate relative to its size or to this share of its peak. */
    private static final double SHARE_OF_PEAK = 1e-3;

    private static final double TINY = 1e-18;

    /** After a restart, the first step is this share of the interval, and none is over twice the time since. */
    private static final double FIRST_SHARE = 1e-4;

    private static final double MOST_OF_TIME_SINCE = 2;

    /** In time scales of what drives the states. */
    private static final double FIRST_DRIVEN_STEP = 1;

    /** A state can end below zero by about its error; so many times the error's floor still counts as zero. */
    private static final double ROUNDING = 1000;

    // Limits on a step that hold whatever its error: times the fastest rate if it is explicit, and as a share of
    // the interval if it is not. An interval that would take more explicit steps than the last is stiff.
    private static final double MOST_RATE_TIMES_STEP = 1.5;
    private static final double MOST_IMPLICIT_SHARE = 0.125;
    private static final int MOST_LIMITED_STEPS = 100;

    /** The search for a steady state only comes near it, so there states that change by less than this share count as at rest. */
    private static final double NEARLY_STEADY = 1e-2;

    /** A cumulative hazard's error counts against at least this, since it enters the log-likelihood as it is. */
    private static final double HAZARD_SIZE = 0.1;

    /** A step may be this much longer if it then reaches the end. */
    private static final double STRETCH = 1.1;

    /** What a step without a sign of stiffness takes off their count. */
    private static final double FORGIVEN = 0.25;

    /** Keeps the log of a squared error finite. */
    private static final double LEAST_ERROR = 1e-12;

    /** The share of the longest acceptable step that is tried. */
    private static final double SAFETY = 0.9;

    /** The range of the ratio of one step to the last. */
    private static final double LEAST_GROWTH = 0.1;

    /** The end of that range. */
    private static final double MOST_GROWTH = 5;

    /** After a short last step, the earlier size is kept up to this many times that step. */
    private static final double REMEMBERED = 1e3;

    /** A step under this share of the time so far would not change it. */
    private static final double RESOLUTION = 1e-15;
    /** One under this share is taken whatever its error. */
    private static final double JUMP = 1e-12;

    /** At the start, the solver gives up under this share of the interval. */
    private static final double SHORTEST = 1e-30;

    private final Code code;
    private final Expr relative;
    private final double absolute;
    private final Variable suggested;
    /** Steps at the edge of stability, less some for each other step. */
    private final Variable stiffness;

    private final Variable[] peaks;

    /** The time since an input may have begun; null where the equations have no inputs of their own. */
    private final @Nullable Variable sinceRestart;

    private boolean followsRates;

    /**
     * Whatever is advanced beyond the states is a cumulative hazard.
     *
     * @param absolute NaN unless the user set one
     * @param restarts whether {@link #restart} has any effect
     */
    public OdeSolver(Code code, int states, Expr relative, double absolute, boolean restarts) {
        this.code = code;
        this.relative = relative;
        this.absolute = absolute;
        suggested = code.variable(Double.MAX_VALUE);
        stiffness = code.variable(0);
        peaks = code.zeros(states);
        sinceRestart = restarts ? code.variable(0) : null;
    }

    /** Where the mask is 1, goes on with small steps. A long one would not see an input that rises from 0 and falls again. */
    public void restart(Expr mask) {
        if (sinceRestart != null) code.set(sinceRestart, mask.select(0, sinceRestart));
    }

    /**
     * Writes solves whose steps follow the system's own rates. A system at rest shows no error, so its steps would grow without
     * bound, and its derivatives, which are not at rest, would be lost.
     */
    public void followingRates(Runnable body) {
        followsRates = true;
        body.run();
        followsRates = false;
    }

    public boolean followsRates() {
        return followsRates;
    }

    /** The explicit method's relative error on x' = -r x is about (r h / 4)^5, for a step h. */
    private Expr accurateRateTimesStep() {
        return relative.power(code.constant(0.2)).times(4).min(MOST_RATE_TIMES_STEP);
    }

    private void limitByRates(Variable[] states, Expr[] slopes, Expr length, Expr rateTimesStep) {
        Expr rate = code.snapshot(Exprs.largest(
                        code.graph(), Exprs.of(states.length, i -> slopes[i].localDerivative(states[i])))
                .held());
        code.set(
                stiffness,
                rate.times(length)
                        .above(MOST_RATE_TIMES_STEP * MOST_LIMITED_STEPS)
                        .select(STIFF_STEPS + 1, stiffness));
        Expr limit = stiffness
                .above(STIFF_STEPS)
                .select(length.times(MOST_IMPLICIT_SHARE), rate.reciprocal().times(rateTimesStep));
        code.set(suggested, limit.below(suggested).select(limit, suggested));
    }

    /** The mask of slots whose states hold something and do not move. Their derivatives may move all the same. */
    private Expr isAtRest(Expr[] states, int[] places, Expr[] slopes, Expr length) {
        Expr stillness = followsRates ? code.constant(NEARLY_STEADY) : relative;
        Expr rests = code.constant(1);
        Expr holds = code.constant(0);
        for (int i = 0; i < states.length && places[i] < peaks.length; i++) {
            rests = rests.and(
                    slopes[i].abs().times(length).atMost(states[i].abs().times(stillness)));
            holds = holds.or(states[i].equalTo(0).not());
        }
        return rests.and(holds);
    }

    /** The greatest size that a state has had. */
    public Expr peak(int state) {
        return peaks[state];
    }

    /** A state's value, or 0 if it is below that by no more than the solver's error. */
    public Expr withoutUndershoot(int state, Expr value) {
        return value.below(0).and(value.above(floor(state).times(-ROUNDING))).select(0, value);
    }

    private Expr floor(int state) {
        return state >= peaks.length
                ? relative.times(HAZARD_SIZE)
                : Double.isNaN(absolute)
                        ? peaks[state].times(relative.times(SHARE_OF_PEAK)).plus(TINY)
                        : code.constant(absolute);
    }

    /** Takes note of some states that were solved otherwise. Each may be off by rounding in the largest. */
    public void notePeaks(int[] places, Expr[] values) {
        Expr largest = Exprs.largest(code.graph(), values).held();
        for (int place : places) {
            if (place < peaks.length) code.set(peaks[place], peaks[place].max(largest));
        }
    }

    /**
     * Advances some states, and stops exactly at the end. The last step carries any derivative of the length.
     *
     * @param places theirs among all the states and hazards
     * @param timeScale of a closed form that drives them, which a long first step would not see rise and fall; may be infinite
     */
    public void advance(
            Variable[] states, int[] places, Slopes slopes, Switches switches, Expr length, Expr timeScale) {
        Expr firstStep = code.snapshot(timeScale.times(FIRST_DRIVEN_STEP));
        Variable elapsed = code.variable(0);
        Variable steps = code.variable(0);
        Variable[] first = code.variables(slopes.apply(states, elapsed));
        // An interval of length 0 takes no step, but its length may have a derivative.
        Expr instant = length.equalTo(0).and(Exprs.allFinite(first));
        code.assign(
                states,
                Exprs.of(states.length, i -> instant.select(states[i].plus(length.times(first[i].held())), states[i])));
        Crossings crossings = new Crossings(code, switches, states, length);
        Expr differentiated = code.derivativeOrder(states).above(0);
        Variable running = code.variable(length.above(0).and(Exprs.allFinite(states)));
        code.whileTrue(running, () -> {
            if (sinceRestart != null)
                code.set(
                        suggested,
                        suggested.min(sinceRestart
                                .times(MOST_OF_TIME_SINCE)
                                .max(length.held().times(FIRST_SHARE))));
            if (!firstStep.is(Double.POSITIVE_INFINITY))
                code.set(suggested, suggested.min(firstStep.max(elapsed.held().times(MOST_GROWTH))));
            Expr rests = code.snapshot(differentiated.and(isAtRest(states, places, first, length)));
            code.where(
                    followsRates ? code.constant(1) : rests,
                    () -> limitByRates(
                            states,
                            slopes.apply(states, elapsed),
                            length.held(),
                            rests.select(accurateRateTimesStep(), MOST_RATE_TIMES_STEP)));
            Expr remaining = length.minus(elapsed);
            Expr last = code.snapshot(remaining.atMost(suggested.times(STRETCH)));
            Expr size = code.snapshot(last.select(remaining, suggested));
            Expr implicit = code.snapshot(stiffness.above(STIFF_STEPS));
            Variable[] next = code.zeros(2 * states.length);
            Variable error = code.variable(0);
            // The explicit results need no mask: the implicit branch overwrites them where it applies.
            code.when(implicit.not().and(running), () -> {
                Trial trial = DormandPrince.step(slopes, states, first, elapsed, size);
                code.assign(next, Exprs.concat(trial.states(), trial.slopes()));
                code.set(error, squaredError(states, places, trial));
                Expr counts = implicit.not().and(error.atMost(code.constant(1))).and(last.not());
                code.set(
                        stiffness,
                        stiffness
                                .plus(counts.times(trial.stiff().select(1, -FORGIVEN)))
                                .max(0));
            });
            code.where(implicit, () -> {
                Trial trial = Rosenbrock.step(code, slopes, states, first, elapsed, size);
                code.assign(next, Exprs.concat(trial.states(), trial.slopes()));
                code.set(error, squaredError(states, places, trial));
            });
            // No step is accurate across a jump that fills an empty state, but a tiny one does no harm.
            Expr tiny = elapsed.held().times(JUMP);
            Expr longest = crossings.longest(Exprs.slice(next, 0, states.length), elapsed.plus(size), size);
            Expr accepted = code.snapshot(error.atMost(code.constant(1))
                    .or(size.atMost(tiny).and(error.isFinite()))
                    .and(longest.equalTo(Double.POSITIVE_INFINITY)));
            Expr[] shift =
                    crossings.finish(accepted, states, elapsed, first, Exprs.slice(next, states.length, states.length));
            // The error goes as the step to the power 4 or 5, and this is its square (Hairer, Norsett and Wanner,
            // II.4).
            Expr growth = error.max(LEAST_ERROR)
                    .log()
                    .times(implicit.select(-0.5 / 4, -0.5 / 5))
                    .exp()
                    .times(SAFETY);
            Expr proposed = size.held().times(growth.above(LEAST_GROWTH).select(growth.min(MOST_GROWTH), LEAST_GROWTH));
            code.set(
                    suggested,
                    accepted.and(last)
                            .select(
                                    proposed.max(suggested.min(size.held().times(REMEMBERED))),
                                    proposed.max(accepted.times(tiny)).min(longest)));
            code.add(steps, code.constant(1));
            Expr finished = code.snapshot(accepted.and(last));
            Expr failed = code.snapshot(finished.not()
                    .and(steps.above(MOST_STEPS)
                            .or(suggested.below(elapsed.times(RESOLUTION).plus(length.times(SHORTEST))))));
            code.set(elapsed, accepted.select(elapsed.plus(size), elapsed));
            if (sinceRestart != null) code.add(sinceRestart, accepted.select(size.held(), 0));
            code.assign(first, Exprs.of(states.length, i -> accepted.select(next[states.length + i], first[i])));
            code.assign(
                    states,
                    Exprs.of(
                            states.length,
                            i -> failed.select(Double.NaN, accepted.select(next[i].plus(shift[i]), states[i]))));
            for (int i = 0; i < places.length; i++) notePeaks(new int[] {places[i]}, new Expr[] {states[i]});
            code.set(running, finished.or(failed).not());
        });
    }

    /** The mean square of the errors over their tolerances. */
    private Expr squaredError(Expr[] before, int[] places, Trial trial) {
        Expr[] scaled = Exprs.of(before.length, i -> {
            Expr size = before[i].abs().plus(trial.states()[i].abs()).times(0.5);
            return trial.errors()[i].over(size.times(relative).plus(floor(places[i])));
        });
        return Exprs.sumOfSquares(code.graph(), scaled)
                .times(1.0 / before.length)
                .held();
    }

    /** start + factor * (the sum of each weight times its stage). */
    static Expr[] combine(Expr[] start, Expr factor, double[] weights, List<Expr[]> stages) {
        return Exprs.of(start.length, i -> {
            Expr sum = factor.graph().constant(0);
            for (int s = 0; s < weights.length; s++) sum = sum.plus(stages.get(s)[i].times(weights[s]));
            return start[i].plus(factor.times(sum));
        });
    }
}
