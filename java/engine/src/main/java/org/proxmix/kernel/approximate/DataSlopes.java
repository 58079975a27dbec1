package org.proxmix.kernel.approximate;

import java.util.function.BiFunction;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.observation.Walk;
import org.proxmix.model.Plan;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;
import org.proxmix.program.Variable;

/**
 * Differentiates what the data give a subject's value, with the point of expansion held. The program has one direction, and runs
 * once for each, so that its size does not grow with their number. A subject's chains share the directions between them.
 */
final class DataSlopes {
    /**
     * The derivatives in one direction.
     *
     * @param value of l - tr(H^-1 W) / 2 with H held, and for FO, of g' H^-1 g / 2 too
     * @param information what the data would say in this direction if the latent variables were known
     * @param gradient of g
     */
    record Slope(Expr value, Expr information, Expr[] gradient) {}

    private final Workspace workspace;
    private final int[][] columns;
    private final Program program;

    DataSlopes(Workspace workspace, Plan.Step step, DataDirections directions, SubjectValues values) {
        this.workspace = workspace;
        int size = workspace.structure().latentCount();
        Code code = new Code();
        Variable[] at = code.independents(values.points.pool(code));
        Variable along = code.independent(code.constant(0));
        Expr[] covariance = values.covariances.pool(code);
        Expr[] offset = values.offsets.pool(code);
        Expr[] weights = offset.length == 0 ? covariance : Exprs.plus(covariance, Exprs.packedOuter(offset, offset));
        Expr subpopulation = SubpopulationColumns.subpopulation(code, workspace);
        columns = new int[directions.count][];
        Variable[][] slopes = new Variable[directions.count][];
        for (int d = 0; d < columns.length; d++) {
            columns[d] = workspace.newColumns(2 + size);
            slopes[d] = code.zeros(2 + size);
            code.store(columns[d], slopes[d]);
        }
        code.repeat(code.constant(rounds(directions.count, workspace.chains())), round -> {
            Expr number = round.times(workspace.chains()).plus(workspace.chain(code));
            BiFunction<Expr[], int[], Expr[]> moved = (start, numbers) -> Exprs.of(
                    start.length,
                    i -> numbers[i] < 0 ? start[i] : start[i].plus(along.times(number.equalTo(numbers[i]))));
            Expr[] variances = moved.apply(workspace.variances(code), directions.ofComponent);
            PopulationDensity population = new PopulationDensity(
                    code,
                    workspace.structure(),
                    moved.apply(workspace.predictors(code), directions.ofParameter),
                    variances);
            Expansion there = new Expansion(
                    code,
                    workspace,
                    at,
                    Walk.within(workspace, population.parameters(moved.apply(at, directions.ofLatent)), subpopulation),
                    step.varianceFollowsEffects()
                            ? null
                            : Walk.within(
                                    workspace,
                                    population.parameters(moved.apply(population.mean, directions.ofErrorLatent)),
                                    subpopulation),
                    variances,
                    along);
            Expr value = there.value.minus(Exprs.traceOfProduct(code.graph(), weights, there.curvature(step))
                    .times(0.5));
            if (offset.length > 0) value = value.plus(Exprs.dot(offset, there.gradient));
            Expr[] found = code.snapshot(Exprs.concat(
                    new Expr[] {value.partial(along), there.furtherInformation},
                    Exprs.of(size, j -> there.gradient[j].partial(along))));
            for (int d = 0; d < slopes.length; d++)
                code.assign(slopes[d], Exprs.select(number.equalTo(d), found, slopes[d]));
        });
        program = workspace.prepare(code, "slopes");
    }

    static int rounds(int directions, int chains) {
        return (directions + chains - 1) / chains;
    }

    void run(Theta theta, int subpopulation) {
        if (columns.length > 0) workspace.run(program, theta, RandomStream.NONE, 0, subpopulation);
        workspace.countEvaluations((long) columns.length * workspace.subjects());
    }

    /** For a later program. Those of direction -1 are 0. */
    Slope of(Code code, int direction) {
        int size = workspace.structure().latentCount();
        Expr[] all =
                direction < 0 ? Exprs.filled(2 + size, code.constant(0)) : workspace.pool(code, columns[direction]);
        return new Slope(all[0], all[1], Exprs.slice(all, 2, size));
    }
}
