package org.proxmix.kernel.kinetics;

import java.util.List;
import java.util.function.Consumer;
import org.proxmix.equation.StateGraph;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/**
 * Finds the states x that one dosing interval F brings back to themselves, by Newton's method on F(x) - x with the exact
 * Jacobian J of F. Each loop of feedback is solved after those that act on it; cumulative states take no part. Every
 * step starts from F(x), and only what goes beyond that is damped, so at worst this is plain repetition.
 */
final class PeriodicOrbit {
    private static final int MOST_STEPS = 60;

    /** The relative step at which to stop; after many steps, the solver's noise is given ten times the room. */
    private static final double CLOSE = 1e-3;

    private static final int MANY_STEPS = 20;

    /** States below this share of their peak count as that large. */
    private static final double SHARE_OF_PEAK = 1e-3;

    /** A state changes at most by this factor in a step, or by less once the steps swing to and fro. */
    private static final double WIDEST_FACTOR = 10;

    /** States that have grown so many times beyond those of the first interval have no steady state. */
    private static final double UNBOUNDED = 1e7;

    /** Added to the diagonal of I - J, which is singular where the equations conserve a sum of states. */
    private static final double SHIFT = 1e-8;

    private final Code code;
    private final StateGraph graph;
    private final List<int[]> loops;
    private final Variable[] point;
    private final Expr[][] jacobian;
    private final Variable steps;
    private final Variable found;

    PeriodicOrbit(Code code, StateGraph graph, Expr[] starts) {
        this.code = code;
        this.graph = graph;
        loops = graph.loops();
        point = code.variables(starts);
        jacobian = new Expr[point.length][];
        for (int i = 0; i < point.length; i++) {
            int row = i;
            jacobian[i] = Exprs.of(
                    point.length,
                    j -> !graph.isCumulative(row) && graph.reaches(j, row) ? code.variable(0) : code.constant(0));
        }
        steps = code.variable(0);
        found = code.variable(0);
    }

    /** The interval writes one period of the system, from the states that it is given. */
    void search(Dynamics system, Consumer<Expr[]> interval) {
        Variable[] factors = code.variables(Exprs.filled(loops.size(), code.constant(WIDEST_FACTOR)));
        Variable[] earlier = code.zeros(point.length);
        Variable bound = code.variable(0);
        Variable searching = code.variable(1);
        code.whileTrue(searching, () -> {
            Expr[] at = Exprs.of(point.length, i -> graph.isCumulative(i) ? point[i] : code.independent(point[i]));
            interval.accept(at);
            Variable[] after = system.states();
            for (int i = 0; i < point.length; i++) {
                for (int j = 0; j < point.length; j++) {
                    if (jacobian[i][j] instanceof Variable entry)
                        code.set(entry, after[i].partial((Variable) at[j]).held());
                }
            }
            Expr[] image =
                    Exprs.of(point.length, i -> graph.isCumulative(i) ? point[i] : code.snapshot(after[i].held()));
            Expr[] change = Exprs.minus(image, point);
            Expr[] least = Exprs.of(
                    point.length,
                    i -> graph.isCumulative(i)
                            ? code.constant(0)
                            : system.solver().peak(i).times(SHARE_OF_PEAK));
            Expr[] move = Exprs.filled(point.length, code.constant(0));
            Expr tolerance = steps.below(MANY_STEPS).select(CLOSE, 10 * CLOSE);
            Expr close = code.constant(1);
            for (int k = 0; k < loops.size(); k++) {
                int[] loop = loops.get(k);
                Expr[] newton = code.snapshot(solve(loop, change, move, true));
                for (int m = 0; m < loop.length; m++)
                    close = close.and(newton[m]
                            .abs()
                            .atMost(image[loop[m]].abs().plus(least[loop[m]]).times(tolerance)));
                narrow(factors[k], newton, Exprs.of(loop.length, m -> earlier[loop[m]]));
                Expr[] beyond = Exprs.of(loop.length, m -> newton[m].minus(change[loop[m]]));
                Expr share = code.constant(1);
                for (int m = 0; m < loop.length; m++) {
                    Expr value = image[loop[m]];
                    Expr room = value.abs()
                            .times(beyond[m]
                                    .times(value)
                                    .below(0)
                                    .select(factors[k].reciprocal().subtractedFrom(1), factors[k].minus(1)))
                            .plus(least[loop[m]].times(CLOSE));
                    share = share.min(beyond[m].abs().above(room).select(room.over(beyond[m].abs()), 1));
                }
                for (int m = 0; m < loop.length; m++)
                    move[loop[m]] = code.snapshot(change[loop[m]].plus(beyond[m].times(share)));
            }
            code.set(
                    bound,
                    steps.select(bound, Exprs.largest(code.graph(), least).times(UNBOUNDED / SHARE_OF_PEAK)));
            code.set(found, close);
            code.assign(earlier, move);
            code.assign(point, Exprs.plus(point, move));
            code.add(steps, code.constant(1));
            Expr size = Exprs.largest(
                    code.graph(), Exprs.of(point.length, i -> graph.isCumulative(i) ? code.constant(0) : point[i]));
            code.set(
                    searching,
                    found.not()
                            .and(Exprs.allFinite(point))
                            .and(size.atMost(bound))
                            .and(steps.below(MOST_STEPS)));
        });
    }

    /** Takes the root of a factor when a step undoes over half of the one before. */
    private void narrow(Variable factor, Expr[] step, Expr[] earlier) {
        code.set(
                factor,
                Exprs.dot(step, earlier)
                        .below(Exprs.dot(earlier, earlier).times(-0.5))
                        .select(factor.sqrt(), factor));
    }

    Expr[] root() {
        return point;
    }

    Expr found() {
        return found;
    }

    /** The mask of slots in which not even the first interval could be solved. */
    Expr failedAtOnce() {
        return steps.equalTo(1).and(Exprs.allFinite(point).not());
    }

    /** The Newton step for a change F(x) - x, with the Jacobian of the search's last point. */
    Expr[] chordStep(Expr[] change) {
        Expr[] move = Exprs.filled(point.length, code.constant(0));
        for (int[] loop : loops) {
            Expr[] own = solve(loop, change, move, false);
            for (int m = 0; m < loop.length; m++) move[loop[m]] = own[m];
        }
        return move;
    }

    /**
     * Solves (I - J) step = change within one loop, given the moves of earlier loops, by Givens rotations.
     *
     * @param repels whether to reverse the step where the determinant is negative (Branin 1972): the root that it would lead
     *     to is unstable, as 0 is for a growing tumour
     */
    private Expr[] solve(int[] loop, Expr[] change, Expr[] moves, boolean repels) {
        int size = loop.length;
        Expr[][] rows = new Expr[size][];
        for (int m = 0; m < size; m++) {
            int own = m;
            Expr[] entries = jacobian[loop[m]];
            rows[m] = Exprs.of(
                    size + 1,
                    k -> k == size
                            ? change[loop[own]].plus(Exprs.dot(entries, moves))
                            : entries[loop[k]].subtractedFrom(k == own ? 1 + SHIFT : 0));
        }
        for (int k = 0; k < size; k++) {
            for (int m = k + 1; m < size; m++) {
                Expr radius = rows[k][k].squared().plus(rows[m][k].squared()).sqrt();
                Expr cosine = radius.above(0).select(rows[k][k].over(radius), 1);
                Expr sine = radius.above(0).select(rows[m][k].over(radius), 0);
                Expr[] upper = Exprs.plus(Exprs.times(rows[k], cosine), Exprs.times(rows[m], sine));
                rows[m] = Exprs.minus(Exprs.times(rows[m], cosine), Exprs.times(rows[k], sine));
                rows[k] = upper;
            }
        }
        Expr[] step = new Expr[size];
        for (int k = size - 1; k >= 0; k--) {
            Expr rest = rows[k][size];
            for (int m = k + 1; m < size; m++) rest = rest.minus(rows[k][m].times(step[m]));
            step[k] = rest.times(rows[k][k].reciprocal());
        }
        // The rotations leave every pivot but the last positive.
        return repels ? Exprs.times(step, rows[size - 1][size - 1].below(0).select(-1, 1)) : step;
    }
}
