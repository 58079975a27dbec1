package org.proxmix.kernel.sampler;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Sampler;
import org.proxmix.compute.Sums;
import org.proxmix.kernel.Directions;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.latent.Chains;
import org.proxmix.kernel.latent.WeightedNormal;
import org.proxmix.loop.Batches;
import org.proxmix.math.Matrices;
import org.proxmix.math.Philox;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;
import org.proxmix.program.Summand;

/**
 * One call to the back end that moves the chains and returns their statistics. With a mini-batch it moves only some
 * subjects, packed into full lanes, and corrects the last statistics by what changed (Kuhn, Matias and Rebafka).
 */
public final class Sweep implements Expectation {
    /**
     * What one sweep found.
     *
     * @param allFinite whether every chain has a finite likelihood
     * @param moves for each kind of move, how many were tried and how many accepted
     * @param divergences of the No-U-Turn sampler
     */
    public record Result(double[] statistics, boolean allFinite, Map<Move, double[]> moves, long divergences) {}

    /** Of each kind of move in a sweep, as in saemix. */
    public static final int ROUNDS = 2;

    private static final int TILES_OF_A_LARGE_BATCH = 3;

    private final Workspace workspace;
    private final double batch;
    private final int moving;

    /** The slots that hold a chain; null if all do. */
    private final int @Nullable [] all;

    private final double looseness;
    private final Program program;
    private final StatisticSums statistics;
    private final Summand lost;
    private final Summand evaluations;
    private final Summand divergences;
    private final Map<Move, Summand[]> tallies = new EnumMap<>(Move.class);
    private int iteration;

    private @Nullable SufficientStatistics lastLayout;
    private double[] totals = {};

    /** The looseness multiplies the tolerance of the ODE solver. */
    public Sweep(Workspace workspace, Chains chains, Sampler sampler, double batch, double looseness) {
        this(workspace, chains, sampler, ROUNDS, batch, looseness, Placeholders.NEWTON_STEPS);
    }

    /** With another number of rounds of random walks. */
    public Sweep(
            Workspace workspace,
            Chains chains,
            Sampler sampler,
            int rounds,
            double batch,
            double looseness,
            Placeholders placeholders) {
        this.looseness = looseness;
        this.workspace = workspace;
        this.batch = batch;
        moving = chains.moving;
        all = moving == workspace.chains() ? null : slotsOf(Matrices.indices(workspace.subjects(), rank -> true));
        Code code = new Code();
        Expr forgetting = workspace.control(code, 0);
        MarkovChain chain = new MarkovChain(code, workspace, chains, forgetting.times(4));
        if (chain.size > 0) move(chain, chains, sampler, rounds);
        code.store(chains.position, chain.position);
        code.store(chains.widths, chain.widths);
        blend(code, chains.firstMoments, chain.position, forgetting);
        blend(code, chains.secondMoments, Exprs.packedOuter(chain.position, chain.position), forgetting);

        Directions directions = StatisticSums.directions(code, workspace, placeholders);
        Expr[] values = StatisticSums.at(code, workspace, directions, chain.position);
        if (batch < 1) {
            Expr[] before = code.load(chains.position);
            int ofPosition = before.length + Matrices.packedLength(before.length);
            int[] remembered = workspace.newColumns(values.length - ofPosition);
            code.store(remembered, Exprs.slice(values, ofPosition, remembered.length));
            values = Exprs.minus(
                    values,
                    Exprs.masked(
                            workspace.control(code, 1),
                            Exprs.concat(before, Exprs.packedOuter(before, before), code.load(remembered))));
        }
        statistics = new StatisticSums(code, workspace, directions, values);
        divergences = code.sum(chain.divergences);
        lost = code.sum(chain.logLikelihood.isFinite().not());
        evaluations = code.sum(chain.evaluations.plus(directions.variables.length > 0 ? 1 : 0));
        chain.tallies.forEach((move, tally) ->
                tallies.put(move, new Summand[] {code.sum(tally.tried()), code.sum(tally.accepted())}));
        program = workspace.prepare(code, "sweep");
    }

    private static void move(MarkovChain chain, Chains chains, Sampler sampler, int rounds) {
        Code code = chain.code;
        code.where(
                sampler == Sampler.RWM
                        ? code.constant(1)
                        : chain.logLikelihood.isFinite().not(),
                () -> RandomWalks.fromPopulation(chain));
        switch (sampler) {
            case RWM ->
                code.repeat(code.constant(rounds), round -> {
                    RandomWalks.eachCoordinate(chain);
                    if (chain.size > 1) code.repeat(code.constant(2), again -> RandomWalks.block(chain, chain.shape));
                });
            case IMH, LAPLACE, VI -> {
                WeightedNormal atMode = NormalApproximation.atMode(chain, chains.modes, sampler == Sampler.LAPLACE);
                WeightedNormal proposal =
                        sampler == Sampler.VI ? NormalApproximation.variational(chain, atMode) : atMode;
                NormalApproximation.proposeWithTails(chain, proposal);
                // The walk explores what the proposals seldom reach.
                code.repeat(code.constant(ROUNDS), round -> {
                    RandomWalks.block(chain, proposal.spread());
                    NormalApproximation.propose(chain, proposal);
                });
            }
            case MALA -> Langevin.steps(chain, 3 * ROUNDS);
            case NUTS -> NoUTurn.transition(chain);
            default -> throw new IllegalArgumentException(sampler + " is not for mixed models");
        }
    }

    private static void blend(Code code, int[] columns, Expr[] latest, Expr weight) {
        Expr[] running = code.load(columns);
        code.store(columns, Exprs.plus(running, Exprs.times(Exprs.minus(latest, running), weight)));
    }

    @Override
    public double[] run(Theta theta, SufficientStatistics layout, double forgetting) {
        return once(theta, layout, forgetting).statistics();
    }

    /** The first call with a layout moves every subject, whatever the batch. */
    public Result once(Theta theta, SufficientStatistics layout, double forgetting) {
        boolean partial = batch < 1 && layout.equals(lastLayout);
        return sweep(partial ? chooseSlots() : all, partial, theta, layout, forgetting);
    }

    /** Moves only the subjects of some ranks, and returns their statistics alone. */
    public double[] among(int[] ranks, Theta theta, SufficientStatistics layout, double forgetting) {
        double[] found = sweep(slotsOf(ranks), false, theta, layout, forgetting).statistics();
        lastLayout = null;
        return found;
    }

    private Result sweep(
            int @Nullable [] slots, boolean partial, Theta theta, SufficientStatistics layout, double forgetting) {
        Sums sums = workspace.runOn(
                slots, program, theta, looseness, RandomStream.SWEEP, iteration++, forgetting, partial ? 1 : 0);
        workspace.countEvaluations(Math.round(sums.get(evaluations)));

        lastLayout = layout;
        double[] found = statistics.read(sums, theta, layout, moving);
        totals = partial ? Matrices.plus(totals, 1, found) : found;
        Map<Move, double[]> moves = new EnumMap<>(Move.class);
        for (Map.Entry<Move, Summand[]> tally : tallies.entrySet())
            moves.put(tally.getKey(), new double[] {sums.get(tally.getValue()[0]), sums.get(tally.getValue()[1])});
        return new Result(totals.clone(), sums.get(lost) == 0, moves, Math.round(sums.get(divergences)));
    }

    /** In a large batch the subjects of a tile take part together, since gathering their rows would cost as much as moving them. */
    private int[] chooseSlots() {
        int subjects = workspace.subjects();
        int together = batch * workspace.slots() >= TILES_OF_A_LARGE_BATCH * Program.LANES
                ? Math.max(1, Program.LANES / workspace.chains())
                : 1;
        int[] groups = Batches.choose(
                (subjects + together - 1) / together,
                batch,
                Philox.stream(workspace.seed(), iteration, 0, RandomStream.BATCHES.ordinal()));
        int[] ranks = new int[groups.length * together];
        int count = 0;
        for (int group : groups) {
            for (int rank = group * together; rank < Math.min(subjects, (group + 1) * together); rank++)
                ranks[count++] = rank;
        }
        return slotsOf(Arrays.copyOf(ranks, count));
    }

    private int[] slotsOf(int[] ranks) {
        int chains = workspace.chains();
        if (chains == 1) return ranks;
        int[] slots = new int[ranks.length * moving];
        for (int i = 0; i < slots.length; i++) slots[i] = ranks[i / moving] * chains + i % moving;
        return slots;
    }
}
