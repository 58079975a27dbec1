package org.proxmix.kernel.kinetics;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.proxmix.kernel.Operands;
import org.proxmix.model.Statement;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;
import org.proxmix.timeline.DoseRecords;
import org.proxmix.timeline.Fields;

/** The dose records of one slot that have not finished, each as a {@link Train}, and the advance through their starts and ends. */
final class PendingDoses {
    /** Times this close, relatively, are the same: 3 * 0.1 falls due at 0.3. */
    private static final double SAME_TIME = 1e-12;
    /** Fewer doses than this in a step are given one by one. */
    private static final int WORTH_A_LEAP = 4;

    private final Code code;
    private final Operands operands;
    private final DoseRecords records;
    private final Dynamics dynamics;
    private final List<Train> trains = new ArrayList<>();

    /**
     * Holds a train's running infusions on their way to a place of their own, when its next dose may differ from them. It is null
     * where a train's doses are all alike.
     */
    private final @Nullable Train spill;

    private final boolean leaps;

    /** Whether starts and ends at one time are taken one by one, so that the instant between them carries its derivative. */
    private final boolean oneByOne;

    /**
     * Makes room for the trains.
     *
     * @param pattern a regimen that shows which of its values are 0 in every record
     * @param items how many values each dose keeps of its record
     */
    PendingDoses(Code code, Operands operands, Dynamics dynamics, Regimen pattern, int items) {
        this.code = code;
        this.operands = operands;
        this.dynamics = dynamics;
        records = operands.doses();
        leaps = !records.areRefreshed()
                && dynamics.isPlainlyLinear()
                && pattern.passage() == null
                && records.mostAdditional() > 2 * WORTH_A_LEAP;
        oneByOne = records.areRefreshed() || operands.study().model().hasMovableEvents();
        Expr written = operands.field(code, Fields.RATE);
        for (int k = 0; k < records.mostPending(); k++) trains.add(Train.place(code, pattern, written, items));
        spill = records.areRefreshed()
                        && !pattern.duration().is(0)
                        && !pattern.interval().is(0)
                ? Train.place(code, pattern, written, items)
                : null;
    }

    /** The latest time that counts as the given one. */
    static Expr dueBy(Expr time) {
        return time.plus(time.abs().times(SAME_TIME));
    }

    /** The time that an advance from now reaches: that of the next event if it is due by the end, and else the end. */
    static Expr reached(Expr now, Expr event, Expr end) {
        return event.min(end).max(now).movingWith(event.atMost(dueBy(end)).select(event, end));
    }

    List<Train> trains() {
        return trains;
    }

    /** Ends every train, where the mask is 1. */
    void clear(Expr mask) {
        code.where(mask, () -> trains.forEach(train -> end(train, code.constant(1))));
    }

    /** Ends the trains into each compartment whose direction is -1, since it is being turned off. */
    void endInto(Expr[] directions) {
        Expr[] off = Exprs.of(directions.length, c -> directions[c].below(0));
        code.where(
                Exprs.largest(code.graph(), off),
                () -> trains.forEach(
                        train -> end(train, Exprs.dot(train.regimen().into(), off))));
    }

    private void end(Train train, Expr mask) {
        Expr zero = code.constant(0);
        train.replace(code, mask, train.at(zero, zero, zero));
    }

    /** Puts a train in the first idle place, where the mask is 1. Without room for it, the compartments become NaN. */
    void add(Train added, Expr mask) {
        Variable waiting = code.variable(mask);
        for (Train train : trains) {
            Expr here = code.snapshot(waiting.and(train.isIdle()));
            train.replace(code, here, added);
            code.set(waiting, waiting.minus(here));
        }
        dynamics.spoil(waiting, Fault.NO_ROOM);
    }

    /** Starts the next dose of each train for whose number the function gives the mask 1. At most one of them may be a later dose. */
    void start(Expr now, IntFunction<Expr> masks) {
        for (int k = 0; k < trains.size(); k++) {
            Train train = trains.get(k);
            Expr starts = code.snapshot(masks.apply(k));
            if (records.areRefreshed()) refresh(train, starts, now);
            dynamics.begin(train.regimen(), starts, now);
            code.add((Variable) train.started(), starts);
        }
        Train spilt = spill;
        if (spilt == null) return;
        code.where(spilt.isIdle().not(), () -> {
            add(spilt, code.constant(1));
            end(spilt, code.constant(1));
        });
    }

    /** In NONMEM, a lagged or additional dose takes its bioavailability, duration and rate from the call of $PK in force as it starts. */
    private void refresh(Train train, Expr starts, Expr now) {
        Regimen old = train.regimen();
        Expr later = code.snapshot(starts.and(train.startsLater()));
        if (spill != null)
            spill.replace(
                    code,
                    later.and(train.running().above(0)),
                    train.at(train.started(), train.ended(), train.started()));
        Regimen present = Regimen.of(
                operands,
                dynamics.scope(now),
                old.into(),
                old.amount(),
                train.written(),
                code.constant(0),
                old.interval());
        train.replace(code, later, train.goingOnWith(present));
        dynamics.spoil(later.and(train.regimen().isUntimely()), Fault.BAD_TIMING);
    }

    /** In NONMEM, a modelled rate acts continuously: each interval takes it from the call of $PK for its end. */
    private void followRates(Expr now, Expr lasts) {
        for (Train train : trains) {
            Expr rate = code.snapshot(Regimen.modifier(
                    operands, dynamics.scope(now), train.regimen().into(), Statement.Modifier.RATE, 0));
            Expr infuses = code.snapshot(
                    lasts.and(train.hasModelledRate()).and(train.running().above(0)));
            train.replace(code, infuses.and(rate.above(0)), train.goingOnAt(rate, now));
            dynamics.spoil(infuses.and(rate.above(0).not()), Fault.BAD_TIMING);
        }
    }

    /** Advances through all that falls due in an interval, its end included. */
    void advance(Expr start, Expr end) {
        Expr[] leapt = leaps ? leap(end) : new Expr[0];
        advance(start, end, trains);
        if (leaps) code.assign(dynamics.contents(), Exprs.plus(dynamics.contents(), leapt));
    }

    /** Advances through the ends of the running infusions in an interval, and starts no dose. */
    void flow(Expr start, Expr end) {
        advance(start, end, List.of());
    }

    /** The trains that start doses are all or none. */
    private void advance(Expr start, Expr end, List<Train> starting) {
        Variable now = code.variable(start);
        // The event that the last round reached, from 1: the end of each train's infusion, and then each train's start.
        Variable arrived = code.variable(0);
        Variable more = code.variable(1);
        code.whileTrue(more, () -> {
            Expr due = dueBy(now);
            if (!starting.isEmpty())
                start(
                        now,
                        k -> oneByOne
                                ? arrived.equalTo(trains.size() + k + 1)
                                        .or(trains.get(k).startsLater().not())
                                : trains.get(k).nextStart().atMost(due));
            for (int k = 0; k < trains.size(); k++) {
                Train train = trains.get(k);
                if (!train.lasts()) continue;
                Expr isBolus = train.regimen()
                        .duration()
                        .equalTo(0)
                        .and(train.running().above(0));
                code.add(
                        (Variable) train.ended(),
                        oneByOne
                                ? arrived.equalTo(k + 1).or(isBolus)
                                : train.nextEnd().atMost(due));
            }
            if (records.ratesChange()) followRates(now, end.above(due));
            Expr next = code.constant(Double.POSITIVE_INFINITY);
            Expr which = code.constant(0);
            for (int k = 0; k < trains.size() + starting.size(); k++) {
                Expr time = k < trains.size()
                        ? trains.get(k).nextEnd()
                        : starting.get(k - trains.size()).nextStart();
                if (time.isConstant()) continue;
                which = time.below(next).select(k + 1, which);
                next = next.min(time);
            }
            Expr[] rates = Exprs.filled(dynamics.size(), code.constant(0));
            List<Transit.Doses> inTransit = new ArrayList<>();
            for (Train train : trains) {
                rates = Exprs.plus(rates, train.rates());
                inTransit.addAll(train.inTransit());
            }
            Expr soonest = code.snapshot(next);
            code.set(arrived, which);
            Expr target = code.snapshot(
                    oneByOne ? reached(now, soonest, end) : soonest.min(end).max(now));
            dynamics.advance(code.snapshot(rates), inTransit, now, target.minus(now));
            code.set(now, target);
            code.set(more, soonest.atMost(dueBy(end)));
        });
    }

    /** In a linear model, the doses that start and finish within the interval add up as a geometric series. */
    private Expr[] leap(Expr end) {
        Variable[] total = code.zeros(dynamics.size());
        Expr[] nothing = Exprs.filled(dynamics.size(), code.constant(0));
        for (Train train : trains) {
            Regimen regimen = train.regimen();
            Expr firstEnd = train.nextStart().plus(regimen.duration());
            Expr count = code.snapshot(end.minus(firstEnd)
                    .over(regimen.interval())
                    .floor()
                    .min(train.count().minus(train.started())));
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
                Expr next = train.started().plus(count);
                train.replace(code, code.constant(1), train.at(next, next, train.count()));
            });
        }
        return total;
    }
}
