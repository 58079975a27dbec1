package org.proxmix.kernel.kinetics;

import java.util.List;
import java.util.Map;
import org.proxmix.equation.Equations;
import org.proxmix.kernel.Operands;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;
import org.proxmix.timeline.Fields;

/**
 * Takes one slot to a record through the stops before it: its model times, and the entries of its lagged and additional doses. As
 * PREDPP does with $PK (NONMEM Users Guide VI, III.B.2 and III.F.9), it runs the equations for the next stop, advances to that stop
 * under their values, and only then gives the dose and moves any model time that they changed. At one time, the model times come
 * first in their order, then the doses, and then the record.
 */
final class Stops {
    /** A model time that is moved on more often than this before one record is taken to be moved without end. */
    private static final int MOST = 100_000;

    private final Code code;
    private final Operands operands;
    private final Equations equations;
    private final Dynamics dynamics;
    private final PendingDoses doses;
    private final List<String> numbers;
    private final List<String> items;

    /** The model times in force, which are infinite until the first record has set them, and the masks of those that are past. */
    private final Variable[] times;

    private final Variable[] past;

    /** The mask of slots whose jumps are still to be made. A record's advance may take several steps. */
    private final Variable opening;

    Stops(Code code, Operands operands, Dynamics dynamics, PendingDoses doses) {
        this.code = code;
        this.operands = operands;
        this.dynamics = dynamics;
        this.doses = doses;
        equations = operands.study().model().equations();
        numbers = List.copyOf(equations.modelTimes().keySet());
        items = List.copyOf(equations.all(Statement.Kind.DOSE_ITEM).keySet());
        times = code.variables(Exprs.filled(numbers.size(), code.constant(Double.POSITIVE_INFINITY)));
        past = code.zeros(numbers.size());
        opening = code.variable(1);
    }

    /** Forgets the model times and the doses where the mask is 1, so that nothing stops before a reset. */
    void reset(Expr mask) {
        doses.clear(mask);
        code.where(mask, () -> {
            code.assign(times, Exprs.filled(times.length, code.constant(Double.POSITIVE_INFINITY)));
            code.assign(past, Exprs.filled(past.length, code.constant(0)));
        });
    }

    /** Advances over one step. A step that ends before its record runs under the stop that comes next. */
    void advance(Expr start, Expr end) {
        List<Train> trains = doses.trains();
        doses.start(start, k -> trains.get(k).startsLater().not());
        Variable now = code.variable(start);
        Variable count = code.variable(0);
        Variable more = code.variable(1);
        code.whileTrue(more, () -> {
            // The stops are numbered from 1: the model times, and then the trains. The record is 0.
            Variable time = code.variable(Double.POSITIVE_INFINITY);
            Variable chosen = code.variable(0);
            Expr horizon = PendingDoses.dueBy(operands.field(code, Fields.RECORD_TIME));
            for (int k = 0; k < times.length + trains.size(); k++) {
                Expr own = k < times.length
                        ? past[k].select(Double.POSITIVE_INFINITY, times[k])
                        : trains.get(k - times.length).nextStart();
                Expr sooner = own.atMost(horizon).and(PendingDoses.dueBy(own).below(time));
                code.assign(
                        new Variable[] {time, chosen},
                        new Expr[] {sooner.select(own, time), sooner.select(k + 1, chosen)});
            }
            dynamics.memory().headFor(fact -> value(fact, chosen, time));
            jump(now);
            Expr target = code.snapshot(PendingDoses.reached(now, time, end));
            doses.flow(now, target);
            code.set(now, target);
            code.set(more, time.atMost(PendingDoses.dueBy(end)));
            code.where(more, () -> {
                doses.start(now, k -> chosen.equalTo(times.length + k + 1));
                code.assign(past, Exprs.of(past.length, k -> past[k].or(chosen.equalTo(k + 1))));
                finish(now);
                code.add(count, chosen.atMost(code.constant(times.length)));
            });
            dynamics.spoil(count.above(MOST), Fault.BAD_STOP);
            code.set(more, more.and(count.above(MOST).not()));
        });
    }

    private Expr value(Node.Stop fact, Expr chosen, Expr time) {
        return switch (fact.fact()) {
            case TIME -> chosen.select(time, 0);
            case IS_DOSE -> chosen.above(times.length);
            case MODEL_TIME -> {
                Expr number = code.constant(0);
                for (int k = 0; k < times.length; k++)
                    number = chosen.equalTo(k + 1).select(Integer.parseInt(numbers.get(k)), number);
                yield number;
            }
            case IS_PAST -> past[numbers.indexOf(fact.name())];
            case DOSE_ITEM -> {
                Expr item = code.constant(0);
                for (int k = 0; k < doses.trains().size(); k++)
                    item = chosen.equalTo(times.length + k + 1)
                            .select(doses.trains().get(k).items()[items.indexOf(fact.name())], item);
                yield item;
            }
        };
    }

    private void jump(Expr now) {
        Map<String, Node> jumps = equations.all(Statement.Kind.JUMP);
        if (jumps.isEmpty()) return;
        Scope scope = dynamics.scope(now);
        dynamics.dose(equations.compartments().stream()
                .map(name -> opening.select(scope.of(jumps.getOrDefault(name, new Node.Literal(0))), 0))
                .toArray(Expr[]::new));
        code.set(opening, 0);
    }

    /** Ends a stop or a record: keeps the carried values, and puts the model times that were changed in force. */
    void finish(Expr now) {
        Scope scope = dynamics.scope(now);
        Expr[] moved = code.snapshot(
                equations.modelTimes().values().stream().map(scope::of).toArray(Expr[]::new));
        dynamics.memory().carry(scope);
        for (int k = 0; k < times.length; k++) {
            dynamics.spoil(moved[k].equalTo(moved[k]).not(), Fault.BAD_STOP);
            code.set(past[k], moved[k].equalTo(times[k]).select(past[k], moved[k].atMost(PendingDoses.dueBy(now))));
        }
        code.assign(times, moved);
        code.set(opening, 1);
    }
}
