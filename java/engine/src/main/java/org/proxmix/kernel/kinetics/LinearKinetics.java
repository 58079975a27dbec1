package org.proxmix.kernel.kinetics;

import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.proxmix.equation.Compartments;
import org.proxmix.math.Matrices;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Graph;

/**
 * The closed form of {@code pk(...)}. Scaling each peripheral amount by sqrt(V / Vp) makes the rate matrix symmetric,
 * so Jacobi rotations give its modes stably, whichever rates coincide. A state is the amount in the depot, if there is
 * one, followed by the size of each mode.
 */
public final class LinearKinetics {
    /** Relative gap between ka and a mode's rate under which their divided difference comes from its series. */
    private static final double COINCIDENT = 1e-4;

    private static final int SWEEPS_FOR_THREE = 4;

    private final int modes;
    /** 1 with a depot, else 0: the place of the central compartment. */
    private final int central;

    private final Expr absorption;
    private final Expr volume;
    private final Expr[] rates;
    private final Expr[] scales;
    /** [compartment][mode], orthonormal. */
    private final Expr[][] basis;

    public LinearKinetics(Compartments structure, Function<String, Expr> argument) {
        modes = structure.modes();
        central = structure.hasDepot() ? 1 : 0;
        volume = argument.apply("V");
        Graph graph = volume.graph();
        absorption = structure.hasDepot() ? argument.apply("ka") : graph.constant(0);
        scales = Exprs.filled(modes, graph.constant(1));
        basis = Exprs.zeros(graph, modes);
        Expr[][] matrix = Exprs.zeros(graph, modes);
        matrix[0][0] = structure.arguments().containsKey("k")
                ? argument.apply("k")
                : argument.apply("CL").times(volume.reciprocal());
        basis[0][0] = graph.constant(1);
        for (int c = 1; c < modes; c++) {
            Expr flow = argument.apply(c == 1 ? "Q" : "Q2");
            Expr peripheralVolume = argument.apply(c == 1 ? "Vp" : "Vp2");
            Expr outward = flow.times(volume.reciprocal());
            scales[c] = peripheralVolume.times(volume.reciprocal()).sqrt();
            matrix[0][0] = matrix[0][0].plus(outward);
            matrix[c][c] = flow.over(peripheralVolume);
            matrix[0][c] = outward.over(scales[c]).negated();
            matrix[c][0] = matrix[0][c];
            basis[c][c] = graph.constant(1);
        }
        rates = diagonalize(matrix);
    }

    /**
     * Of any compartments that exchange along a tree.
     *
     * @param absorption the rate at which a depot empties into the first; null if there is none
     * @param flows [to][from]: what a unit amount in one adds to another's slope, which is never negative between two
     */
    LinearKinetics(@Nullable Expr absorption, Expr[][] flows) {
        Graph graph = flows[0][0].graph();
        modes = flows.length;
        central = absorption == null ? 0 : 1;
        volume = graph.constant(1);
        this.absorption = absorption == null ? graph.constant(0) : absorption;
        scales = Exprs.filled(modes, graph.constant(1));
        basis = Exprs.zeros(graph, modes);
        Expr[][] matrix = Exprs.zeros(graph, modes);
        for (int c = 0; c < modes; c++) {
            basis[c][c] = graph.constant(1);
            matrix[c][c] = flows[c][c].negated();
            for (int parent = 0; parent < c; parent++) {
                if (flows[c][parent].is(0)) continue;
                Expr outward = flows[c][parent].plus(Matrices.TINY).sqrt();
                Expr inward = flows[parent][c].plus(Matrices.TINY).sqrt();
                scales[c] = scales[parent].times(outward).over(inward);
                matrix[parent][c] = outward.times(inward).negated();
                matrix[c][parent] = matrix[parent][c];
            }
        }
        rates = diagonalize(matrix);
    }

    private Expr[] diagonalize(Expr[][] matrix) {
        for (int sweep = 0; sweep < (modes == 3 ? SWEEPS_FOR_THREE : 1); sweep++) {
            for (int p = 0; p < modes; p++) {
                for (int q = p + 1; q < modes; q++) rotate(matrix, p, q);
            }
        }
        return Exprs.of(modes, m -> matrix[m][m]);
    }

    /**
     * The time over which the slope of a state changes by about its own size, under infusion rates by compartment: one over the mean of
     * the rate constants, each weighed by the slope of its mode.
     */
    Expr timeScale(Expr[] state, Expr[] infusions) {
        Expr[] inflow = state(infusions);
        Expr slopes = volume.graph().constant(Matrices.TINY);
        Expr bends = volume.graph().constant(0);
        for (int i = 0; i < state.length; i++) {
            Expr rate = i < central ? absorption : rates[i - central];
            Expr slope = inflow[i].minus(rate.times(state[i])).abs();
            slopes = slopes.plus(slope);
            bends = bends.plus(slope.times(rate.abs()));
        }
        return slopes.over(bends).held();
    }

    /** Zeroes entry (p, q) (Golub and Van Loan, Matrix Computations, section 8.5). */
    private void rotate(Expr[][] matrix, int p, int q) {
        Expr coupling = matrix[p][q];
        Expr gap = matrix[q][q].minus(matrix[p][p]).times(0.5);
        Expr radius = gap.squared()
                .plus(coupling.squared())
                .plus(Matrices.TINY * Matrices.TINY)
                .sqrt();
        Expr tangent = coupling.over(gap.below(0).select(gap.minus(radius), gap.plus(radius)));
        Expr cosine = tangent.squared().plus(1).sqrt().reciprocal();
        Expr sine = tangent.times(cosine);
        matrix[p][p] = matrix[p][p].minus(tangent.times(coupling));
        matrix[q][q] = matrix[q][q].plus(tangent.times(coupling));
        matrix[p][q] = coupling.graph().constant(0);
        matrix[q][p] = matrix[p][q];
        for (int r = 0; r < modes; r++) {
            turn(basis[r], p, q, cosine, sine);
            if (r == p || r == q) continue;
            turn(matrix[r], p, q, cosine, sine);
            matrix[p][r] = matrix[r][p];
            matrix[q][r] = matrix[r][q];
        }
    }

    private static void turn(Expr[] row, int p, int q, Expr cosine, Expr sine) {
        Expr first = row[p];
        row[p] = cosine.times(first).minus(sine.times(row[q]));
        row[q] = sine.times(first).plus(cosine.times(row[q]));
    }

    /** The rate constant of each mode of disposition. */
    public Expr[] rates() {
        return rates.clone();
    }

    Expr absorption() {
        return absorption;
    }

    /** The size that a unit amount in the central compartment gives a mode. */
    Expr share(int mode) {
        return basis[0][mode];
    }

    /** The state that holds the given amounts. It is linear, so it also converts doses and infusion rates. */
    Expr[] state(Expr[] amounts) {
        Expr[] scaled = Exprs.of(modes, c -> amounts[central + c].times(scales[c].reciprocal()));
        Expr[][] inverse = Exprs.transposed(basis);
        return Exprs.of(central + modes, i -> i < central ? amounts[0] : Exprs.dot(inverse[i - central], scaled));
    }

    Expr[] amounts(Expr[] state) {
        Expr[] sizes = Arrays.copyOfRange(state, central, state.length);
        return Exprs.of(
                state.length,
                i -> i < central
                        ? state[0]
                        : Exprs.dot(basis[i - central], sizes).times(scales[i - central]));
    }

    Expr concentration(Expr[] state) {
        return Exprs.dot(Exprs.times(basis[0], volume.reciprocal()), Arrays.copyOfRange(state, central, state.length));
    }

    /** The state after some time under constant infusion rates, which are given by compartment. */
    Expr[] advance(Expr[] state, Expr[] infusions, Expr length) {
        Expr[] inflow = state(infusions);
        Expr[] next = new Expr[state.length];
        if (central == 1)
            next[0] = state[0].times(decay(absorption, length)).plus(inflow[0].times(accumulation(absorption, length)));
        for (int m = 0; m < modes; m++) {
            Expr size = state[central + m].times(decay(rates[m], length));
            Expr steadyInflow = inflow[central + m];
            if (central == 1) {
                // The depot delivers R + (ka D - R) exp(-ka s), where R is its own infusion rate.
                Expr gap = absorption.minus(rates[m]);
                Expr close = gap.abs().atMost(absorption.abs().times(COINCIDENT));
                Expr gain = basis[0][m].times(close.select(1, gap.reciprocal()));
                Expr difference = close.seldom(
                        seriesDifference(rates[m], gap, length),
                        decay(rates[m], length).minus(decay(absorption, length)));
                size = size.plus(state[0].times(gain.times(absorption))
                        .minus(inflow[0].times(gain))
                        .times(difference));
                steadyInflow = steadyInflow.plus(basis[0][m].times(inflow[0]));
            }
            next[central + m] = size.plus(steadyInflow.times(accumulation(rates[m], length)));
        }
        return next;
    }

    static Expr decay(Expr rate, Expr length) {
        return rate.negated().times(length).exp();
    }

    /** (1 - exp(-rate length)) / rate, also at a rate of 0. */
    static Expr accumulation(Expr rate, Expr length) {
        Expr negated = rate.equalTo(0).select(-Matrices.TINY, rate.negated());
        return negated.times(length).expm1().times(negated.reciprocal());
    }

    /** (exp(-rate t) - exp(-(rate + gap) t)) / gap = t exp(-(rate + gap/2) t) sinh(x) / x, with x = gap t / 2. */
    private static Expr seriesDifference(Expr rate, Expr gap, Expr length) {
        Expr square = gap.times(0.5).times(length).squared();
        Expr sinhRatio = square.times(1.0 / 120).plus(1.0 / 6).times(square).plus(1);
        return decay(rate.plus(gap.times(0.5)), length).times(length).times(sinhRatio);
    }
}
