package org.proxmix.infer;

import java.util.EnumMap;
import java.util.Map;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Sampler;
import org.proxmix.estimate.WarmUp;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.latent.Chains;
import org.proxmix.kernel.sampler.Move;
import org.proxmix.kernel.sampler.SufficientStatistics;
import org.proxmix.kernel.sampler.Sweep;
import org.proxmix.math.Matrices;
import org.proxmix.parameter.Theta;

/**
 * Draws of the latent variables given the data, at one theta.
 *
 * @param draws as [latent variable][subject][chain][draw]
 * @param acceptance the rate of each kind of move that was tried
 * @param divergences among the trajectories of the draws
 */
public record Posterior(Theta theta, double[][][][] draws, Map<Move, Double> acceptance, long divergences) {
    public static final int USUAL_CHAINS = 4;

    /** Sweeps in which the proposals adapt. */
    private static final int WARM_UP = 300;

    public int chains() {
        return draws[0][0].length;
    }

    /** The draws in one chain. */
    public int length() {
        return draws[0][0][0].length;
    }

    /** One draw, counted through one chain after another, as [latent variable][subject]. */
    public double[][] latent(int draw) {
        double[][] latent = new double[draws.length][theta.subjects()];
        for (int j = 0; j < latent.length; j++) {
            for (int i = 0; i < latent[j].length; i++) latent[j][i] = draws[j][i][draw / length()][draw % length()];
        }
        return latent;
    }

    /** The proposals adapt during the warm-up only, so the draws have exactly the right distribution. */
    public static Posterior sample(Workspace workspace, Theta theta, Sampler sampler, Options options) {
        int latents = theta.structure().latentCount();
        if (latents == 0)
            throw new InputException(
                    workspace.study().analysis().source(),
                    "the model has no random effects to draw",
                    "Give a parameter one");
        if (8.0 * latents * workspace.slots() * options.draws()
                > Runtime.getRuntime().maxMemory() / 2.0) {
            throw new InputException(
                    "--draws",
                    "so many draws of so many subjects do not fit in memory",
                    "Ask for fewer draws or chains");
        }
        Chains chains = new Chains(workspace);
        Sweep sweep = new Sweep(workspace, chains, sampler, 1, 1);
        if (!WarmUp.reachesData(chains, sweep, theta)) throw WarmUp.diagnose(workspace, chains, theta);
        SufficientStatistics layout = new SufficientStatistics(theta);
        for (int round = 0; round < WARM_UP; round++)
            sweep.run(theta, layout, 1.0 / (10 + Math.max(0, round - WARM_UP / 4)));
        double[][][][] draws = new double[latents][workspace.subjects()][workspace.chains()][options.draws()];
        double[][] counts = new double[Move.values().length][2];
        long divergences = 0;
        for (int draw = 0; draw < options.draws(); draw++) {
            options.progress().update("Drawing", draw, options.draws());
            Sweep.Result result = sweep.once(theta, layout, 0);
            divergences += result.divergences();
            result.moves()
                    .forEach((move, tally) -> counts[move.ordinal()] = Matrices.plus(counts[move.ordinal()], 1, tally));

            for (int j = 0; j < latents; j++) {
                double[][] now = chains.positionsOf(j);
                for (int i = 0; i < now.length; i++) {
                    for (int chain = 0; chain < now[i].length; chain++) draws[j][i][chain][draw] = now[i][chain];
                }
            }
        }
        Map<Move, Double> acceptance = new EnumMap<>(Move.class);
        for (Move move : Move.values()) {
            if (counts[move.ordinal()][0] > 0)
                acceptance.put(move, counts[move.ordinal()][1] / counts[move.ordinal()][0]);
        }
        return new Posterior(theta, draws, acceptance, divergences);
    }
}
