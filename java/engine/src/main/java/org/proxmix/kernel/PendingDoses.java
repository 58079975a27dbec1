package org.proxmix.kernel;

import java.util.ArrayList;
import java.util.List;
import org.proxmix.model.Fields;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/**
 * The dose records of one slot that have not finished. A record is a train of equal doses, and two cursors say which
 * starts next and which ends next, so that any number of its infusions may overlap.
 */
final class PendingDoses {
    /** Times this close, relatively, are the same: 3 * 0.1 falls due at 0.3. */
    private static final double SAME_TIME = 1e-12;
    /** Fewer doses than this in a step are given one by one. */
    private static final int WORTH_A_LEAP = 4;

    private final Code code;
    private final Dynamics dynamics;
    private final List<Train> trains = new ArrayList<>();
    private final boolean[] dosed;
    private final boolean infuses;
    private final boolean leaps;

    private final class Train {
        final Variable[] values = code.zeros(8 + dosed.length);
        /** When dose 0 starts; the numbers of the next to start and to end; and the number of doses. */
        final Variable origin = values[0];

        final Variable started = values[1];
        final Variable ended = values[2];
        final Variable count = values[3];
        final Regimen regimen = new Regimen(
                Exprs.of(dosed.length, c -> dosed[c] ? values[8 + c] : code.constant(0)),
                values[4],
                infuses ? values[5] : code.constant(0),
                infuses ? values[6] : code.constant(0),
                values[7]);

        Expr nextStart() {
            return started.below(count)
                    .select(origin.plus(started.times(regimen.interval())), Double.POSITIVE_INFINITY);
        }

        Expr running() {
            return infuses ? started.minus(ended) : code.constant(0);
        }

        Expr nextEnd() {
            return running()
                    .above(0)
                    .select(
                            origin.plus(ended.times(regimen.interval())).plus(regimen.duration()),
                            Double.POSITIVE_INFINITY);
        }

        Expr isIdle() {
            return started.below(count).or(running().above(0)).not();
        }
    }

    PendingDoses(Code code, Workspace workspace, Dynamics dynamics) {
        this.code = code;
        this.dynamics = dynamics;
        dosed = new boolean[dynamics.size()];
        for (int c = 0; c < dosed.length; c++)
            dosed[c] = !workspace.field(code, Fields.dosed(c)).is(0);
        infuses = !workspace.field(code, Fields.RATE).is(0)
                || !workspace.field(code, Fields.DURATION).is(0);
        leaps = dynamics.isLinear()
                && !dynamics.integratesHazards()
                && workspace.doses().mostAdditional() > 2 * WORTH_A_LEAP;
        for (int k = 0; k < workspace.doses().mostPending(); k++) trains.add(new Train());
    }

    void clear(Expr mask) {
        code.where(
                mask,
                () -> trains.forEach(train -> code.assign(
                        new Variable[] {train.started, train.ended, train.count}, Exprs.filled(3, code.constant(0)))));
    }

    /**
     * Takes note of a train, of which some infusions may be running already. Without room for it, or with a start that is
     * in the past, the compartments become NaN.
     */
    void add(Regimen regimen, Expr time, Expr firstStart, Expr count, Expr running) {
        Expr[] values = code.snapshot(Exprs.concat(
                new Expr[] {
                    firstStart,
                    code.constant(0),
                    running.negated(),
                    count,
                    regimen.bolus(),
                    regimen.rate(),
                    regimen.duration(),
                    regimen.interval()
                },
                regimen.into()));
        Variable waiting = code.variable(1);
        for (Train train : trains) {
            Expr here = code.snapshot(waiting.and(train.isIdle()));
            code.assign(train.values, Exprs.select(here, values, train.values));
            code.set(waiting, waiting.minus(here));
        }
        dynamics.spoil(waiting.or(time.atMost(firstStart).not())
                .or(regimen.duration().isFinite().not()));
    }

    /** Advances through all that falls due in an interval, its end included. */
    void advance(Expr start, Expr end) {
        Expr[] leapt = leaps ? leap(end) : new Expr[0];
        Variable now = code.variable(start);
        Variable more = code.variable(1);
        code.whileTrue(more, () -> {
            Expr due = now.plus(now.abs().times(SAME_TIME));
            Expr next = code.constant(Double.POSITIVE_INFINITY);
            Expr[] rates = Exprs.filled(dosed.length, code.constant(0));
            for (Train train : trains) {
                Expr starts = code.snapshot(train.nextStart().atMost(due));
                dynamics.dose(train.regimen.spread(starts.select(train.regimen.bolus(), 0)));
                code.add(train.started, starts);
                if (infuses) code.add(train.ended, train.nextEnd().atMost(due));
                next = next.min(train.nextStart()).min(train.nextEnd());
                rates = Exprs.plus(
                        rates,
                        train.regimen.spread(train.running()
                                .above(0)
                                .select(train.regimen.rate().times(train.running()), 0)));
            }
            Expr soonest = code.snapshot(next);
            Expr target = code.snapshot(soonest.min(end).max(now));
            dynamics.advance(code.snapshot(rates), now, target.minus(now));
            code.set(now, target);
            code.set(more, soonest.atMost(end.plus(end.abs().times(SAME_TIME))));
        });
        if (leaps) code.assign(dynamics.contents(), Exprs.plus(dynamics.contents(), leapt));
    }

    /** In a linear model, the doses that start and finish within the interval add up as a geometric series. */
    private Expr[] leap(Expr end) {
        Variable[] total = code.zeros(dosed.length);
        Expr[] nothing = Exprs.filled(dosed.length, code.constant(0));
        for (Train train : trains) {
            Regimen regimen = train.regimen;
            Expr firstEnd = train.nextStart().plus(regimen.duration());
            Expr count = code.snapshot(
                    end.minus(firstEnd).over(regimen.interval()).floor().min(train.count.minus(train.started)));
            code.where(count.above(WORTH_A_LEAP).and(train.running().equalTo(0)), () -> {
                Expr[] one = dynamics.evolved(
                        dynamics.contentsOf(regimen.spread(regimen.bolus())),
                        regimen.spread(regimen.rate()),
                        regimen.duration());
                Expr[] all = dynamics.accumulated(one, regimen.interval(), count);
                code.assign(
                        total,
                        Exprs.plus(
                                total,
                                dynamics.evolved(
                                        all,
                                        nothing,
                                        end.minus(firstEnd).minus(count.minus(1).times(regimen.interval())))));
                code.assign(new Variable[] {train.started, train.ended}, Exprs.filled(2, train.started.plus(count)));
            });
        }
        return total;
    }
}
