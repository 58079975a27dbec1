package org.proxmix.kernel;

import org.proxmix.data.Dose;
import org.proxmix.language.Equations;
import org.proxmix.language.Node;
import org.proxmix.model.Fields;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;

/**
 * What one dose record gives, once the model's modifiers have acted: a bolus, or an infusion of some rate and duration.
 *
 * @param into a mask for each compartment
 * @param interval 0 for a single dose or a constant infusion
 */
record Regimen(Expr[] into, Expr bolus, Expr rate, Expr duration, Expr interval) {
    /** With a given rate, bioavailability scales the duration. */
    static Regimen of(Code code, Workspace workspace, Scope scope, Expr[] into) {
        Expr amount =
                workspace.field(code, Fields.AMOUNT).times(modifier(workspace, scope, into, Equations.Modifier.F, 1));
        Expr written = workspace.field(code, Fields.RATE);
        Expr rate = written.equalTo(Dose.MODELLED_RATE)
                .select(modifier(workspace, scope, into, Equations.Modifier.RATE, 0), written);
        Expr byRate = written.above(0).or(written.equalTo(Dose.MODELLED_RATE));
        Expr duration = byRate.select(
                amount.over(rate),
                written.equalTo(Dose.MODELLED_DURATION)
                        .select(
                                modifier(workspace, scope, into, Equations.Modifier.DUR, 0),
                                workspace.field(code, Fields.DURATION)));
        Expr infused = duration.above(0);
        Expr bolus = infused.select(0, duration.equalTo(0).select(amount, Double.NaN));
        Expr[] values =
                code.snapshot(new Expr[] {bolus, byRate.select(rate, infused.select(amount.over(duration), 0)), duration
                });
        // Without any infusion in the data, the constants let all that handles them fold away.
        return duration.is(0)
                ? new Regimen(into, values[0], duration, duration, workspace.field(code, Fields.INTERVAL))
                : new Regimen(into, values[0], values[1], values[2], workspace.field(code, Fields.INTERVAL));
    }

    static Expr modifier(Workspace workspace, Scope scope, Expr[] into, Equations.Modifier modifier, double usual) {
        Equations equations = workspace.study().model().equations();
        Expr value = into[0].graph().constant(usual);
        for (int c = 0; c < into.length; c++) {
            Node node = equations.modifier(modifier, equations.compartments().get(c));
            if (node != null) value = into[c].select(scope.of(node), value);
        }
        return value;
    }

    Expr[] spread(Expr value) {
        return Exprs.of(into.length, c -> into[c].select(value, 0));
    }
}
