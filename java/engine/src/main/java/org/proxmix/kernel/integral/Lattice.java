package org.proxmix.kernel.integral;

import org.proxmix.program.Expr;

/**
 * Importance samples from a randomly shifted rank-1 lattice. Each coordinate v of (-1, 1) maps to
 * x = c v / (1 - v^2)^(1/4), which is within a few percent of a normal quantile in the body and has the tails of
 * Student's t with 4 degrees of freedom. The weights then vanish at the edges of the cube, so the integrand is periodic
 * and the error falls much faster than with independent samples.
 */
final class Lattice {
    static final int MOST_POINTS = 1 << 16;

    /**
     * Built component by component to keep the P2 criterion, with product weights 0.25 * 0.93^j, near its best for
     * every power of two from 32 to MOST_POINTS points.
     */
    private static final int[] GENERATOR = {
        1, 25297, 6077, 23219, 13859, 20017, 21545, 32285, 31071, 17385, 14285, 1903, 27943, 19719, 12701, 26515, 4783,
        20155, 9097, 12585, 17835, 31985, 15945, 24959
    };

    /**
     * For three to seven dimensions. Each came from a beam search over its bits, for the least mean log error over the powers of two in
     * integrating normal densities of 0.8 to 1.4 times the proposal's scale, and up to 0.4 off its centre.
     */
    private static final int[][] TAILORED = {
        {1, 41679, 23387},
        {1, 64713, 1969, 20373},
        {1, 61193, 42379, 2001, 18611},
        {1, 24131, 38889, 50891, 62317, 42043},
        {1, 61935, 41715, 13813, 14137, 38299, 59229}
    };

    /**
     * How much wider than the density a proposal is. Width wastes samples, by a factor in each dimension, but smooths the weights and
     * reaches along bent ridges.
     */
    private enum Width {
        WIDE(1.7, 0.75),
        MIDDLE(1.2, 0.94),
        NARROW(1.1, 0.97);

        final double ratio;

        /** The effective share of the samples that it leaves, in each dimension. */
        final double efficiency;

        Width(double ratio, double efficiency) {
            this.ratio = ratio;
            this.efficiency = efficiency;
        }

        static Width in(int dimensions) {
            return dimensions <= 7 ? WIDE : dimensions <= 11 ? MIDDLE : NARROW;
        }
    }

    /** Roughly standard normal. */
    final Expr[] point;
    /** The reciprocal of the point's density. */
    final Expr volume;

    /** Point number {@code index} of a lattice of {@code count} points, a power of two. */
    Lattice(Expr index, Expr count, Expr[] shifts) {
        point = new Expr[shifts.length];
        // sqrt(pi / 2) alone would match a standard normal at its centre.
        double scale = Width.in(point.length).ratio * Math.sqrt(Math.PI / 2);
        Expr product = index.graph().constant(1);
        for (int j = 0; j < point.length; j++) {
            Expr unwrapped = index.times(count.reciprocal().times(generator(j, point.length)))
                    .plus(shifts[j]);
            Expr v = unwrapped.minus(unwrapped.floor()).times(2).minus(1);
            Expr rest = v.squared().subtractedFrom(1);
            Expr slope = index.graph().constant(scale).over(rest.sqrt().sqrt().times(rest));
            point[j] = v.times(rest).times(slope);
            product = product.times(slope.times(rest.plus(1)));
        }
        volume = product;
    }

    /** The effective share of the samples of an exactly normal density, if each dimension reaches a share of its best. */
    static double efficiency(int dimensions, double share) {
        return Math.pow(share * Width.in(dimensions).efficiency, dimensions);
    }

    private static int generator(int dimension, int dimensions) {
        for (int[] own : TAILORED) {
            if (own.length == dimensions) return own[dimension];
        }
        int size = GENERATOR.length;
        return dimension < size
                ? GENERATOR[dimension]
                : (int) ((long) generator(dimension - size, dimensions) * GENERATOR[size - 1] * 3 % MOST_POINTS);
    }
}
