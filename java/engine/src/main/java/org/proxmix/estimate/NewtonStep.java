package org.proxmix.estimate;

import java.util.BitSet;
import org.proxmix.kernel.Integral;
import org.proxmix.language.Transform;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Spectrum;
import org.proxmix.model.Theta;

/**
 * The quadratic model of the penalized log-likelihood around one integral, and the steps that it suggests. They are proximal: the penalty and the bounds enter exactly.
 */
final class NewtonStep {
    /** The longest step in a log scale or a correlation's angle. */
    private static final double LONGEST = 0.7;

    /** Along a ridge, such as that of a calendar year, the information can be this small a share of the complete data's. */
    private static final double LEAST_DAMPING = 1e-11;

    private final Theta theta;
    private final int[] moving;
    private final Integral integral;
    private final Newton.Goal goal;
    private final double[] gradient;
    private final double[] diagonal;
    private final double[][] curvature;

    NewtonStep(Integral integral, Newton.Goal goal) {
        this.integral = integral;
        this.goal = goal;
        theta = integral.theta();
        double[] slope = integral.gradient().clone();
        double[][] information = Matrices.copy(integral.information());
        BitSet resting = new BitSet();
        if (goal.charge().isActive()) {
            for (int j = 0; j < theta.structure().latentCount(); j++) coupleWithOmega(j, slope, information);
            Restraints all = goal.charge().on(theta, Matrices.indices(slope.length, i -> true));
            for (int[] block : all.blocks()) {
                for (int i : block) resting.set(i, all.rests(block, slope));
            }
        }
        moving = Matrices.indices(
                slope.length,
                i -> !theta.isFixed(i) && !resting.get(i) && !goal.boundary().holds(integral, i));
        gradient = Matrices.select(slope, moving);
        diagonal = Matrices.select(integral.completeInformation(), moving);
        for (int k = 0; k < diagonal.length; k++) diagonal[k] = Math.max(diagonal[k], 1e-100);
        double[][] block = Matrices.select(information, moving);
        double[][] ridged = Matrices.copy(block);
        double[] ridges = goal.charge().on(theta, moving).ridges;
        for (int k = 0; k < ridges.length; k++) ridged[k][k] += ridges[k];
        // Away from the maximum the likelihood need not be concave: go uphill along such directions too.
        curvature = Cholesky.tryOf(ridged) != null
                ? block
                : Spectrum.of(block, diagonal).with(Math::abs);
    }

    /** The lasso falls as 1 / omega, and the ridge as 1 / omega^2. */
    private void coupleWithOmega(int latent, double[] slope, double[][] information) {
        int[] scaled = goal.charge().scaledBy(theta, latent);
        Restraints own = goal.charge().on(theta, scaled);
        int omega = theta.structure().omegaOf(latent);
        slope[omega] += own.lasso(own.start) + 2 * own.ridge(own.start);
        information[omega][omega] += own.lasso(own.start) + 4 * own.ridge(own.start);
        double[] lassoGradient = own.lassoGradient();
        for (int k = 0; k < scaled.length; k++) {
            information[omega][scaled[k]] -= lassoGradient[k] + 2 * own.ridges[k] * own.start[k];
            information[scaled[k]][omega] = information[omega][scaled[k]];
        }
    }

    /** The squared distance to the model's maximum in standard errors, which is also what -2 log-likelihood can gain. */
    double decrement() {
        double[] move = move(0);
        Restraints restraints = goal.charge().on(theta, moving);
        double[] after = Matrices.plus(restraints.start, 1, move);
        double charged = !goal.charge().isActive()
                ? 0
                : restraints.lasso(after)
                        + restraints.ridge(after)
                        - restraints.lasso(restraints.start)
                        - restraints.ridge(restraints.start);
        return 2 * (Matrices.dot(gradient, move) - charged) - Matrices.dot(move, Matrices.times(curvature, move));
    }

    /**
     * Raises a damping, a multiple of the complete-data information, until the step is of a trustworthy length.
     *
     * @param reach how many times the usual length is trusted
     */
    double trustworthy(double damping, double reach) {
        double enough = damping;
        while (enough < 1e30 && isTooLong(move(enough), reach)) enough = Math.max(LEAST_DAMPING, 2 * enough);
        return enough;
    }

    /** The gain in log-likelihood that the quadratic model expects of a step. */
    double expected(double damping, double length) {
        double[] move = move(damping);
        return length * Matrices.dot(gradient, move)
                - length * length * Matrices.dot(move, Matrices.times(curvature, move)) / 2;
    }

    Theta take(double damping, double length) {
        double[] move = move(damping);
        double[] values = theta.values().clone();
        for (int k = 0; k < moving.length; k++) values[moving[k]] += length * move[k];
        return theta.with(values);
    }

    /** The boundary of a global binds only once a step has crossed it, so that most steps are one linear solve. */
    private double[] move(double damping) {
        Restraints restraints = goal.charge().on(theta, moving);
        while (true) {
            double[][] damped = Matrices.copy(curvature);
            for (int k = 0; k < damped.length; k++) damped[k][k] += damping * diagonal[k];
            double[] move = new Quadratic(gradient.clone(), damped, restraints).maximize();
            boolean crossed = false;
            for (int k = 0; k < move.length; k++) {
                if (!theta.isGlobal(moving[k]) || !restraints.isPlain(k)) continue;
                double lower = Math.min(restraints.start[k], goal.boundary().lower(integral, moving[k]));
                double upper = Math.max(restraints.start[k], goal.boundary().upper(integral, moving[k]));
                if (!(restraints.start[k] + move[k] < lower || restraints.start[k] + move[k] > upper)) continue;
                restraints.lower[k] = lower;
                restraints.upper[k] = upper;
                crossed = true;
            }
            if (!crossed) return move;
        }
    }

    private boolean isTooLong(double[] move, double reach) {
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
            double allowed = reach * Math.max(LONGEST, latent < 0 ? 0 : 2 * theta.omega(latent));
            if (squares[p] > allowed * allowed * theta.gram(theta.typical(p), theta.typical(p))) return true;
        }
        return false;
    }
}
