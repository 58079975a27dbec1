package org.proxmix.kernel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.proxmix.language.Compartments;
import org.proxmix.language.Equations;
import org.proxmix.language.ModelFile;
import org.proxmix.language.Node;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/**
 * One slot's compartments: those of {@code pk(...)} in closed form, and the states, which they may drive. The solver
 * also integrates the hazards that have no antiderivative.
 */
final class Dynamics {
    private static final int MOST_DOUBLINGS = 60;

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
    private final List<NumericHazard> hazards = new ArrayList<>();
    private final OdeSolver solver;
    private boolean atRisk = true;

    /** The parameters are on their transformed scales, and followed by any effects of occasions. */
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
                code, states.length, tolerance(), model.tolerances().absolute());
    }

    int size() {
        return compartments.size();
    }

    boolean isLinear() {
        return states.length == 0;
    }

    Expr tolerance() {
        return workspace
                .looseness(code)
                .times(workspace.study().model().tolerances().relative());
    }

    /** What is carried from row to row. It is linear in the amounts, but need not be the amounts. */
    Variable[] contents() {
        return join(linear, states);
    }

    private static Variable[] join(Variable[] first, Variable[] second) {
        Variable[] both = Arrays.copyOf(first, first.length + second.length);
        System.arraycopy(second, 0, both, first.length, second.length);
        return both;
    }

    Expr[] contentsOf(Expr[] amounts) {
        Expr[] own = Exprs.slice(amounts, 0, linear.length);
        return Exprs.concat(
                kinetics == null || changingModes ? own : kinetics.state(own),
                Exprs.slice(amounts, linear.length, states.length));
    }

    Expr[] starts() {
        Scope scope = scope(linear, states, code.constant(0));
        return Exprs.of(
                size(), c -> c < linear.length ? code.constant(0) : scope.of(equations.start(compartments.get(c))));
    }

    /** Empties the compartments and gives the states their starts, where the mask is 1. */
    void restart(Expr mask) {
        code.where(mask, () -> code.assign(contents(), starts()));
    }

    /** Makes the compartments NaN, where the mask is 1. */
    void spoil(Expr mask) {
        code.assign(contents(), Exprs.select(mask, Exprs.filled(size(), code.constant(Double.NaN)), contents()));
    }

    /** Adds an amount to each compartment. */
    void dose(Expr[] amounts) {
        code.assign(contents(), Exprs.plus(contents(), contentsOf(amounts)));
    }

    /** From now on, advancing adds to a hazard's integral. */
    void integrate(NumericHazard hazard) {
        hazards.add(hazard);
    }

    boolean integratesHazards() {
        return !hazards.isEmpty();
    }

    /** Writes steps that are no part of the subject's own history. */
    void withoutRisk(Runnable body) {
        atRisk = false;
        body.run();
        atRisk = true;
    }

    /** Moves on from a time, under a constant infusion rate into each compartment. */
    void advance(Expr[] rates, Expr start, Expr length) {
        List<NumericHazard> risks = atRisk ? hazards : List.of();
        if (states.length + risks.size() > 0) {
            BiFunction<Expr[], Expr, Scope> after = (at, elapsed) -> scope(
                    kinetics == null
                            ? linear
                            : kinetics.advance(modes(linear), Exprs.slice(rates, 0, linear.length), elapsed),
                    at,
                    start.plus(elapsed));
            for (NumericHazard hazard : risks) hazard.begin(start, length, elapsed -> after.apply(states, elapsed));
            solver.advance(
                    join(states, risks.stream().map(NumericHazard::integral).toArray(Variable[]::new)),
                    (at, elapsed) -> {
                        Scope scope = after.apply(at, elapsed);
                        return Exprs.of(
                                at.length,
                                i -> i < states.length
                                        ? scope.of(equations.derivative(
                                                        equations.states().get(i)))
                                                .plus(rates[linear.length + i])
                                        : risks.get(i - states.length)
                                                .slope(start, length, elapsed, time -> after.apply(at, time)));
                    },
                    length);
        }
        if (kinetics != null) code.assign(linear, evolved(linear, rates, length));
    }

    /** The contents of the linear compartments after some time. */
    Expr[] evolved(Expr[] contents, Expr[] rates, Expr length) {
        LinearKinetics solved = Objects.requireNonNull(kinetics);
        Expr[] next = solved.advance(modes(contents), Exprs.slice(rates, 0, linear.length), length);
        return changingModes ? solved.amounts(next) : next;
    }

    /**
     * The sum of contents that have decayed for 0, 1, ... count - 1 intervals, by doubling. The count may be infinite;
     * then the sum is NaN unless it converges.
     */
    Expr[] accumulated(Expr[] contents, Expr interval, Expr count) {
        Expr[] nothing = Exprs.filled(linear.length, code.constant(0));
        Variable[] block = code.variables(contents);
        Variable[] sum = code.zeros(linear.length);
        Variable size = code.variable(1);
        Variable left = code.variable(count.min(Math.scalb(1.0, MOST_DOUBLINGS)));
        code.whileTrue(left.above(0), () -> {
            Expr span = interval.times(size);
            Expr half = code.snapshot(left.times(0.5).floor());
            code.where(
                    half.times(2).below(left), () -> code.assign(sum, Exprs.plus(block, evolved(sum, nothing, span))));
            Expr[] older = code.snapshot(evolved(block, nothing, span));
            Expr negligible = code.snapshot(Exprs.sumOfSquares(code.graph(), older)
                    .above(Exprs.sumOfSquares(code.graph(), block).times(1e-40))
                    .not());
            code.assign(sum, Exprs.select(negligible.and(half.above(0)), block, sum));
            code.assign(block, Exprs.plus(block, older));
            code.add(size, size);
            code.set(left, negligible.select(0, half));
        });
        return Exprs.select(
                size.above(Math.scalb(1.0, MOST_DOUBLINGS)),
                Exprs.filled(linear.length, code.constant(Double.NaN)),
                sum);
    }

    private Expr[] modes(Expr[] contents) {
        return kinetics != null && changingModes ? kinetics.state(contents) : contents;
    }

    /** The equations as the compartments now stand. */
    Scope scope(Expr time) {
        return scope(modes(linear), states, time);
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
