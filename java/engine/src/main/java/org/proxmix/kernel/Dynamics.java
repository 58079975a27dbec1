package org.proxmix.kernel;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.proxmix.language.Compartments;
import org.proxmix.language.Equations;
import org.proxmix.language.ModelFile;
import org.proxmix.language.Node;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** One slot's compartments: those of {@code pk(...)} in closed form, and the states, which they may drive. */
final class Dynamics {
    private final Code code;
    private final Workspace workspace;
    private final Equations equations;
    private final Expr[] transformed;
    private final List<String> compartments;
    private final @Nullable LinearKinetics kinetics;
    /** Whether the modes differ from row to row, so that amounts, not modes, must be carried between rows. */
    private final boolean changingModes;

    private final Variable[] linear;
    private final Variable[] states;
    private final OdeSolver solver;

    /** The parameters are on their transformed scales. */
    Dynamics(Code code, Workspace workspace, Expr[] transformed) {
        this.code = code;
        this.workspace = workspace;
        this.transformed = transformed;
        ModelFile model = workspace.study().model();
        equations = model.equations();
        compartments = equations.compartments();
        Compartments structure = equations.kinetics();
        Scope constants = scope(new Expr[0], new Expr[0], code.constant(0));
        kinetics = structure == null
                ? null
                : new LinearKinetics(structure, name -> constants.of(structure.argument(name)));
        changingModes = structure != null
                && structure.arguments().values().stream()
                        .anyMatch(argument -> constants.of(argument).dependsOnRow());
        linear = code.zeros(compartments.size() - equations.states().size());
        states = code.zeros(equations.states().size());
        solver = new OdeSolver(
                code,
                states.length,
                workspace.looseness(code).times(model.tolerances().relative()),
                model.tolerances().absolute());
    }

    int size() {
        return compartments.size();
    }

    /** Empties the compartments and gives the states their starts, where the mask is 1. */
    void restart(Expr mask) {
        Scope scope = scope(linear, states, code.constant(0));
        code.where(mask, () -> {
            code.assign(linear, Exprs.filled(linear.length, code.constant(0)));
            code.assign(
                    states,
                    Exprs.of(
                            states.length,
                            i -> scope.of(equations.start(equations.states().get(i)))));
        });
    }

    /** Adds an amount to each compartment. */
    void dose(Expr[] amounts) {
        Expr[] own = Arrays.copyOf(amounts, linear.length);
        code.assign(linear, Exprs.plus(linear, kinetics == null || changingModes ? own : kinetics.state(own)));
        code.assign(states, Exprs.plus(states, Arrays.copyOfRange(amounts, linear.length, amounts.length)));
    }

    /** Moves on from a time, under a constant infusion rate into each compartment. */
    void advance(Expr[] rates, Expr start, Expr length) {
        Expr[] linearRates = Arrays.copyOf(rates, linear.length);
        if (states.length > 0) {
            solver.advance(
                    states,
                    (at, elapsed) -> {
                        Scope scope = scope(
                                kinetics == null
                                        ? linear
                                        : kinetics.advance(modes(), linearRates, elapsed, Expr::select),
                                at,
                                start.plus(elapsed));
                        return Exprs.of(
                                at.length,
                                i -> scope.of(equations.derivative(
                                                equations.states().get(i)))
                                        .plus(rates[linear.length + i]));
                    },
                    length);
        }
        if (kinetics != null) {
            Expr[] next = kinetics.advance(modes(), linearRates, length, code::rarely);
            code.assign(linear, changingModes ? kinetics.amounts(next) : next);
        }
    }

    private Expr[] modes() {
        return kinetics != null && changingModes ? kinetics.state(linear) : linear;
    }

    /** The equations as the compartments now stand. */
    Scope scope(Expr time) {
        return scope(modes(), states, time);
    }

    private Scope scope(Expr[] modes, Expr[] stateValues, Expr time) {
        return new Scope(code, workspace, transformed, time, node -> {
            if (!(node instanceof Node.Name name))
                return Objects.requireNonNull(kinetics).concentration(modes);
            int index = compartments.indexOf(name.name());
            return index < modes.length
                    ? Objects.requireNonNull(kinetics).amounts(modes)[index]
                    : stateValues[index - modes.length];
        });
    }
}
