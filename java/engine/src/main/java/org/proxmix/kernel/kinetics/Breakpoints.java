package org.proxmix.kernel.kinetics;

import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.proxmix.equation.Equations;
import org.proxmix.equation.ResolvedModel;
import org.proxmix.model.Builtin;
import org.proxmix.model.Node;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;
import org.proxmix.study.Study;

/**
 * Cuts an interval where the equations turn with the time alone: at a comparison, min, max, abs or floor, at the top
 * of a Gaussian bump, and in the middle of a smooth step. The solver then steps over none of them. A cut carries the derivative of its time, so a parameter that
 * says when an input starts gets its exact derivative too. A jump that falls on the interval's start, or on another cut, ends a
 * piece of length 0 for that purpose.
 */
public final class Breakpoints {
    /** Writes the work on one piece. */
    public interface Piece {
        /**
         * Times count from the interval's start.
         *
         * @param begins the mask of slots in which the piece starts at a cut
         * @param conditions the value of each comparison and floor throughout the piece
         */
        void write(Expr from, Expr length, Expr begins, IdentityHashMap<Node, Expr> conditions);
    }

    private static final Set<Builtin> COMPARISONS =
            EnumSet.of(Builtin.LESS, Builtin.AT_MOST, Builtin.GREATER, Builtin.AT_LEAST);
    private static final Set<Builtin> KINKS = EnumSet.of(Builtin.MIN, Builtin.MAX, Builtin.ABS);
    private static final Set<Builtin> SMOOTH_STEPS = EnumSet.of(Builtin.EXPIT, Builtin.PHI, Builtin.ATAN);

    /** An interval with more cuts than this is not solved. */
    private static final int MOST_PIECES = 100_000;

    /** Cuts this close, relative to the time, are one. */
    private static final double SAME_TIME = 1e-10;

    // The search for the root of a curved function: its least and greatest strides as shares of the interval,
    // its greatest in radians of any sine or cosine, and the halvings that then locate the root.
    private static final double LEAST_STRIDE = 1e-6;
    private static final double MOST_STRIDE = 0.125;
    private static final double MOST_PHASE = 0.5;
    private static final int BISECTIONS = 40;

    /** The share of the predicted way to a crossing that one stride covers. */
    private static final double APPROACH = 0.9;

    private final Code code;
    private final ResolvedModel model;
    private final List<Node.Call> turns = new ArrayList<>();

    /** The comparisons and floors, which are constant within a piece; the floors come first. */
    private final List<Node.Call> jumps = new ArrayList<>();

    private final List<Node.Call> waves = new ArrayList<>();

    /** The expressions that are 0 in the middle of a smooth step. */
    private final List<Node> middles = new ArrayList<>();

    /** Of the given expressions, and the assignments that they use. */
    public Breakpoints(Code code, Study study, Collection<Node> expressions) {
        this.code = code;
        model = study.model();
        Equations equations = model.equations();
        for (Node.Call call : equations.operations(expressions)) {
            if (!study.usesTime(call) || equations.usesContents(call)) continue;
            Builtin function = call.function();
            if (COMPARISONS.contains(function)) jumps.add(call);
            if (KINKS.contains(function) || function == Builtin.EXP) turns.add(call);
            if (SMOOTH_STEPS.contains(function)) middles.add(call.arguments().get(0));
            if (function == Builtin.ADD) addLogistic(call, equations);
            if (function == Builtin.FLOOR) jumps.add(0, call);
            if (function == Builtin.SIN || function == Builtin.COS) waves.add(call);
        }
    }

    /** Takes note of a sum 1 + exp(x), with which a logistic step is written out. */
    private void addLogistic(Node.Call sum, Equations equations) {
        for (int side = 0; side < 2; side++) {
            Node other = sum.arguments().get(1 - side);
            if (other instanceof Node.Name name) other = equations.assignments().get(name.name());
            if (sum.arguments().get(side).equals(new Node.Literal(1))
                    && other instanceof Node.Call call
                    && call.function() == Builtin.EXP)
                middles.add(call.arguments().get(0));
        }
    }

    /** Whether some expression has a comparison, min, max, abs or floor of the time. */
    boolean exist() {
        return !jumps.isEmpty() || turns.stream().anyMatch(call -> call.function() != Builtin.EXP);
    }

    /**
     * Writes the work on each piece of an interval.
     *
     * @param after gives the equations at a time since the interval's start; their compartments are not read
     * @return the mask of slots with too many pieces, whose last piece has the length NaN
     */
    public Expr each(Expr start, Expr length, Function<Expr, Scope> after, Piece piece) {
        Variable probe = code.variable(0);
        Scope probed = after.apply(probe);
        Variable[] levels = code.zeros(jumps.size());
        Map<Expr, List<Integer>> gaps = gaps(probed, probe, levels);
        if (gaps.isEmpty() && !exist()) {
            piece.write(code.constant(0), length, code.constant(0), new IdentityHashMap<>());
            return code.constant(0);
        }
        Expr margin = code.snapshot(start.abs().plus(length).held().times(SAME_TIME));
        Variable from = code.variable(0);
        Variable pieces = code.variable(0);
        Expr tooMany = pieces.above(MOST_PIECES);
        boolean movable = model.hasMovableEvents();
        boolean tiesMatter = movable
                || Stream.concat(jumps.stream(), turns.stream().filter(call -> KINKS.contains(call.function())))
                        .anyMatch(model::readsParameters);
        // By gap, the mask of slots in which the present time already has the derivative of its root, or needs none.
        Variable[] passed = code.variables(Exprs.filled(gaps.size(), start.equalTo(0)));
        Variable more = code.variable(movable ? code.constant(0).atMost(length) : length.above(0));
        code.whileTrue(more, () -> {
            Variable to = code.variable(length);
            Variable begins = code.variable(from.above(0));
            // The gaps, from 1, whose root ends the piece, and whose root is the first to tie with its start.
            Variable cut = code.variable(0);
            Variable tie = code.variable(0);
            Variable tieRoot = code.variable(0);
            Expr[] waiting = Exprs.filled(jumps.size(), code.constant(0));
            code.set(probe, from.held().plus(margin));
            code.assign(levels, Exprs.of(levels.length, k -> probed.of(jumps.get(k))));
            int number = 0;
            for (Expr gap : gaps.keySet()) {
                code.set(probe, from.held().plus(margin));
                Expr slope = gap.localDerivative(probe);
                Expr tangentRoot = code.snapshot(probe.minus(gap.over(slope)));
                Expr atStart = code.snapshot(tangentRoot.minus(from).abs().atMost(margin));
                code.set(begins, begins.or(atStart));
                Expr waits = atStart.and(passed[number++].not());
                List<Integer> own = gaps.getOrDefault(gap, List.of());
                if (tiesMatter && !own.isEmpty()) {
                    for (int jump : own) waiting[jump] = waiting[jump].or(waits);
                    Expr first = waits.and(tie.not());
                    code.assign(
                            new Variable[] {tie, tieRoot},
                            new Expr[] {first.select(number, tie), first.select(tangentRoot, tieRoot)});
                }
                Expr root = slope.localDerivative(probe).is(0)
                        ? tangentRoot
                        : search(gap, probe, probed, to.held(), length.held());
                Expr sooner = root.above(from.plus(margin)).and(root.below(to.minus(margin)));
                code.assign(new Variable[] {to, cut}, new Expr[] {sooner.select(root, to), sooner.select(number, cut)});
            }
            Expr ties = tiesMatter ? code.snapshot(tie.above(0).and(length.above(0))) : code.constant(0);
            code.set(to, ties.select(from.movingWith(tieRoot), to));
            Expr middle = from.plus(to).times(0.5).plus(ties.times(margin).times(2));
            IdentityHashMap<Node, Expr> conditions =
                    conditions(after, k -> waiting[k].select(from.minus(margin.times(2)), middle));
            code.add(pieces, code.constant(1));
            piece.write(from, code.snapshot(tooMany.select(Double.NaN, to.minus(from))), begins, conditions);
            code.assign(
                    passed,
                    Exprs.of(passed.length, k -> ties.select(passed[k].or(tie.equalTo(k + 1)), cut.equalTo(k + 1))));
            code.set(more, to.below(length).and(tooMany.not()));
            code.set(from, to);
        });
        return tooMany;
    }

    /**
     * The functions of the probe whose roots are cuts, each with the numbers of the jumps that it belongs to. A floor keeps its level
     * until its argument leaves [level, level + 1); its two gaps come first, since the others may jump there.
     */
    private Map<Expr, List<Integer>> gaps(Scope probed, Variable probe, Variable[] levels) {
        Map<Expr, List<Integer>> gaps = new LinkedHashMap<>();
        for (int k = 0; k < jumps.size(); k++) {
            Expr gap = gap(jumps.get(k), probed, probe);
            List<Expr> own = jumps.get(k).function() == Builtin.FLOOR
                    ? List.of(gap.minus(levels[k]), gap.minus(levels[k]).minus(1))
                    : List.of(gap);
            for (Expr each : own)
                gaps.computeIfAbsent(each, unused -> new ArrayList<>()).add(k);
        }
        for (Node.Call call : turns) gaps.putIfAbsent(gap(call, probed, probe), List.of());
        for (Node middle : middles) gaps.putIfAbsent(probed.of(middle), List.of());
        gaps.keySet().removeIf(gap -> gap.localDerivative(probe).is(0));
        return gaps;
    }

    /** The value of each jump at the time that the function gives for its number. The comparisons see the floors' values. */
    private IdentityHashMap<Node, Expr> conditions(Function<Expr, Scope> after, IntFunction<Expr> times) {
        IdentityHashMap<Node, Expr> conditions = new IdentityHashMap<>();
        IdentityHashMap<Node, Expr> floors = new IdentityHashMap<>();
        for (int k = 0; k < jumps.size(); k++) {
            Node.Call jump = jumps.get(k);
            Expr value =
                    code.snapshot(after.apply(times.apply(k)).settle(floors).of(jump));
            conditions.put(jump, value);
            if (jump.function() == Builtin.FLOOR) floors.put(jump, value);
        }
        return conditions;
    }

    /** What changes sign where the operation turns; a constant if it never does. */
    private Expr gap(Node.Call call, Scope scope, Variable time) {
        Expr first = scope.of(call.arguments().get(0));
        if (call.function() != Builtin.EXP)
            return call.arguments().size() == 1
                    ? first
                    : first.minus(scope.of(call.arguments().get(1)));
        Expr slope = first.localDerivative(time);
        return slope.localDerivative(time).localDerivative(time).is(0) ? slope : code.constant(0);
    }

    /** The first root after the probe, or infinity. It strides nearly to the root of the local parabola until the sign changes. */
    private Expr search(Expr gap, Variable probe, Scope probed, Expr end, Expr length) {
        Expr side = code.snapshot(gap.above(0));
        Expr crossed = gap.above(0).equalTo(side).not();
        Expr sign = side.select(1, -1);
        Expr height = gap.times(sign);
        Expr fall = gap.localDerivative(probe).times(sign).negated();
        Expr bend = fall.localDerivative(probe).negated();
        Expr discriminant = fall.squared().minus(height.times(bend).times(2));
        Expr ahead =
                discriminant.below(0).select(fall.over(bend), height.times(2).over(fall.plus(discriminant.sqrt())));
        Expr stride = ahead.above(0).select(ahead.times(APPROACH), length).min(length.times(MOST_STRIDE));
        for (Node.Call wave : waves)
            stride = stride.min(probed.of(wave.arguments().get(0))
                    .localDerivative(probe)
                    .abs()
                    .reciprocal()
                    .times(MOST_PHASE));
        Expr least = length.times(LEAST_STRIDE);
        Expr next =
                probe.plus(stride.above(least).select(stride, least)).min(end).held();

        Variable low = code.variable(probe);
        code.whileTrue(
                crossed.not().and(probe.below(end)),
                () -> code.assign(new Variable[] {low, probe}, new Expr[] {probe, next}));
        Variable root = code.variable(Double.POSITIVE_INFINITY);
        code.where(crossed, () -> {
            Variable high = code.variable(probe);
            code.repeat(code.constant(BISECTIONS), round -> {
                code.set(probe, low.plus(high).times(0.5).held());
                code.assign(
                        new Variable[] {low, high},
                        new Expr[] {crossed.select(low, probe), crossed.select(probe, high)});
            });
            // Two Newton steps from the root change no value, and give it exact first and second derivatives.
            code.set(probe, high.held());
            Expr step = gap.over(gap.localDerivative(probe));
            code.repeat(
                    code.constant(2),
                    round -> code.set(probe, step.abs().below(least).select(probe.minus(step), probe)));
            code.set(root, probe);
        });
        return root;
    }
}
