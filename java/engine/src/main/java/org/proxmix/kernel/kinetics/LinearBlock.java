package org.proxmix.kernel.kinetics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.proxmix.kernel.ColumnLists;
import org.proxmix.math.Matrices;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Shapes;

/**
 * States that no others act on, and whose slopes are linear with constant rates: up to three that exchange along a tree, and a depot
 * that feeds the first of them. They have the closed form of {@code pk(...)}.
 */
final class LinearBlock {
    private static final int MOST_MODES = 3;

    /** The places of its states among all, a depot's first. */
    final int[] members;

    private final LinearKinetics kinetics;
    private final boolean hasDepot;

    /** The share of what leaves the depot that arrives. */
    private final Expr arriving;

    private final Expr[] inflow;

    private LinearBlock(LinearSlopes slopes, int depot, int[] tree) {
        hasDepot = depot >= 0;
        members = hasDepot ? ColumnLists.concat(new int[] {depot}, tree) : tree;
        Expr[][] flows = new Expr[tree.length][];
        for (int i = 0; i < tree.length; i++) {
            Expr[] row = slopes.matrix[tree[i]];
            flows[i] = Exprs.of(tree.length, j -> row[tree[j]]);
        }
        Expr absorption = hasDepot ? slopes.matrix[depot][depot].negated().plus(Matrices.TINY) : null;
        arriving =
                absorption == null ? flows[0][0].graph().constant(1) : slopes.matrix[tree[0]][depot].over(absorption);
        kinetics = new LinearKinetics(absorption, flows);
        inflow = Exprs.of(members.length, k -> slopes.inflow[members[k]]);
    }

    /** The largest, or null if there is none. */
    static @Nullable LinearBlock find(LinearSlopes slopes) {
        int[] best = {};
        int bestDepot = -1;
        int most = 0;
        for (int root = 0; root < slopes.size(); root++) {
            int[] tree = tree(slopes, root);
            if (tree.length == 0) continue;
            int[] sources = Matrices.indices(
                    slopes.size(),
                    j -> Arrays.stream(tree).noneMatch(i -> i == j)
                            && Arrays.stream(tree).anyMatch(i -> slopes.acts(j, i)));
            if (sources.length > 1
                    || (sources.length == 1 && !isDepot(slopes, sources[0], tree))
                    || tree.length + sources.length <= most) continue;
            most = tree.length + sources.length;
            best = tree;
            bestDepot = sources.length == 0 ? -1 : sources[0];
        }
        return most == 0 ? null : new LinearBlock(slopes, bestDepot, best);
    }

    /** The states that exchange with one, directly or not, each after its parent; empty unless they form a small linear tree. */
    private static int[] tree(LinearSlopes slopes, int root) {
        List<Integer> tree = new ArrayList<>(List.of(root));
        int flows = 0;
        for (int k = 0; k < tree.size(); k++) {
            int own = tree.get(k);
            if (!slopes.isLinear(own)) return new int[0];
            for (int other = 0; other < slopes.size(); other++) {
                if (other != own && slopes.acts(other, own) && slopes.acts(own, other) && !tree.contains(other))
                    tree.add(other);
            }
        }
        for (int to : tree) {
            for (int from : tree) {
                if (to == from || !slopes.acts(from, to)) continue;
                if (!Shapes.isNeverNegative(slopes.matrix[to][from]) || slopes.matrix[to][from].is(0))
                    return new int[0];
                flows++;
            }
        }
        return tree.size() <= MOST_MODES && flows == 2 * (tree.size() - 1)
                ? tree.stream().mapToInt(i -> i).toArray()
                : new int[0];
    }

    private static boolean isDepot(LinearSlopes slopes, int state, int[] tree) {
        if (!slopes.isLinear(state)
                || slopes.matrix[state][state].is(0)
                || !Shapes.isNeverNegative(slopes.matrix[state][state].negated())) return false;
        return Matrices.indices(slopes.size(), j -> j != state && slopes.acts(j, state)).length == 0
                && Arrays.stream(tree).skip(1).noneMatch(i -> slopes.acts(state, i));
    }

    private Expr[] delivered(Expr[] amounts) {
        return Exprs.of(amounts.length, k -> k == 0 ? amounts[0].times(arriving) : amounts[k]);
    }

    /** What {@link #after} starts from, given all the states. */
    Expr[] start(Expr[] states) {
        return kinetics.state(Exprs.of(members.length, k -> states[members[k]]));
    }

    /** The members' amounts after some time. */
    Expr[] after(Expr[] start, Expr length) {
        Expr[] amounts = kinetics.amounts(kinetics.advance(delivered(start), delivered(inflow), length));
        if (hasDepot)
            amounts[0] = start[0].times(LinearKinetics.decay(kinetics.absorption(), length))
                    .plus(inflow[0].times(LinearKinetics.accumulation(kinetics.absorption(), length)));
        return amounts;
    }

    Expr timeScale(Expr[] start) {
        return kinetics.timeScale(start, inflow);
    }
}
