package org.proxmix.kernel.kinetics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.proxmix.equation.Equations;
import org.proxmix.kernel.Operands;
import org.proxmix.math.Matrices;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;
import org.proxmix.study.Study;
import org.proxmix.timeline.Fields;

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
    /** Whether a dose can take time, as an infusion or in transit. */
    private final boolean lasts;

    private final boolean leaps;
    private final Operands operands;
    /** In NONMEM, a lagged or additional dose takes its F, D and R from the first record after it starts. */
    private final boolean refreshes;

    private final class Train {
        /** When dose 0 starts; the numbers of the next to start and to end; and the number of doses. */
        final Variable origin = code.variable(0);

        final Variable started = code.variable(0);
        final Variable ended = code.variable(0);
        final Variable count = code.variable(0);
        /** The time and the RATE of its record. */
        final Variable recorded = code.variable(0);

        final Variable written = code.variable(0);

        /** What is a constant in every record stays one, and folds away. */
        final Regimen regimen;

        Train(Regimen any) {
            regimen = any.map(value -> value.is(0) ? value : code.variable(0));
        }

        Expr nextStart() {
            return started.below(count)
                    .select(origin.plus(started.times(regimen.interval())), Double.POSITIVE_INFINITY);
        }

        Expr running() {
            return lasts ? started.minus(ended) : code.constant(0);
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

    /** The regimen shows only which of its values are 0 in every record. */
    PendingDoses(Code code, Operands operands, Dynamics dynamics, Regimen any) {
        this.code = code;
        this.dynamics = dynamics;
        lasts = !any.duration().is(0);
        this.operands = operands;
        refreshes = operands.study().followsNonmem() && modifiersChange(operands.study());
        leaps = !refreshes
                && dynamics.isPlainlyLinear()
                && any.passage() == null
                && operands.doses().mostAdditional() > 2 * WORTH_A_LEAP;
        for (int k = 0; k < operands.doses().mostPending(); k++) trains.add(new Train(any));
    }

    private boolean modifiersChange(Study study) {
        Equations equations = study.model().equations();
        Scope scope = dynamics.scope(operands.field(code, Fields.TIME));
        for (String compartment : equations.compartments()) {
            for (Statement.Modifier modifier : Statement.Modifier.values()) {
                Node node = modifier == Statement.Modifier.LAG ? null : equations.modifier(modifier, compartment);
                if (node != null
                        && (equations.usesAmounts(node) || scope.of(node).dependsOnRow())) return true;
            }
        }
        return false;
    }

    /** Sets those of some values that are variables, where the mask is 1. */
    private void replace(Expr[] own, Expr mask, Expr[] values) {
        int[] stored = Matrices.indices(own.length, i -> own[i] instanceof Variable);
        code.assign(
                Arrays.stream(stored).mapToObj(i -> (Variable) own[i]).toArray(Variable[]::new),
                Exprs.of(stored.length, k -> mask.select(values[stored[k]], own[stored[k]])));
    }

    /** Overlapping infusions of one train must stay alike. */
    private void refresh(Train train, Expr starts, Expr now) {
        Regimen old = train.regimen;
        Expr written = operands.field(code, Fields.RATE).is(0) ? code.constant(0) : train.written;
        replace(
                old.flat(),
                starts.and(train.nextStart().above(train.recorded))
                        .and(train.running().not()),
                Regimen.of(
                                operands,
                                dynamics.scope(now),
                                old.into(),
                                old.amount(),
                                written,
                                code.constant(0),
                                old.interval())
                        .flat());
    }

    void clear(Expr mask) {
        code.where(
                mask,
                () -> trains.forEach(train -> code.assign(
                        new Variable[] {train.started, train.ended, train.count}, Exprs.filled(3, code.constant(0)))));
    }

    /**
     * Takes note of a train, of which some infusions may be running already. Without room for it, the compartments
     * become NaN.
     */
    void add(Regimen regimen, Expr firstStart, Expr count, Expr running) {
        Expr[] values = code.snapshot(Exprs.concat(
                new Expr[] {
                    firstStart,
                    code.constant(0),
                    running.negated(),
                    count,
                    operands.field(code, Fields.TIME),
                    operands.field(code, Fields.RATE)
                },
                regimen.flat()));
        Variable waiting = code.variable(1);
        for (Train train : trains) {
            Expr here = code.snapshot(waiting.and(train.isIdle()));
            replace(
                    Exprs.concat(
                            new Expr[] {
                                train.origin, train.started, train.ended, train.count, train.recorded, train.written
                            },
                            train.regimen.flat()),
                    here,
                    values);
            code.set(waiting, waiting.minus(here));
        }
        dynamics.spoil(waiting, Fault.NO_ROOM);
    }

    /** Advances through all that falls due in an interval, its end included. */
    void advance(Expr start, Expr end) {
        Expr[] leapt = leaps ? leap(end) : new Expr[0];
        Variable now = code.variable(start);
        Variable more = code.variable(1);
        code.whileTrue(more, () -> {
            Expr due = now.plus(now.abs().times(SAME_TIME));
            Expr next = code.constant(Double.POSITIVE_INFINITY);
            Expr[] rates = Exprs.filled(dynamics.size(), code.constant(0));
            for (Train train : trains) {
                Expr starts = code.snapshot(train.nextStart().atMost(due));
                if (refreshes) refresh(train, starts, now);
                dynamics.begin(train.regimen, starts, now);
                code.add(train.started, starts);
                if (lasts) code.add(train.ended, train.nextEnd().atMost(due));
                next = next.min(train.nextStart()).min(train.nextEnd());
                rates = Exprs.plus(
                        rates,
                        train.regimen.spread(train.running()
                                .above(0)
                                .select(train.regimen.rate().times(train.running()), 0)));
            }
            Expr soonest = code.snapshot(next);
            Expr target = code.snapshot(soonest.min(end).max(now));
            List<Transit.Doses> inTransit = trains.stream()
                    .flatMap(train -> train
                            .regimen
                            .inTransit(
                                    train.origin.plus(train.started.minus(1).times(train.regimen.interval())),
                                    train.running())
                            .stream())
                    .toList();
            dynamics.advance(code.snapshot(rates), inTransit, now, target.minus(now));
            code.set(now, target);
            code.set(more, soonest.atMost(end.plus(end.abs().times(SAME_TIME))));
        });
        if (leaps) code.assign(dynamics.contents(), Exprs.plus(dynamics.contents(), leapt));
    }

    /** In a linear model, the doses that start and finish within the interval add up as a geometric series. */
    private Expr[] leap(Expr end) {
        Variable[] total = code.zeros(dynamics.size());
        Expr[] nothing = Exprs.filled(dynamics.size(), code.constant(0));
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
