package org.proxmix.optimize;

import java.util.BitSet;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Spectrum;
import org.proxmix.model.Transform;
import org.proxmix.objective.Constraints;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.Penalization;
import org.proxmix.parameter.Theta;

/**
 * The quadratic model of the penalized log-likelihood around one evaluation, and the steps that it suggests. They are proximal: the penalty and the bounds enter exactly.
 */
final class NewtonStep {
    /** The longest step in a log scale or a correlation's angle. */
    private static final double LONGEST = 0.7;

    /** Along a ridge, such as that of a calendar year, the information can be this small a share of the complete data's. */
    private static final double LEAST_DAMPING = 1e-11;

    /** Ends the search where the gradient is not finite. */
    private static final double MOST_DAMPING = 1e30;

    private final Theta theta;
    private final int[] moving;
    private final Evaluation evaluation;
    private final Penalization penalty;
    private final Boundary boundary;
    private final double[] gradient;
    private final double[] diagonal;
    private final double[][] curvature;

    NewtonStep(Evaluation evaluation, Penalization penalty, Boundary boundary) {
        this.evaluation = evaluation;
        this.penalty = penalty;
        this.boundary = boundary;
        theta = evaluation.theta();
        double[] slope = evaluation.gradient().clone();
        double[][] information = Matrices.copy(evaluation.information());
        BitSet resting = new BitSet();
        if (penalty.isActive()) {
            for (int j = 0; j < theta.structure().latentCount(); j++) coupleWithOmega(j, slope, information);
            Constraints all = penalty.on(theta, Matrices.indices(slope.length, i -> true));
            for (int[] block : all.blocks()) {
                for (int i : block) resting.set(i, all.rests(block, slope));
            }
        }
        moving = Matrices.indices(
                slope.length, i -> !theta.isFixed(i) && !resting.get(i) && !boundary.holds(evaluation, i));
        gradient = Matrices.select(slope, moving);
        diagonal = Matrices.select(evaluation.completeInformation(), moving);
        for (int k = 0; k < diagonal.length; k++) diagonal[k] = Math.max(diagonal[k], Matrices.TINY);
        double[][] block = Matrices.select(information, moving);
        double[][] ridged = Matrices.copy(block);
        double[] ridges = penalty.on(theta, moving).ridges;
        for (int k = 0; k < ridges.length; k++) ridged[k][k] += ridges[k];
        // Away from the maximum the likelihood need not be concave: go uphill along such directions too.
        curvature = Cholesky.tryOf(ridged) != null
                ? block
                : Spectrum.of(block, diagonal).with(Math::abs);
    }

    /** The lasso falls as 1 / omega, and the ridge as 1 / omega^2. */
    private void coupleWithOmega(int latent, double[] slope, double[][] information) {
        int[] scaled = penalty.scaledBy(theta, latent);
        Constraints own = penalty.on(theta, scaled);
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
        Constraints constraints = penalty.on(theta, moving);
        double[] after = Matrices.plus(constraints.start, 1, move);
        double penalized = !penalty.isActive()
                ? 0
                : constraints.lasso(after)
                        + constraints.ridge(after)
                        - constraints.lasso(constraints.start)
                        - constraints.ridge(constraints.start);
        return 2 * (Matrices.dot(gradient, move) - penalized) - Matrices.dot(move, Matrices.times(curvature, move));
    }

    /**
     * Raises a damping, a multiple of the complete-data information, until the step is of a trustworthy length.
     *
     * @param reach how many times the usual length is trusted
     */
    double trustworthy(double damping, double reach) {
        double enough = damping;
        while (enough < MOST_DAMPING && isTooLong(move(enough), reach)) enough = Math.max(LEAST_DAMPING, 2 * enough);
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

    /** The boundary of a variance component binds only once a step has crossed it, so that most steps are one linear solve. */
    private double[] move(double damping) {
        Constraints constraints = penalty.on(theta, moving);
        while (true) {
            double[][] damped = Matrices.copy(curvature);
            for (int k = 0; k < damped.length; k++) damped[k][k] += damping * diagonal[k];
            double[] move = new Quadratic(gradient.clone(), damped, constraints).maximize();
            boolean crossed = false;
            for (int k = 0; k < move.length; k++) {
                if (!constraints.isPlain(k)) continue;
                double lower = Math.min(constraints.start[k], boundary.lower(evaluation, moving[k]));
                double upper = Math.max(constraints.start[k], boundary.upper(evaluation, moving[k]));
                if (!(constraints.start[k] + move[k] < lower || constraints.start[k] + move[k] > upper)) continue;
                constraints.lower[k] = lower;
                constraints.upper[k] = upper;
                crossed = true;
            }
            if (!crossed) return move;
        }
    }

    private boolean isTooLong(double[] move, double reach) {
        double[] squares = new double[theta.structure().parameterCount()];
        for (int k = 0; k < move.length; k++) {
            int parameter = theta.parameter(moving[k]);
            if (parameter < 0 && Math.abs(move[k]) > LONGEST) return true;
            for (int l = 0; l < move.length; l++) {
                if (theta.shareParameter(moving[k], moving[l]))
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
