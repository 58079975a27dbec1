package org.proxmix.kernel.sampler;

import org.proxmix.kernel.Directions;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.latent.WeightedNormal;
import org.proxmix.kernel.observation.Likelihood;
import org.proxmix.math.Matrices;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;
import org.proxmix.program.Variable;

/**
 * The expected statistics of a linear Gaussian model. They are quadratic in the latent variables, so their mean over
 * the 2q points mean +- sqrt(q) * (a column of the covariance's factor) is exact.
 */
public final class ExactExpectation implements Expectation {
    private final Workspace workspace;
    private final Program program;
    private final StatisticSums sums;
    private final int points;

    public ExactExpectation(Workspace workspace) {
        this(workspace, Placeholders.NEWTON_STEPS);
    }

    public ExactExpectation(Workspace workspace, Placeholders placeholders) {
        this.workspace = workspace;
        Code code = new Code();
        PopulationDensity population = new PopulationDensity(code, workspace);
        int size = population.mean.length;
        points = Math.max(1, 2 * size);
        Variable[] at = code.independents(population.mean);
        Likelihood likelihood =
                new Likelihood(code, workspace, population.parameters(at), workspace.variances(code), at);
        WeightedNormal conditional = NormalApproximation.newton(
                population, at, Exprs.of(size, j -> likelihood.value().partial(at[j])), likelihood.information());
        WeightedNormal fixed = WeightedNormal.of(code.snapshot(conditional.flat()), size);
        Directions directions = StatisticSums.directions(code, workspace, placeholders);
        int count = directions.variables.length;
        Variable[] mean = code.zeros(size + Matrices.packedLength(size) + count + Matrices.packedLength(count));
        code.repeat(code.constant(points), point -> {
            Expr[] offset = Exprs.of(
                    size, j -> point.equalTo(j).minus(point.equalTo(size + j)).times(Math.sqrt(size)));
            Expr[] position = code.snapshot(Exprs.plus(fixed.mean(), Exprs.times(fixed.spread(), offset)));
            code.assign(
                    mean,
                    Exprs.plus(
                            mean,
                            Exprs.times(
                                    StatisticSums.at(code, workspace, directions, position),
                                    code.constant(1.0 / points))));
        });
        sums = new StatisticSums(code, workspace, directions, mean);
        program = workspace.prepare(code, "expectation");
    }

    @Override
    public double[] run(Theta theta, SufficientStatistics layout, double forgetting) {
        workspace.countEvaluations((1L + points) * workspace.slots());
        return sums.read(workspace.run(program, theta, RandomStream.NONE, 0), theta, layout, workspace.chains());
    }
}
