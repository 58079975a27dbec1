package org.proxmix.kernel;

import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Sampler;
import org.proxmix.compute.Sums;
import org.proxmix.loop.Batches;
import org.proxmix.math.Matrices;
import org.proxmix.math.Philox;
import org.proxmix.model.Theta;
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
    private static final int ROUNDS = 2;

    private final Workspace workspace;
    private final double batch;
    private final Program program;
    private final StatisticSums statistics;
    private final Summand lost;
    private final Summand evaluations;
    private final Map<Move, Summand[]> tallies = new EnumMap<>(Move.class);
    private int iteration;
    private @Nullable Sums last;
    private @Nullable Statistics lastLayout;
    private double[] totals = {};

    public Sweep(Workspace workspace, Chains chains, Sampler sampler, double batch) {
        this.workspace = workspace;
        this.batch = batch;
        Code code = new Code();
        Expr forgetting = workspace.control(code, 0);
        Walker walker = new Walker(code, workspace, chains, forgetting.times(4));
        if (walker.size > 0) move(walker, chains, sampler);
        code.store(chains.position, walker.position);
        code.store(chains.widths, walker.widths);
        blend(code, chains.firstMoments, walker.position, forgetting);
        blend(code, chains.secondMoments, Exprs.packedOuter(walker.position, walker.position), forgetting);

        Directions directions = StatisticSums.directions(code, workspace);
        Expr[] values = StatisticSums.at(code, workspace, directions, walker.position);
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
        lost = code.sum(walker.logLikelihood.isFinite().not());
        evaluations = code.sum(walker.evaluations.plus(directions.variables.length > 0 ? 1 : 0));
        walker.tallies.forEach((move, tally) ->
                tallies.put(move, new Summand[] {code.sum(tally.tried()), code.sum(tally.accepted())}));
        program = code.compile();
    }

    private static void move(Walker walker, Chains chains, Sampler sampler) {
        Code code = walker.code;
        code.where(
                sampler == Sampler.RWM
                        ? code.constant(1)
                        : walker.logLikelihood.isFinite().not(),
                () -> RandomWalks.fromPopulation(walker));
        switch (sampler) {
            case RWM ->
                code.repeat(code.constant(ROUNDS), round -> {
                    RandomWalks.eachCoordinate(walker);
                    if (walker.size > 1)
                        code.repeat(code.constant(2), again -> RandomWalks.block(walker, walker.shape));
                });
            case IMH, LAPLACE, VI -> {
                Bump atMode = NormalApproximation.atMode(walker, chains.modes, sampler == Sampler.LAPLACE);
                Bump proposal = sampler == Sampler.VI ? NormalApproximation.variational(walker, atMode) : atMode;
                // An independent sampler alone can stick in a tail that is heavier than its own; the walk frees it.
                code.repeat(code.constant(ROUNDS), round -> {
                    RandomWalks.block(walker, proposal.spread());
                    NormalApproximation.propose(walker, proposal);
                });
            }
            case MALA -> Langevin.steps(walker, 3 * ROUNDS);
            case NUTS -> NoUTurn.transition(walker);
            default -> throw new IllegalArgumentException(sampler + " is not for mixed models");
        }
    }

    private static void blend(Code code, int[] columns, Expr[] latest, Expr weight) {
        Expr[] running = code.load(columns);
        code.store(columns, Exprs.plus(running, Exprs.times(Exprs.minus(latest, running), weight)));
    }

    /** The first call with a layout moves every subject, whatever the batch. */
    @Override
    public double[] run(Theta theta, Statistics layout, double forgetting) {
        boolean partial = batch < 1 && layout.equals(lastLayout);
        Sums sums = workspace.runOn(
                partial ? chooseSlots() : null,
                program,
                theta,
                RandomStream.SWEEP,
                iteration++,
                forgetting,
                partial ? 1 : 0);
        workspace.countEvaluations(Math.round(sums.get(evaluations)));
        last = sums;
        lastLayout = layout;
        double[] found = statistics.read(sums, theta, layout);
        totals = partial ? Matrices.plus(totals, 1, found) : found;
        return totals.clone();
    }

    private int[] chooseSlots() {
        int[] ranks = Batches.choose(
                workspace.subjects(),
                batch,
                Philox.stream(workspace.seed(), iteration, 0, RandomStream.BATCHES.ordinal()));
        int chains = workspace.chains();
        if (chains == 1) return ranks;
        int[] slots = new int[ranks.length * chains];
        for (int i = 0; i < slots.length; i++) slots[i] = ranks[i / chains] * chains + i % chains;
        return slots;
    }

    // Of the last sweep.

    public boolean allFinite() {
        return Objects.requireNonNull(last).get(lost) == 0;
    }

    public double tried(Move move) {
        return Objects.requireNonNull(last).get(Objects.requireNonNull(tallies.get(move))[0]);
    }

    public double accepted(Move move) {
        return Objects.requireNonNull(last).get(Objects.requireNonNull(tallies.get(move))[1]);
    }
}
