package org.proxmix.kernel;

import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.proxmix.language.Compartments;
import org.proxmix.language.Equations;
import org.proxmix.language.Node;
import org.proxmix.model.Timeline;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** Steps one slot's compartments through its timeline. */
final class Trajectory {
    private final Code code;
    private final Workspace workspace;
    private final Expr[] transformed;
    private final List<String> compartments;
    private final @Nullable LinearKinetics kinetics;
    /** Whether the modes differ from row to row, so that amounts, not modes, must be carried between rows. */
    private final boolean changingModes;

    /** The parameters are on their transformed scales. */
    Trajectory(Code code, Workspace workspace, Expr[] transformed) {
        this.code = code;
        this.workspace = workspace;
        this.transformed = transformed;
        Equations equations = workspace.study().model().equations();
        compartments = equations.compartments();
        Compartments structure = equations.kinetics();
        Scope constants = scope(new Expr[0]);
        kinetics = structure == null
                ? null
                : new LinearKinetics(structure, name -> constants.of(structure.argument(name)));
        changingModes = structure != null
                && structure.arguments().values().stream()
                        .anyMatch(argument -> constants.of(argument).dependsOnRow());
    }

    /** Calls the visitor once, to write what happens at the end of every step. */
    void walk(Consumer<Scope> visitor) {
        Variable[] carried = code.zeros(compartments.size());
        code.eachRow(() -> {
            Expr[] state = carried;
            if (kinetics != null) {
                Expr[] boluses = Exprs.of(carried.length, c -> workspace.field(code, Timeline.bolus(c)));
                Expr[] rates = Exprs.of(carried.length, c -> workspace.field(code, Timeline.rate(c)));
                Expr[] dosed = changingModes
                        ? kinetics.state(Exprs.plus(carried, boluses))
                        : Exprs.plus(carried, kinetics.state(boluses));
                Expr[] next = kinetics.advance(code, dosed, rates, workspace.field(code, Timeline.LENGTH));
                code.assign(carried, changingModes ? kinetics.amounts(next) : next);
                if (changingModes) state = kinetics.state(carried);
            }
            visitor.accept(scope(state));
        });
    }

    private Scope scope(Expr[] state) {
        return new Scope(code, workspace, transformed, workspace.field(code, Timeline.TIME), node -> {
            LinearKinetics solved = Objects.requireNonNull(kinetics);
            return node instanceof Node.Name name
                    ? solved.amounts(state)[compartments.indexOf(name.name())]
                    : solved.concentration(state);
        });
    }
}
