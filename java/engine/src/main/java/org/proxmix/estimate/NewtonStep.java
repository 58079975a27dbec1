package org.proxmix.estimate;

import java.util.BitSet;
import org.proxmix.kernel.Integral;
import org.proxmix.language.Transform;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Spectrum;
import org.proxmix.model.Theta;

/**
 * The quadratic model of the penalized log-likelihood around one integral, and the steps that it suggests. Under a
 * lasso the model holds while no coefficient changes sign, so steps stop at zero, as they do at the boundary.
 */
final class NewtonStep {
    /** The longest step in a log scale or a correlation's angle. */
    private static final double LONGEST = 0.7;

    private final Theta theta;
    private final int[] moving;
    /** The range of each move. */
    private final double[] least;

    private final double[] most;
    private final double[] gradient;
    private final double[] diagonal;
    private final double[][] curvature;

    NewtonStep(Integral integral, Newton.Goal goal) {
        Lasso lasso = goal.lasso();
        theta = integral.theta();
        double[] slope = integral.gradient().clone();
        double[][] information = Matrices.copy(integral.information());
        double[] sign = new double[slope.length];
        for (int i = 0; i < slope.length; i++) {
            if (!lasso.penalizes(theta, i)) continue;
            double value = theta.values()[i];
            double threshold = lasso.threshold(theta, i);
            sign[i] = Math.signum(value != 0 ? value : Lasso.shrink(slope[i], threshold));
            slope[i] -= sign[i] * threshold;
            int scale = lasso.scaledBy(theta, i);
            if (scale < 0) continue;
            slope[scale] += threshold * Math.abs(value);
            information[scale][scale] += threshold * Math.abs(value);
            information[scale][i] -= sign[i] * threshold;
            information[i][scale] = information[scale][i];
        }
        moving = Matrices.indices(
                slope.length,
                i -> !theta.isFixed(i)
                        && !goal.boundary().holds(integral, i)
                        && (sign[i] != 0 || !lasso.penalizes(theta, i)));
        least = new double[moving.length];
        most = new double[moving.length];
        for (int k = 0; k < moving.length; k++) {
            int i = moving[k];
            least[k] = Math.min(0, (sign[i] > 0 ? 0 : goal.boundary().lower(integral, i)) - theta.values()[i]);
            most[k] = Math.max(0, (sign[i] < 0 ? 0 : goal.boundary().upper(integral, i)) - theta.values()[i]);
        }
        gradient = Matrices.select(slope, moving);
        diagonal = Matrices.select(integral.completeInformation(), moving);
        for (int k = 0; k < diagonal.length; k++) diagonal[k] = Math.max(diagonal[k], 1e-100);
        double[][] block = Matrices.select(information, moving);
        // Away from the maximum the likelihood need not be concave: go uphill along such directions too.
        curvature = Cholesky.tryOf(block) != null
                ? block
                : Spectrum.of(block, diagonal).with(Math::abs);
    }

    /** The squared distance to the model's maximum in standard errors, which is also what -2 log-likelihood can gain. */
    double decrement() {
        double[] move = move(0);
        return 2 * Matrices.dot(gradient, move) - Matrices.dot(move, Matrices.times(curvature, move));
    }

    /** Raises a damping, a multiple of the complete-data information, until the step is of a trustworthy length. */
    double trustworthy(double damping) {
        double enough = damping;
        while (isTooLong(move(enough))) enough = Math.max(1e-7, 2 * enough);
        return enough;
    }

    Theta take(double damping, double length) {
        double[] move = move(damping);
        double[] values = theta.values().clone();
        for (int k = 0; k < moving.length; k++) values[moving[k]] += length * move[k];
        return theta.with(values);
    }

    private double[] move(double damping) {
        double[] move = new double[moving.length];
        BitSet stopped = new BitSet();
        for (int before = -1; before != stopped.cardinality(); ) {
            before = stopped.cardinality();
            int[] free = Matrices.indices(move.length, k -> !stopped.get(k));
            for (int k : free) move[k] = 0;
            double[] slope = Matrices.plus(gradient, -1, Matrices.times(curvature, move));
            double[] part = Cholesky.damped(Matrices.select(curvature, free), Matrices.select(diagonal, free), damping)
                    .solve(Matrices.select(slope, free));
            for (int f = 0; f < free.length; f++) {
                int k = free[f];
                move[k] = Math.max(least[k], Math.min(most[k], part[f]));
                if (move[k] != part[f] && !Double.isNaN(part[f])) stopped.set(k);
            }
        }
        return move;
    }

    private boolean isTooLong(double[] move) {
        double[] squares = new double[theta.structure().parameterCount()];
        for (int k = 0; k < move.length; k++) {
            if (theta.isGlobal(moving[k])) {
                if (Math.abs(move[k]) > LONGEST) return true;
                continue;
            }
            int parameter = theta.coefficient(moving[k]).parameter();
            for (int l = 0; l < move.length; l++) {
                if (!theta.isGlobal(moving[l]) && theta.coefficient(moving[l]).parameter() == parameter)
                    squares[parameter] += move[k] * move[l] * theta.gram(moving[k], moving[l]);
            }
        }
        for (int p = 0; p < squares.length; p++) {
            if (theta.structure().parameters().get(p).transform() == Transform.NORMAL) continue;
            int latent = theta.structure().latentOf(p);
            double allowed = Math.max(LONGEST, latent < 0 ? 0 : 2 * theta.omega(latent));
            if (squares[p] > allowed * allowed * theta.gram(theta.typical(p), theta.typical(p))) return true;
        }
        return false;
    }
}
