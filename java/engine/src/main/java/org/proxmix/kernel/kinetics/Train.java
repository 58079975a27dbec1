package org.proxmix.kernel.kinetics;

import java.util.Arrays;
import java.util.List;
import org.proxmix.data.event.Dose;
import org.proxmix.math.Matrices;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/**
 * The equal doses of one record, numbered from 0. Two cursors say which starts next and which ends next, so that any number of its
 * infusions may overlap. A train is a value; a {@link #place} for one has variables in it, which {@link #replace} sets.
 *
 * @param origin when dose 0 starts
 * @param started the number of the next dose to start
 * @param ended the number of the next infusion to end; negative for those that a steady state left running
 * @param finish when dose 0 ends, or would have at the present rate
 * @param spacing the time between the ends of two doses, which is the interval unless the rate has changed
 * @param recorded the time of its record
 * @param written the RATE of its record
 * @param items the values of the model's dose items on its record
 */
record Train(
        Expr origin,
        Expr started,
        Expr ended,
        Expr count,
        Expr finish,
        Expr spacing,
        Expr recorded,
        Expr written,
        Expr[] items,
        Regimen regimen) {
    private static final int SCALARS = 8;

    /** An idle train of variables. What is 0 in the pattern, and so in every record, stays a constant and folds away. */
    static Train place(Code code, Regimen pattern, Expr written, int items) {
        Expr[] own = Exprs.of(SCALARS - 1, i -> code.variable(0));
        return new Train(
                own[0],
                own[1],
                own[2],
                own[3],
                own[4],
                own[5],
                own[6],
                written.is(0) ? written : code.variable(0),
                Exprs.of(items, i -> code.variable(0)),
                pattern.map(value -> value.is(0) ? value : code.variable(0)));
    }

    private Expr[] flat() {
        return Exprs.concat(
                new Expr[] {origin, started, ended, count, finish, spacing, recorded, written}, items, regimen.flat());
    }

    /** Makes this place hold another train, where the mask is 1. */
    void replace(Code code, Expr mask, Train other) {
        Expr[] own = flat();
        Expr[] values = other.flat();
        int[] stored = Matrices.indices(own.length, i -> own[i] instanceof Variable);
        code.assign(
                Arrays.stream(stored).mapToObj(i -> (Variable) own[i]).toArray(Variable[]::new),
                Exprs.of(stored.length, k -> mask.select(values[stored[k]], own[stored[k]])));
    }

    /** The same train with other cursors and another number of doses. */
    Train at(Expr nextToStart, Expr nextToEnd, Expr doses) {
        return new Train(origin, nextToStart, nextToEnd, doses, finish, spacing, recorded, written, items, regimen);
    }

    /** The same train, whose next dose starts under another regimen. None of the earlier ones is running in it. */
    Train goingOnWith(Regimen other) {
        return new Train(
                origin,
                started,
                started,
                count,
                origin.plus(other.duration()),
                other.interval(),
                recorded,
                written,
                items,
                other);
    }

    /** The same train, whose infusions deliver from now on at another rate what they have left. */
    Train goingOnAt(Expr rate, Expr now) {
        Expr stretch = regimen.rate().over(rate);
        return new Train(
                origin,
                started,
                ended,
                count,
                now.plus(finish.minus(now).times(stretch)),
                spacing.times(stretch),
                recorded,
                written,
                items,
                regimen.withRate(rate));
    }

    Expr hasModelledRate() {
        return written.equalTo(Dose.MODELLED_RATE);
    }

    /** When the next dose starts; infinite if none is left. */
    Expr nextStart() {
        return started.below(count).select(origin.plus(started.times(regimen.interval())), Double.POSITIVE_INFINITY);
    }

    /** Whether the next dose is a lagged or an additional one, and so starts after its record. */
    Expr startsLater() {
        return nextStart().above(recorded);
    }

    /** Whether a dose can take time, as an infusion or in transit. */
    boolean lasts() {
        return !regimen.duration().is(0);
    }

    /** How many of its doses are being infused, or are in transit. */
    Expr running() {
        return lasts() ? started.minus(ended) : regimen.duration();
    }

    /** When the next running dose ends; infinite if none is running. */
    Expr nextEnd() {
        return running().above(0).select(finish.plus(ended.times(spacing)), Double.POSITIVE_INFINITY);
    }

    Expr isIdle() {
        return started.below(count).or(running().above(0)).not();
    }

    /** The infusion rate into each compartment. */
    Expr[] rates() {
        return regimen.spread(running().above(0).select(regimen.rate().times(running()), 0));
    }

    List<Transit.Doses> inTransit() {
        return regimen.inTransit(origin.plus(started.minus(1).times(regimen.interval())), running());
    }
}
