package org.proxmix.kernel.approximate;

import org.proxmix.api.LikelihoodMethod;
import org.proxmix.compute.Sums;
import org.proxmix.kernel.Directions;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.latent.ScoreSums;
import org.proxmix.math.Matrices;
import org.proxmix.model.Plan;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;
import org.proxmix.program.Summand;

/**
 * The exact gradient of each subject's value F. The mode z moves with theta, and by the implicit function theorem that adds
 * w' d(gradient of the density in z) / d(theta), where A w = dF / dz and A is minus the density's exact Hessian.
 */
final class SubjectGradients {
    /** A pivot of A is at least this share of that of H. It is less only at a kink, or where two modes merge. */
    private static final double LEAST_PIVOT = 1e-3;

    final Directions directions;
    /** The columns of each subject's gradient, over all its subpopulations. */
    final int[] scores;
    /** With the squares of the scores in place of an information. */
    final ScoreSums sums;

    final Summand[] complete;

    private final Workspace workspace;
    private final DataSlopes slopes;
    private final Program program;
    private final int subpopulations;

    SubjectGradients(Workspace workspace, Plan.Step step, DataDirections data, SubjectValues values) {
        this.workspace = workspace;
        slopes = new DataSlopes(workspace, step, data, values);
        subpopulations = values.values.numbers.length;
        VarianceStructure structure = workspace.structure();
        int size = structure.latentCount();
        boolean linearizes = step.method() == LikelihoodMethod.FO;
        Code code = new Code();
        directions = new Directions(code, workspace, data::moves, g -> true);
        PopulationDensity population =
                new PopulationDensity(code, structure, directions.predictors, directions.variances);
        Expr[] precision = population.precision();
        Expr[] covariance = values.covariances.load(code);
        Expr[] point = linearizes ? Exprs.plus(population.mean, values.offsets.load(code)) : values.points.load(code);
        Expr[] adjoint = linearizes
                ? Exprs.filled(size, code.constant(0))
                : Exprs.held(adjoint(code, data, population, point, covariance));
        Expr ofPopulation = population
                .logDensity(point)
                .minus(Exprs.traceOfProduct(code.graph(), covariance, precision).times(0.5));
        if (size > 0) ofPopulation = ofPopulation.plus(Exprs.dot(adjoint, population.gradient(point)));
        Expr[] own = directions.gradient(ofPopulation);
        Expr[] curvatures = new Expr[own.length];
        for (int i = 0; i < own.length; i++) {
            int index = directions.index(i);
            int latent = directions.isPredictor(i) ? structure.latentOf(index) : -1;
            int direction = latent >= 0
                    ? data.ofErrorLatent[latent]
                    : directions.isPredictor(i) ? data.ofParameter[index] : data.ofComponent[index];
            DataSlopes.Slope slope = slopes.of(code, direction);
            own[i] = own[i].plus(slope.value())
                    .plus(size == 0 ? code.constant(0) : Exprs.dot(adjoint, slope.gradient()));
            // A log standard deviation has the information 2 for each subject, and an angle about 1.
            curvatures[i] = latent >= 0
                    ? precision[Matrices.packedIndex(latent, latent)]
                    : direction >= 0
                            ? slope.information()
                            : code.constant(structure.component(index).kind() == VarianceStructure.Kind.OMEGA ? 2 : 1);
        }
        scores = workspace.newColumns(own.length);
        int[] informations = workspace.newColumns(own.length);
        Expr[] score = accumulated(code, values, scores, own);
        Expr[] information = accumulated(code, values, informations, curvatures);
        sums = new ScoreSums(code, directions, score, Exprs.packedOuter(score, score));
        complete = new Summand[own.length];
        for (int i = 0; i < own.length; i++)
            complete[i] = directions.isPredictor(i) ? code.sumByPair(information[i]) : code.sum(information[i]);
        program = workspace.prepare(code, "gradients");
    }

    private Expr[] adjoint(
            Code code, DataDirections data, PopulationDensity population, Expr[] point, Expr[] covariance) {
        int size = point.length;
        Expr[][] exact = Exprs.symmetric(population.precision());
        Expr[] slope = population.gradient(point);
        for (int j = 0; j < size; j++) {
            DataSlopes.Slope along = slopes.of(code, data.ofLatent[j]);
            exact[j] = Exprs.minus(exact[j], along.gradient());
            slope[j] = slope[j].plus(along.value());
        }
        Expr[][] whitening = Exprs.inverseOfLower(Exprs.cholesky(
                exact,
                Exprs.of(
                        size,
                        j -> covariance[Matrices.packedIndex(j, j)].reciprocal().times(LEAST_PIVOT))));
        return Exprs.times(Exprs.transposed(whitening), Exprs.times(whitening, slope));
    }

    /** Adds this subpopulation's values, times its probability given the data, to those of the earlier ones. */
    private Expr[] accumulated(Code code, SubjectValues values, int[] columns, Expr[] own) {
        Expr[] sum = own;
        if (subpopulations > 1) {
            Expr weight =
                    values.values.load(code)[0].minus(code.load(values.total)).exp();
            sum = Exprs.plus(
                    Exprs.masked(
                            SubpopulationColumns.subpopulation(code, workspace).above(1), code.load(columns)),
                    Exprs.masked(weight.above(Matrices.TINY), Exprs.times(own, weight)));
        }
        code.store(columns, sum);
        return sum;
    }

    /** After {@link SubjectValues#run} at the same theta. */
    Sums run(Theta theta) {
        for (int k = 1; ; k++) {
            slopes.run(theta, k);
            Sums found = workspace.runOn(workspace.firstChains(), program, theta, 1, RandomStream.NONE, 0, k);
            if (k == subpopulations) return found;
        }
    }
}
