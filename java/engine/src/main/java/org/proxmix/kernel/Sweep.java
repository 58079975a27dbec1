package org.proxmix.kernel;

import org.proxmix.compute.Sums;
import org.proxmix.math.Matrices;
import org.proxmix.model.Structure;
import org.proxmix.model.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;
import org.proxmix.program.Summand;

/** One call to the back end that moves every chain and returns the statistics of their new positions. */
public final class Sweep {
    private static final int ROUNDS = 2;

    private final Workspace workspace;
    private final Program program;
    private final Summand[] cross;
    private final Summand[] second;
    private final Summand lost;
    private final ScoreSums scores;
    private final int evaluations;
    private int iteration;
    private boolean allFinite = true;

    public Sweep(Workspace workspace, Chains chains) {
        this.workspace = workspace;
        Structure structure = workspace.structure();
        int size = structure.latentCount();
        Code code = new Code();
        Expr forgetting = workspace.control(code, 0);
        Metropolis chain = new Metropolis(code, workspace, chains, forgetting.times(4));
        if (size > 0) {
            chain.proposeFromPrior();
            code.repeat(code.constant(ROUNDS), round -> {
                chain.walkEachCoordinate();
                if (size > 1) code.repeat(code.constant(2), again -> chain.walkAllCoordinates());
            });
        }
        evaluations = size == 0 ? 2 : 3 + ROUNDS * (size > 1 ? size + 2 : 1);
        Expr[] position = chain.position;
        code.store(chains.position, position);
        code.store(chains.widths, chain.widths);
        blend(code, chains.firstMoments, position, forgetting);
        blend(code, chains.secondMoments, Exprs.packedOuter(position, position), forgetting);

        cross = new Summand[size];
        second = new Summand[Matrices.packedLength(size)];
        for (int j = 0; j < size; j++) {
            cross[j] = code.sumByTerm(position[j]);
            for (int k = 0; k <= j; k++) {
                if (structure.correlated(j, k))
                    second[Matrices.packedIndex(j, k)] = code.sum(position[j].times(position[k]));
            }
        }
        Directions direct = new Directions(
                code,
                workspace,
                p -> structure.latentOf(p) < 0,
                g -> structure.global(g).kind() == Structure.Kind.RESIDUAL);
        Expr[] parameters = new Prior(code, structure, direct.predictors, direct.globals).parameters(position);
        Likelihood likelihood = new Likelihood(code, workspace, parameters, direct.globals, direct.variables);
        Expr[] gradient = direct.gradient(likelihood.value());
        Expr[] information = likelihood.information();
        Expr usable = Exprs.allFinite(Exprs.concat(new Expr[] {chain.logLikelihood}, gradient, information));
        scores = new ScoreSums(code, direct, Exprs.masked(usable, gradient), Exprs.masked(usable, information));
        lost = code.sum(chain.logLikelihood.isFinite().not());
        program = code.compile();
    }

    private static void blend(Code code, int[] columns, Expr[] latest, Expr weight) {
        Expr[] running = code.load(columns);
        code.store(columns, Exprs.plus(running, Exprs.times(Exprs.minus(latest, running), weight)));
    }

    /**
     * Moves the chains and returns their statistics, averaged over each subject's chains.
     *
     * @param forgetting the weight of this sweep in what the chains learn about their proposals, at most 0.2
     */
    public double[] run(Theta theta, Statistics layout, double forgetting) {
        Sums sums = workspace.run(program, theta, RandomStream.SWEEP, iteration++, forgetting);
        workspace.countEvaluations((long) evaluations * workspace.slots());
        allFinite = sums.get(lost) == 0;
        double weight = 1.0 / workspace.chains();
        double[] statistics = new double[layout.length()];
        for (int j = 0; j < cross.length; j++) {
            for (int t = 0; t < theta.design().terms().size(); t++)
                statistics[layout.cross(t, j)] = weight * sums.get(cross[j], t, 0);
            for (int k = 0; k <= j; k++) {
                if (theta.structure().correlated(j, k))
                    statistics[layout.second(j, k)] = weight * sums.get(second[Matrices.packedIndex(j, k)]);
            }
        }
        int[] direct = layout.direct();
        double[] gradient = scores.gradient(sums, theta, direct, weight);
        double[][] information = scores.information(sums, theta, direct, weight);
        double[] at = Matrices.select(theta.values(), direct);
        for (int k = 0; k < direct.length; k++) {
            statistics[layout.linear(k)] = Matrices.dot(information[k], at) + gradient[k];
            for (int l = 0; l <= k; l++) statistics[layout.curvature(k, l)] = information[k][l];
        }
        return statistics;
    }

    /** Whether every chain had a finite likelihood after the last sweep. */
    public boolean allFinite() {
        return allFinite;
    }
}
