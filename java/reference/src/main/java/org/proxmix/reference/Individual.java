package org.proxmix.reference;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.NonPositiveDefiniteMatrixException;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.proxmix.reference.Outcome.Normal;

/**
 * One subject's likelihood in one subpopulation. It works in standard normal effects u, where eta = L u and L L' = Omega; effects without
 * variance are left out. Objectives are NONMEM's: minus twice the log-likelihood, without log 2 pi for each normal observation.
 */
public final class Individual {
    private static final GaussIntegratorFactory RULES = new GaussIntegratorFactory();

    private final Model model;
    private final Map<String, Double> parameters;
    private final List<Row> rows;
    private final int subpopulation;
    private final int effects;
    private final int[] varying;
    private final RealMatrix root;
    private final RealVector zero;
    private RealVector start;

    public Individual(Model model, Map<String, Double> parameters, List<Row> rows, int subpopulation) {
        this.model = model;
        this.parameters = parameters;
        this.rows = rows;
        this.subpopulation = subpopulation;
        double[][] omega = model.omega(parameters, rows);
        effects = omega.length;
        varying = IntStream.range(0, effects).filter(i -> omega[i][i] > 0).toArray();
        // A subject without random effects gets one that does nothing, since a matrix cannot be empty.
        root = varying.length == 0
                ? MatrixUtils.createRealIdentityMatrix(1)
                : root(MatrixUtils.createRealMatrix(omega).getSubMatrix(varying, varying));
        zero = new ArrayRealVector(root.getRowDimension());
        start = zero;
    }

    public int dimension() {
        return zero.getDimension();
    }

    public double[] eta(RealVector u) {
        double[] eta = new double[effects];
        RealVector scaled = root.operate(u);
        for (int i = 0; i < varying.length; i++) eta[varying[i]] = scaled.getEntry(i);
        return eta;
    }

    public RealVector standardized(double[] eta) {
        RealVector u = zero.copy();
        for (int i = 0; i < varying.length; i++) u.setEntry(i, eta[varying[i]]);
        MatrixUtils.solveLowerTriangularSystem(root, u);
        return u;
    }

    /** The search for the mode starts at 0, unless this is called. */
    public void startAt(double[] eta) {
        start = standardized(eta);
    }

    public List<Outcome> outcomes(RealVector u) {
        return model.outcomes(parameters, rows, eta(u), subpopulation);
    }

    public double objective(Method method) {
        if (method == Method.FO || (method == Method.EXACT && isLinear())) return firstOrder();
        ToDoubleFunction<RealVector> joint = joint(method);
        RealVector mode = mode(method);
        if (method == Method.EXACT) return quadrature(joint, mode);
        RealMatrix curvature =
                method == Method.FOCE || method == Method.FOCEI ? information(method, mode) : curvature(joint, mode);
        return joint.applyAsDouble(mode) + logDeterminant(curvature);
    }

    /** The minimum of the joint deviance, by Newton's method, damped as Levenberg's is. */
    public RealVector mode(Method method) {
        ToDoubleFunction<RealVector> joint = joint(method);
        RealMatrix identity = MatrixUtils.createRealIdentityMatrix(dimension());
        RealVector u = start;
        RealVector bentAt = u;
        RealMatrix hessian = Differences.hessian(joint, u, 1e-3);
        for (int iteration = 0; iteration < 30; iteration++) {
            double here = joint.applyAsDouble(u);
            if (!Double.isFinite(here)) throw new Undefined("the data are impossible");
            RealVector gradient = Differences.gradient(joint, u);
            if (u.getDistance(bentAt) > 0.02) {
                bentAt = u;
                hessian = Differences.hessian(joint, u, 1e-3);
            }
            for (double damping = 0; ; damping = 4 * damping + 0.5) {
                if (damping > 1e9) throw new Undefined("a kink at the mode");
                try {
                    RealVector step = cholesky(hessian.add(identity.scalarMultiply(damping)))
                            .getSolver()
                            .solve(gradient);
                    if (damping == 0 && step.getNorm() < 1e-5) return u.subtract(step);
                    if (step.getNorm() > 2 || !(joint.applyAsDouble(u.subtract(step)) < here + 1e-9)) continue;
                    u = u.subtract(step);
                    break;
                } catch (Undefined tooLong) {
                    // More damping gives a shorter step.
                }
            }
        }
        throw new Undefined("a kink at the mode");
    }

    /** The residuals of the normal rows about the model linearized at u, and their covariance G G' + diag v. */
    public record Linearized(RealVector residuals, RealMatrix covariance) {}

    /** The residual variance v is taken at {@code varianceAt}. */
    public Linearized linearized(RealVector u, RealVector varianceAt) {
        RealMatrix slopes = Differences.jacobian(at -> normal(at, Normal::mean), u);
        RealVector residuals = normal(u, row -> row.observed() - row.mean()).add(slopes.operate(u));
        RealMatrix noise = MatrixUtils.createRealDiagonalMatrix(
                normal(varianceAt, Normal::variance).toArray());
        return new Linearized(residuals, slopes.multiply(slopes.transpose()).add(noise));
    }

    /** The deviance of the data given u, plus u'u. */
    private ToDoubleFunction<RealVector> joint(Method method) {
        boolean held = method == Method.FOCE || method == Method.LAPLACE_WITHOUT_INTERACTION;
        List<Outcome> typical = held ? outcomes(zero) : List.of();
        return u -> {
            double sum = u.dotProduct(u);
            List<Outcome> outcomes = outcomes(u);
            for (int i = 0; i < outcomes.size(); i++)
                sum += held
                                && outcomes.get(i).density() instanceof Normal row
                                && typical.get(i).density() instanceof Normal atZero
                        ? new Normal(row.observed(), row.mean(), atZero.variance(), row.jacobian()).deviance()
                        : outcomes.get(i).density().deviance();
            return sum;
        };
    }

    private RealVector normal(RealVector u, ToDoubleFunction<Normal> part) {
        List<Double> values = new ArrayList<>();
        for (Outcome outcome : outcomes(u))
            if (outcome.density() instanceof Normal row) values.add(part.applyAsDouble(row));
        return new ArrayRealVector(values.toArray(Double[]::new));
    }

    /** log det C + r' C^-1 r, at u = 0. */
    private double firstOrder() {
        Linearized linear = linearized(zero, zero);
        return logDeterminant(linear.covariance)
                + linear.residuals.dotProduct(
                        cholesky(linear.covariance).getSolver().solve(linear.residuals))
                + normal(zero, Normal::jacobian).dotProduct(normal(zero, row -> 1));
    }

    /** Whether all rows are normal, with a fixed variance and a mean that is linear in u, as judged along an arbitrary line. */
    private boolean isLinear() {
        if (outcomes(zero).stream().anyMatch(outcome -> outcome.density() instanceof Outcome.Other)) return false;
        RealVector u = new ArrayRealVector(IntStream.range(0, dimension())
                .mapToDouble(i -> 2 * Math.sin(i + 1))
                .toArray());
        RealVector back = u.mapMultiply(-2);
        RealVector bend = normal(u, Normal::mean)
                .mapMultiply(2)
                .add(normal(back, Normal::mean))
                .subtract(normal(zero, Normal::mean).mapMultiply(3));
        return bend.getNorm() < 1e-8 && normal(u, Normal::variance).getDistance(normal(back, Normal::variance)) < 1e-9;
    }

    /** I + sum of g g' / v, and under interaction also of dv dv' / 2 v^2. */
    private RealMatrix information(Method method, RealVector mode) {
        RealVector variances = normal(method == Method.FOCE ? zero : mode, Normal::variance);
        RealMatrix means = Differences.jacobian(u -> normal(u, Normal::mean), mode);
        RealMatrix logVariances = method == Method.FOCE
                ? means.scalarMultiply(0)
                : Differences.jacobian(u -> normal(u, row -> Math.log(row.variance())), mode);
        RealMatrix sum = MatrixUtils.createRealIdentityMatrix(dimension());
        for (int i = 0; i < variances.getDimension(); i++) {
            RealVector g = means.getRowVector(i);
            RealVector d = logVariances.getRowVector(i);
            sum = sum.add(g.outerProduct(g).scalarMultiply(1 / variances.getEntry(i)))
                    .add(d.outerProduct(d).scalarMultiply(0.5));
        }
        return sum;
    }

    /** Half the Hessian, by Richardson's extrapolation from two steps, which must agree. */
    private static RealMatrix curvature(ToDoubleFunction<RealVector> joint, RealVector mode) {
        RealMatrix fine = Differences.hessian(joint, mode, 3e-3);
        RealMatrix coarse = Differences.hessian(joint, mode, 6e-3);
        if (!(Math.abs(logDeterminant(fine) - logDeterminant(coarse)) < 2e-3))
            throw new Undefined("a kink at the mode");
        return fine.scalarMultiply(4).subtract(coarse).scalarMultiply(1.0 / 6);
    }

    /** Gauss-Hermite rules about the mode, with more nodes until two in a row agree. */
    private double quadrature(ToDoubleFunction<RealVector> joint, RealVector mode) {
        if (dimension() > 3) throw new Undefined("too many effects for quadrature");
        RealMatrix curvature = Differences.hessian(joint, mode, 1e-2).scalarMultiply(0.5);
        RealMatrix spread = root(cholesky(curvature).getSolver().getInverse()).scalarMultiply(Math.sqrt(2));
        double least = joint.applyAsDouble(mode);
        double previous = Double.NaN;
        for (int nodes = dimension() == 1 ? 12 : 4;
                nodes <= (dimension() == 1 ? 60 : dimension() == 2 ? 19 : 13);
                nodes += nodes / 2) {
            GaussIntegrator rule = RULES.hermite(nodes);
            double sum = 0;
            for (int index = 0; index < Math.pow(nodes, dimension()); index++) {
                RealVector x = zero.copy();
                double weight = 1;
                for (int i = 0, rest = index; i < dimension(); i++, rest /= nodes) {
                    x.setEntry(i, rule.getPoint(rest % nodes));
                    weight *= rule.getWeight(rest % nodes) / Math.sqrt(Math.PI);
                }
                if (weight > 1e-14)
                    sum += weight
                            * Math.exp(
                                    x.dotProduct(x) - (joint.applyAsDouble(mode.add(spread.operate(x))) - least) / 2);
            }
            double objective = least + logDeterminant(curvature) - 2 * Math.log(sum);
            if (Math.abs(objective - previous) < 2e-3) return objective;
            previous = objective;
        }
        throw new Undefined("the quadrature does not settle");
    }

    /** The lower Cholesky root. */
    public static RealMatrix root(RealMatrix matrix) {
        return cholesky(matrix).getL();
    }

    private static CholeskyDecomposition cholesky(RealMatrix matrix) {
        if (!Double.isFinite(matrix.getFrobeniusNorm())) throw new Undefined("a matrix is not finite");
        try {
            return new CholeskyDecomposition(matrix.add(matrix.transpose()).scalarMultiply(0.5), 1e-9, 1e-300);
        } catch (NonPositiveDefiniteMatrixException cause) {
            throw new Undefined("a matrix is not positive definite");
        }
    }

    private static double logDeterminant(RealMatrix matrix) {
        RealMatrix root = root(matrix);
        return IntStream.range(0, root.getRowDimension())
                .mapToDouble(i -> 2 * Math.log(root.getEntry(i, i)))
                .sum();
    }
}
