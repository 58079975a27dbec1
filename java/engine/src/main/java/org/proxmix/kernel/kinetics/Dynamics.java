package org.proxmix.kernel.kinetics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.proxmix.equation.Compartments;
import org.proxmix.equation.Equations;
import org.proxmix.equation.ResolvedModel;
import org.proxmix.equation.Uses;
import org.proxmix.kernel.Operands;
import org.proxmix.kernel.solver.OdeSolver;
import org.proxmix.model.Builtin;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Node;
import org.proxmix.model.Response;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;
import org.proxmix.study.Study;
import org.proxmix.timeline.Fields;

/**
 * One slot's compartments: those of {@code pk(...)} in closed form, and the states, which they may drive. The solver
 * also integrates the hazards that have no antiderivative.
 */
public final class Dynamics {
    private static final int MOST_DOUBLINGS = 60;

    /** A state whose slope would change it by less than this share over a rewind is at rest. */
    private static final double AT_REST = 1e-9;

    /** The squared share of a sum under which older doses add nothing to a double. */
    private static final double NEGLIGIBLE = 1e-40;

    private final Code code;
    private final Operands operands;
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
    private final DoseHistory history;
    private final Variable fault;

    private final Memory memory;

    /** What stands under a power, a root or a log, where a rounding error below zero would give NaN. */
    private final List<Uses> radicands;

    private boolean guards = true;
    private boolean atRisk = true;
    private boolean statesMove = true;

    /** The parameters are on their transformed scales, and followed by any effects of occasions, and in a mixture by the subpopulation. */
    public Dynamics(Code code, Operands operands, Expr[] transformed) {
        this.code = code;
        this.operands = operands;
        this.transformed = transformed;
        Study study = operands.study();
        ResolvedModel model = study.model();
        equations = model.equations();
        compartments = equations.compartments();
        history = new DoseHistory(code, operands);
        fault = code.variable(0);
        memory = new Memory(code, equations.uses());
        List<Node> all = new ArrayList<>(equations.assignments().values());
        all.addAll(equations.derivatives());
        radicands = equations.operations(all).stream()
                .filter(Dynamics::needsPositiveBase)
                .map(call -> equations.uses(call.arguments().get(0)))
                .toList();
        Compartments structure = equations.kinetics();
        Scope constants = scope(() -> new Expr[0], new Expr[0], operands.field(code, Fields.RECORD_TIME));
        kinetics = structure == null
                ? null
                : new LinearKinetics(structure, name -> constants.of(structure.argument(name)));
        changingModes = structure != null
                && structure.arguments().values().stream()
                        .anyMatch(argument -> constants.of(argument).dependsOnRow() || equations.usesAmounts(argument));
        linear = code.zeros(compartments.size() - equations.states().size());
        states = code.zeros(equations.states().size());
        List<Node> risks = model.endpoints().stream()
                .filter(each -> each.response() == Response.EVENT)
                .<Node>map(Endpoint::variable)
                .toList();
        solver = new OdeSolver(
                code,
                states.length,
                tolerance(),
                model.solver().absolute(),
                study.hasTimedInputs() || new Breakpoints(code, study, risks).exist());
    }

    private static boolean needsPositiveBase(Node.Call call) {
        return call.function() == Builtin.POWER
                ? !(call.arguments().get(1) instanceof Node.Literal exponent
                        && exponent.value() == Math.rint(exponent.value()))
                : call.function() == Builtin.SQRT || call.function() == Builtin.LOG;
    }

    /** The same system with compartments of its own, through which no derivative of the parameters flows. */
    Dynamics heldCopy() {
        Dynamics copy = new Dynamics(code, operands, Exprs.held(transformed));
        copy.memory.hold(memory);
        copy.history.follow(history);
        return copy;
    }

    int size() {
        return compartments.size();
    }

    /** Whether doses simply add up, so that many can be given at once. */
    boolean isPlainlyLinear() {
        return states.length == 0
                && hazards.isEmpty()
                && !history.hasSwitches()
                && !equations.hasStops()
                && equations.uses().latestDoses().isEmpty();
    }

    /** The part of the contents that is in closed form. */
    Variable[] linear() {
        return linear;
    }

    Variable[] states() {
        return states;
    }

    OdeSolver solver() {
        return solver;
    }

    Expr isLoose() {
        return operands.looseness(code).above(1);
    }

    public Expr tolerance() {
        return operands.looseness(code).times(operands.study().model().solver().relative());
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

    /** What the compartments start from at a time; one that is off stays empty. */
    Expr[] starts(Expr time) {
        Scope scope = scope(() -> linear, states, time);
        return Exprs.of(
                size(),
                c -> c < linear.length
                        ? code.constant(0)
                        : history.whileOn(c, scope.of(equations.start(compartments.get(c)))));
    }

    /** Turns every compartment on, and starts it afresh, where the mask is 1. */
    void restart(Expr mask, Expr time) {
        code.where(mask, () -> startAfresh(Exprs.filled(size(), code.constant(1)), time));
    }

    /** Turns on the compartments whose masks are 1, empties all, and gives the states their starts. */
    void startAfresh(Expr[] turnedOn, Expr time) {
        history.forget();
        history.turnOn(turnedOn);
        code.assign(contents(), starts(time));
        code.set(fault, 0);
        solver.restart(code.constant(1));
    }

    /** Makes the compartments NaN where the mask is 1, and keeps the first cause. */
    void spoil(Expr mask, Fault cause) {
        if (mask.is(0)) return;
        Expr spoilt = code.snapshot(mask);
        code.set(fault, spoilt.and(fault.not()).select(cause.ordinal(), fault));
        code.assign(contents(), Exprs.select(spoilt, Exprs.filled(size(), code.constant(Double.NaN)), contents()));
    }

    /** The ordinal of the {@link Fault} that the compartments now show. */
    public Expr fault() {
        Expr found = code.constant(Fault.NONE.ordinal());
        if (states.length > 0) found = Exprs.allFinite(states).select(found, Fault.SOLVER.ordinal());
        if (linear.length > 0) found = Exprs.allFinite(linear).select(found, Fault.CLOSED_FORM.ordinal());
        return fault.select(fault, found);
    }

    /** Whether anything reads a compartment's amount. */
    boolean isRead(int compartment) {
        return equations.uses().names().containsKey(compartments.get(compartment));
    }

    Memory memory() {
        return memory;
    }

    void forgetDoses() {
        history.forget();
    }

    /** Starts one dose of a regimen, where the mask is 1. */
    void begin(Regimen regimen, Expr mask, Expr time) {
        dose(regimen.spread(mask.select(regimen.bolus(), 0)));
        history.note(regimen, mask, time);
        solver.restart(mask);
    }

    /** Empties each compartment and turns it off where its direction is -1, and turns it on where that is 1. */
    void turn(Expr[] directions) {
        if (!history.hasSwitches()) return;
        Expr[] amounts = Exprs.concat(kinetics == null ? linear : kinetics.amounts(modes(linear)), states);
        code.where(
                Exprs.largest(code.graph(), directions),
                () -> code.assign(
                        contents(),
                        contentsOf(Exprs.of(size(), c -> directions[c].below(0).select(0, amounts[c])))));
        for (int c = 0; c < directions.length; c++) history.turn(c, directions[c]);
    }

    /** Adds an amount to each compartment. */
    void dose(Expr[] amounts) {
        code.assign(contents(), Exprs.plus(contents(), contentsOf(amounts)));
    }

    /** From now on, advancing adds to a hazard's integral. */
    public void integrate(NumericHazard hazard) {
        hazards.add(hazard);
    }

    /** Writes steps that are no part of the subject's own history. */
    void withoutRisk(Runnable body) {
        atRisk = false;
        body.run();
        atRisk = true;
    }

    /** Writes steps that move only the compartments of {@code pk(...)}. */
    void withoutStates(Runnable body) {
        statesMove = false;
        body.run();
        statesMove = true;
    }

    /** Moves on from a time, under a constant infusion rate into each compartment, and with some doses in transit. */
    void advance(Expr[] infusions, List<Transit.Doses> inTransit, Expr start, Expr length) {
        Expr[] rates = Exprs.of(size(), c -> history.whileOn(c, infusions[c]));
        Transit transit = kinetics == null || inTransit.isEmpty() ? null : new Transit(code, kinetics, inTransit);
        // By superposition, what the doses in transit did not bring evolves as if there were none.
        Expr[] rest = transit == null ? modes(linear) : code.snapshot(Exprs.minus(modes(linear), transit.state(start)));
        BiFunction<Expr, Boolean, Expr[]> modesAfter = (elapsed, sloped) -> {
            Expr[] free = Objects.requireNonNull(kinetics).advance(rest, Exprs.slice(rates, 0, linear.length), elapsed);
            Expr[] all = transit == null
                    ? free
                    : Exprs.plus(
                            free,
                            sloped ? transit.slopedState(start.plus(elapsed)) : transit.state(start.plus(elapsed)));
            // Only a compartment that is a mode by itself is ever off while time passes.
            return Exprs.of(
                    all.length,
                    c -> kinetics.rates().length == 1 || c < all.length - kinetics.rates().length
                            ? history.whileOn(c, all[c])
                            : all[c]);
        };
        List<NumericHazard> risks = atRisk ? hazards : List.of();
        if (statesMove && states.length + risks.size() > 0)
            solve(
                    (at, elapsed) -> scope(() -> modesAfter.apply(elapsed, true), at, start.plus(elapsed)),
                    (scope, at, i) ->
                            history.whileOn(linear.length + i, slope(scope, i).plus(rates[linear.length + i])),
                    risks,
                    start,
                    length,
                    kinetics == null
                            ? code.constant(Double.POSITIVE_INFINITY)
                            : kinetics.timeScale(rest, Exprs.slice(rates, 0, linear.length)));
        if (kinetics == null) return;
        Expr[] next = modesAfter.apply(length, false);
        code.assign(linear, changingModes ? kinetics.amounts(next) : next);
    }

    /** Follows the states back from time 0, before any dose. Those at rest stay so, where rounding errors would grow. */
    void rewind(Expr length) {
        code.where(
                length.above(0),
                () -> solve(
                        (at, elapsed) -> scope(() -> linear, at, elapsed.negated()),
                        (scope, at, i) -> slope(scope, i)
                                .abs()
                                .times(length)
                                .below(at[i].abs().times(AT_REST))
                                .select(0, slope(scope, i).negated()),
                        List.of(),
                        code.constant(0),
                        length,
                        code.constant(Double.POSITIVE_INFINITY)));
    }

    private Expr slope(Scope scope, int state) {
        return scope.of(equations.derivatives().get(state));
    }

    private interface Slope {
        Expr of(Scope scope, Expr[] at, int state);
    }

    /** The function gives the equations for some values of the states, at a time since the start. */
    private void solve(
            BiFunction<Expr[], Expr, Scope> after,
            Slope slope,
            List<NumericHazard> risks,
            Expr start,
            Expr length,
            Expr timeScale) {
        List<Node> solved = new ArrayList<>(equations.derivatives());
        for (NumericHazard risk : risks) solved.add(risk.hazard());
        Variable[] unknowns =
                join(states, risks.stream().map(NumericHazard::integral).toArray(Variable[]::new));
        AmountSwitches amounts = new AmountSwitches(equations, solved);
        Expr tooMany = new Breakpoints(code, operands.study(), solved)
                .each(start, length, elapsed -> after.apply(states, elapsed), (from, span, begins, conditions) -> {
                    BiFunction<Expr[], Expr, Scope> within =
                            (at, elapsed) -> after.apply(at, from.plus(elapsed)).settle(conditions);
                    Expr opening = start.plus(from);
                    for (NumericHazard risk : risks)
                        risk.begin(opening, span, elapsed -> within.apply(states, elapsed));
                    solver.restart(begins);
                    OdeSolver.Slopes slopes = (at, elapsed) -> {
                        Scope scope = within.apply(at, elapsed);
                        return Exprs.of(
                                at.length,
                                i -> i < states.length
                                        ? slope.of(scope, at, i)
                                        : risks.get(i - states.length)
                                                .slope(opening, span, elapsed, time -> within.apply(at, time)));
                    };
                    OdeSolver.Switches switches = new OdeSolver.Switches(
                            (at, elapsed) -> amounts.gaps(within.apply(at, elapsed)),
                            !operands.study().followsNonmem());
                    new Propagator(code, solver, unknowns)
                            .advance(linearPart(unknowns, slopes), slopes, switches, span, timeScale);
                });
        spoil(tooMany, Fault.TOO_MANY_TURNS);
    }

    /** Null if the model asks for the solver. The guards against undershoot would hide that a slope is linear. */
    private @Nullable LinearSlopes linearPart(Variable[] unknowns, OdeSolver.Slopes slopes) {
        if (operands.study().model().solver().numeric()) return null;
        guards = false;
        LinearSlopes found = new LinearSlopes(code, unknowns, slopes);
        guards = true;
        return found;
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
                    .above(Exprs.sumOfSquares(code.graph(), block).times(NEGLIGIBLE))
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
    public Scope scope(Expr time) {
        return scope(() -> modes(linear), states, time);
    }

    /** The modes may take statements to find, so they are asked for once, and only if they are read. */
    private Scope scope(Supplier<Expr[]> finding, Expr[] stateValues, Expr time) {
        List<Expr[]> found = new ArrayList<>();
        return new Scope(code, operands, transformed, time, node -> {
            if (node instanceof Node.Previous || node instanceof Node.Stop) return memory.value(node);
            if (node instanceof Node.Residual) return code.constant(0);
            if (node instanceof Node.LatestDose call) return history.value(call, time);
            int index = node instanceof Node.Name name ? compartments.indexOf(name.name()) : -1;
            boolean guarded = guards
                    && radicands.stream()
                            .anyMatch(uses ->
                                    index < 0 ? uses.kinetics() : uses.names().containsKey(compartments.get(index)));
            if (index >= linear.length) {
                Expr value = stateValues[index - linear.length];
                return guarded ? solver.withoutUndershoot(index - linear.length, value) : value;
            }
            if (found.isEmpty()) found.add(finding.get());
            LinearKinetics solved = Objects.requireNonNull(kinetics);
            Expr value = index < 0 ? solved.concentration(found.get(0)) : solved.amounts(found.get(0))[index];
            return guarded ? value.below(0).select(0, value) : value;
        });
    }
}
