package org.proxmix.kernel.approximate;

import org.proxmix.api.LikelihoodMethod;
import org.proxmix.compute.Sums;
import org.proxmix.equation.ResolvedModel;
import org.proxmix.kernel.Draws;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.latent.LatentInformation;
import org.proxmix.kernel.latent.WeightedNormal;
import org.proxmix.math.Matrices;
import org.proxmix.model.Plan;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;
import org.proxmix.program.SpecialFunctions;
import org.proxmix.program.Summand;
import org.proxmix.program.Variable;

/**
 * Each subject's approximate log-likelihood. With l, g and W the data's log-likelihood, gradient and curvature, p the population's
 * density, P its precision and H = W + P, that is l + log p - log det(H / 2 pi) / 2 at the mode. FO takes it at the population's
 * mean, and adds g' H^-1 g / 2; by Woodbury's identity, that is the normal density with the covariance G Omega G' + diag(v).
 */
final class SubjectValues {
    /** Where no start so far has a finite density, so many random ones are tried. */
    private static final int RESCUES = 8;
    /** A random lag or duration gives a mode between every two observations, so such a model always gets so many. */
    private static final int TIMING_STARTS = 6;
    /** Unless random starts were asked for, their mode must be this much higher in log density to replace the one from 0. */
    private static final double CLEARLY = 3;

    /** Where the expansion was made, and H^-1 there, packed. */
    final SubpopulationColumns points;

    final SubpopulationColumns covariances;
    /** For FO, H^-1 g: the way to the mode of the linearized model. */
    final SubpopulationColumns offsets;
    /** With the subpopulation's own probability; {@link WeightedNormal#ABSENT} where it is not finite. */
    final SubpopulationColumns values;
    /** The column of the log of their sum. */
    final int total;

    private final Workspace workspace;
    private final Plan.Step step;
    private final Program program;
    private final Summand logLikelihood;
    private final Summand evaluations;
    private final LatentInformation latentInformation;

    /** The log-likelihood of all subjects, and what {@link LatentInformation} gives. */
    record Found(double logLikelihood, double[] latentInformation) {}

    SubjectValues(Workspace workspace, Plan.Step step) {
        this.workspace = workspace;
        this.step = step;
        int size = workspace.structure().latentCount();
        boolean linearizes = step.method() == LikelihoodMethod.FO;
        points = new SubpopulationColumns(workspace, size);
        covariances = new SubpopulationColumns(workspace, Matrices.packedLength(size));
        offsets = new SubpopulationColumns(workspace, linearizes ? size : 0);
        values = new SubpopulationColumns(workspace, 1);
        total = workspace.newColumns(1)[0];
        Code code = new Code();
        Expr subpopulation = SubpopulationColumns.subpopulation(code, workspace);
        PopulationDensity population = new PopulationDensity(code, workspace);
        Variable[] point = code.independents(population.mean);
        Variable[] information = code.zeros(Matrices.packedLength(size));
        Variable density = code.variable(WeightedNormal.ABSENT);
        Variable count = code.variable(0);
        boolean climbs = !linearizes && size > 0;
        if (climbs) search(code, population, point, information, density, count);
        Expr[] curvature = information;
        Expr[] gradient = {};
        if (!climbs || step.method() == LikelihoodMethod.LAPLACE) {
            Expansion there = Expansion.of(code, workspace, step, subpopulation, point);
            code.set(density, there.value.plus(population.logDensity(point)));
            code.add(count, code.constant(1));
            if (!climbs) code.assign(information, there.information);
            curvature = there.curvature(step);
            gradient = there.gradient;
        }
        // A floor of 0 makes the value infinite where H is not positive definite.
        Expr[][] factor = Exprs.cholesky(
                Exprs.symmetric(Exprs.plus(curvature, population.precision())), Exprs.filled(size, code.constant(0)));
        Expr[][] whitening = Exprs.inverseOfLower(factor);
        Expr value =
                density.minus(Exprs.logDiagonal(code.graph(), factor)).plus(size * SpecialFunctions.LOG_TWO_PI / 2);
        if (linearizes) {
            Expr[] whitened = Exprs.times(whitening, gradient);
            value = value.plus(Exprs.sumOfSquares(code.graph(), whitened).times(0.5));
            offsets.store(code, Exprs.times(Exprs.transposed(whitening), whitened));
        }
        value = value.isFinite().and(density.above(WeightedNormal.ABSENT)).select(value, WeightedNormal.ABSENT);
        points.store(code, point);
        covariances.store(code, Exprs.packedSquare(Exprs.transposed(whitening)));
        values.store(code, new Expr[] {value});
        Expr sum = subpopulation.equalTo(1).select(value, SpecialFunctions.logOfSum(code.load(total), value));
        code.store(total, sum);
        logLikelihood = code.sum(sum.above(WeightedNormal.ABSENT).select(sum, Double.NaN));
        evaluations = code.sum(count);
        latentInformation = new LatentInformation(code, population, information);
        program = workspace.prepare(code, "objective");
    }

    /** Keeps the highest of the modes that the starts lead to: the remembered one or else the mean, and then random ones. */
    private void search(
            Code code,
            PopulationDensity population,
            Variable[] point,
            Variable[] information,
            Variable density,
            Variable count) {
        SubpopulationColumns memory = new SubpopulationColumns(workspace, point.length);
        Expr warm = workspace.control(code, 1);
        Expr[] remembered = Exprs.select(workspace.control(code, 2), points.load(code), memory.load(code));
        memory.store(code, remembered);
        Draws draws = new Draws(code, workspace);
        Variable turn = code.variable(warm.negated());
        Expr wanted = turn.below(
                warm.select(0, (step.starts() == 0 && hasRandomTiming() ? TIMING_STARTS : step.starts()) + 1));
        code.whileTrue(wanted.or(density.equalTo(WeightedNormal.ABSENT).and(turn.below(RESCUES + 1))), () -> {
            Expr[] drawn = population.draw(Exprs.times(draws.normals(point.length), turn.above(0)));
            ModeClimb climb = new ModeClimb(
                    code,
                    workspace,
                    step,
                    SubpopulationColumns.subpopulation(code, workspace),
                    Exprs.select(turn.below(0), remembered, drawn));
            code.where(climb.logDensity.above(density.plus(step.starts() == 0 ? CLEARLY : 0)), () -> {
                code.assign(point, climb.mode);
                code.assign(information, climb.information);
                code.set(density, climb.logDensity);
            });
            code.add(count, climb.evaluations);
            code.add(turn, code.constant(1));
        });
    }

    private boolean hasRandomTiming() {
        ResolvedModel model = workspace.study().model();
        return model.timings().stream().anyMatch(model::isRandom);
    }

    /**
     * Runs for every subpopulation.
     *
     * @param warm whether to climb from the remembered modes
     * @param remembers whether the modes of the last run become those
     */
    Found run(Theta theta, boolean warm, boolean remembers) {
        double value = 0;
        double[] most = new double[workspace.structure().latentCount()];
        for (int k = 1; k <= values.numbers.length; k++) {
            Sums sums = workspace.runOn(
                    workspace.firstChains(),
                    program,
                    theta,
                    1,
                    RandomStream.MODES,
                    0,
                    k,
                    warm ? 1 : 0,
                    remembers ? 1 : 0);
            workspace.countEvaluations(Math.round(sums.get(evaluations)));
            value = sums.get(logLikelihood);
            double[] own = latentInformation.means(sums, workspace.subjects());
            for (int j = 0; j < most.length; j++) most[j] = own[j] > most[j] ? own[j] : most[j];
        }
        return new Found(value, most);
    }
}
