package org.proxmix.kernel.kinetics;

import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.proxmix.data.event.Dose;
import org.proxmix.equation.Compartments;
import org.proxmix.equation.Equations;
import org.proxmix.kernel.Operands;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.timeline.Fields;

/**
 * What one dose record gives, once the model's modifiers have acted: a bolus, an infusion of some rate and duration, or a
 * dose that is in transit for that duration.
 *
 * @param into a mask for each compartment
 * @param amount as the record gives it
 * @param interval 0 for a single dose or a constant infusion
 * @param passage null unless the model has transit compartments; of amount 0 for a dose that goes past them
 */
record Regimen(
        Expr[] into,
        Expr amount,
        Expr bolus,
        Expr rate,
        Expr duration,
        Expr interval,
        Transit.@Nullable Passage passage) {
    /** That of the present record. */
    static Regimen of(Code code, Operands operands, Scope scope, Expr[] into) {
        return of(
                operands,
                scope,
                into,
                operands.field(code, Fields.AMOUNT),
                operands.field(code, Fields.RATE),
                operands.field(code, Fields.DURATION),
                operands.field(code, Fields.INTERVAL));
    }

    /** A constant infusion at the rate 0, whose steady state is the system at rest. */
    static Regimen none(Code code, int compartments) {
        Expr zero = code.constant(0);
        return new Regimen(Exprs.filled(compartments, zero), zero, zero, zero, zero, zero, null);
    }

    /** From a record's amount, rate, duration and interval. With a given rate, bioavailability scales the duration. */
    static Regimen of(
            Operands operands, Scope scope, Expr[] into, Expr given, Expr written, Expr length, Expr interval) {
        Expr amount = given.times(modifier(operands, scope, into, Statement.Modifier.F, 1));

        Expr rate = written.equalTo(Dose.MODELLED_RATE)
                .select(modifier(operands, scope, into, Statement.Modifier.RATE, 0), written);
        Expr byRate = written.above(0).or(written.equalTo(Dose.MODELLED_RATE));
        Expr duration = byRate.select(
                amount.over(rate),
                written.equalTo(Dose.MODELLED_DURATION)
                        .select(modifier(operands, scope, into, Statement.Modifier.DUR, 0), length));
        Expr infused = duration.above(0);
        Expr bolus = infused.select(0, amount);
        // Without any infusion in the data, the constants let all that handles them fold away.
        rate = byRate.select(rate, infused.select(amount.over(duration), 0));
        Compartments kinetics = operands.study().model().equations().kinetics();
        Transit.Passage passage = null;
        if (kinetics != null && kinetics.hasTransit() && !into[0].is(0)) {
            passage = Transit.Passage.of(into[0].select(amount, 0), kinetics, scope);
            bolus = into[0].select(0, bolus);
            duration = into[0].select(
                    passage.shape().above(0).and(passage.rate().above(0)).select(passage.span(), Double.NaN), duration);
        }
        return new Regimen(into, given, bolus, rate, duration, interval, passage);
    }

    static Expr modifier(Operands operands, Scope scope, Expr[] into, Statement.Modifier modifier, double usual) {
        Equations equations = operands.study().model().equations();
        Expr value = into[0].graph().constant(usual);
        for (int c = 0; c < into.length; c++) {
            Node node = equations.modifier(modifier, equations.compartments().get(c));
            if (node != null) value = into[c].select(scope.of(node), value);
        }
        return value;
    }

    /** With each value replaced, in the order of {@link #flat}. */
    Regimen map(UnaryOperator<Expr> change) {
        Expr[] flat = flat();
        Expr[] values = Exprs.of(flat.length, i -> change.apply(flat[i]));
        int at = into.length;
        return new Regimen(
                Exprs.slice(values, 0, at),
                values[at],
                values[at + 1],
                values[at + 2],
                values[at + 3],
                values[at + 4],
                passage == null ? null : Transit.Passage.of(Exprs.slice(values, at + 5, Transit.Passage.LENGTH)));
    }

    Regimen withRate(Expr other) {
        return new Regimen(into, amount, bolus, other, duration, interval, passage);
    }

    /** The same doses, at the same times, where the mask is 1; and doses of nothing elsewhere. */
    Regimen masked(Expr mask) {
        return new Regimen(Exprs.masked(mask, into), amount, bolus, rate, duration, interval, passage);
    }

    /** The mask of slots in which a dose's duration is negative or not finite. */
    Expr isUntimely() {
        return duration.below(0).or(duration.isFinite().not());
    }

    Expr[] flat() {
        return Exprs.concat(
                into,
                new Expr[] {amount, bolus, rate, duration, interval},
                passage == null ? new Expr[0] : passage.flat());
    }

    Expr[] spread(Expr value) {
        return Exprs.of(into.length, c -> into[c].select(value, 0));
    }

    /** So many of its doses as being in transit, if it has any such; the latest began at the given time. */
    List<Transit.Doses> inTransit(Expr latest, Expr count) {
        return passage == null
                ? List.of()
                : List.of(new Transit.Doses(passage, latest, interval, into[0].select(count, 0)));
    }
}
