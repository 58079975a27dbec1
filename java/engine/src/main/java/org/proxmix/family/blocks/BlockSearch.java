package org.proxmix.family.blocks;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.proxmix.api.Options;
import org.proxmix.compute.Workers;
import org.proxmix.input.Words;
import org.proxmix.loop.Loop;
import org.proxmix.loop.Schedule;
import org.proxmix.math.Matrices;
import org.proxmix.math.Philox;

/** Fits a block model from several starts, and chooses the number of blocks. */
final class BlockSearch {
    /**
     * A fitted model, with its blocks in falling order of size.
     *
     * @param partition each node in its likeliest block
     * @param certainty each node's chance of being there
     */
    record Found(double[] theta, Partition partition, double[] certainty, boolean settled) {}

    static final int MOST_BLOCKS = 100;

    /** The search ends when this many more blocks have not raised ICL. */
    private static final int PATIENCE = 3;

    private static final int TRIAL_SWEEPS = 10;
    private static final int TALLY_SWEEPS = 30;

    final SortedMap<Integer, Double> icl = new TreeMap<>();
    private final Network network;
    private final Options options;
    private final Schedule schedule;
    private final int[] everyNode;

    /** Small graphs are cheap, and their starts less sure. */
    private final int starts;

    private Embedding embedding;

    BlockSearch(Network network, Options options, Schedule schedule) {
        this.network = network;
        this.options = options;
        this.schedule = schedule;
        everyNode = Matrices.indices(network.size(), node -> true);
        starts = network.edgeCount() > 500_000 ? 4 : 16;
        embedding = embed(options.blocks() > 0 ? options.blocks() + 2 : 8);
    }

    private Embedding embed(int dimensions) {
        options.progress().update("Spectral start", 0, 0);
        return new Embedding(network, Math.min(dimensions, network.size()), random(0, 0));
    }

    private SplittableRandom random(int blocks, int start) {
        return Philox.stream(options.seed(), blocks, start, 0);
    }

    Found run() {
        Partition best = new Partition(network, 1, new int[network.size()]);
        Partition latest = best;
        boolean given = options.blocks() > 0;
        if (!given) icl.put(1, best.icl());
        int most = given ? options.blocks() : Math.min(MOST_BLOCKS, network.size());
        try (Workers workers = new Workers(options.threads())) {
            for (int blocks = given ? most : 2;
                    blocks <= most && (given || blocks <= best.blocks + PATIENCE);
                    blocks++) {
                if (blocks > embedding.dimensions()) embedding = embed(2 * embedding.dimensions());
                latest = bestOfStarts(blocks, latest, workers);
                icl.put(blocks, latest.icl());
                if (given || latest.icl() > best.icl()) best = latest;
            }
        }
        Found found = finish(best);
        icl.put(best.blocks, found.partition().icl());
        return found;
    }

    private Partition bestOfStarts(int blocks, Partition coarser, Workers workers) {
        Partition[] trials = new Partition[starts];
        workers.run(starts, (start, thread) -> {
            options.progress().update("Trying " + Words.count(blocks, "block"), start, starts);
            SplittableRandom random = random(blocks, start);
            trials[start] = improve(new Partition(network, blocks, start(blocks, coarser, start, random)), random);
        });
        Partition best = Collections.max(List.of(trials), Comparator.comparingDouble(Partition::icl));
        // Two blocks may have merged while a third split. Dissolving one and splitting another undoes that.
        for (int round = 1; options.blocks() > 2 && round <= blocks; round++) {
            Partition base = best;
            int first = round * starts;
            workers.run(starts, (start, thread) -> {
                SplittableRandom random = random(blocks, first + start);
                trials[start] =
                        improve(new Partition(network, blocks, split(withoutRedundant(base), start, random)), random);
            });
            Partition challenger = Collections.max(List.of(trials), Comparator.comparingDouble(Partition::icl));
            if (challenger.icl() < best.icl() + 1) break;
            best = challenger;
        }
        return best;
    }

    /** Starts are by turns spectral, and a split of one block of the fit with one fewer, or without that, random. */
    private int[] start(int blocks, Partition coarser, int start, SplittableRandom random) {
        if (start % 2 == 1 && coarser.blocks == blocks - 1) return split(coarser, start / 2, random);
        return start % 4 == 3
                ? random.ints(network.size(), 0, blocks).toArray()
                : embedding.cluster(everyNode, blocks, blocks, random);
    }

    /** Splits the block of a given rank in size. */
    private int[] split(Partition coarser, int rank, SplittableRandom random) {
        int block = bySize(coarser)[rank % coarser.blocks];
        int[] members = Matrices.indices(network.size(), node -> coarser.blockOf[node] == block);
        int[] blockOf = coarser.blockOf.clone();
        int[] halves = members.length == 0 ? members : embedding.cluster(members, 2, coarser.blocks + 1, random);
        for (int i = 0; i < halves.length; i++) blockOf[members[i]] = halves[i] == 0 ? block : coarser.blocks;
        return blockOf;
    }

    /** Merges the two blocks whose edges are the most alike. */
    private Partition withoutRedundant(Partition partition) {
        int[] pair = {0, 1};
        double least = Double.POSITIVE_INFINITY;
        for (int q = 0; q < partition.blocks; q++) {
            for (int r = q + 1; r < partition.blocks; r++) {
                double difference = partition.difference(q, r);
                if (difference < least) pair = new int[] {q, r};
                least = Math.min(least, difference);
            }
        }
        int kept = pair[0];
        int gone = pair[1];
        return new Partition(
                network,
                partition.blocks - 1,
                Arrays.stream(partition.blockOf)
                        .map(q -> q == gone ? kept : q > gone ? q - 1 : q)
                        .toArray());
    }

    private static int[] bySize(Partition partition) {
        return IntStream.range(0, partition.blocks)
                .boxed()
                .sorted(Comparator.comparingInt(q -> -partition.sizes[q]))
                .mapToInt(q -> q)
                .toArray();
    }

    /** A short run of the loop, and then the likeliest blocks. */
    private Partition improve(Partition partition, SplittableRandom random) {
        BlockModel model = new BlockModel(partition, schedule.batch(), random);
        double[] theta = Loop.run(
                        model,
                        schedule.lasting((int) Math.ceil(TRIAL_SWEEPS / schedule.batch()), 0),
                        model.start(),
                        (step, values, statistics) -> {})
                .estimate();
        return likeliest(tally(model, theta, 3));
    }

    private double[][] tally(BlockModel model, double[] theta, int sweeps) {
        double[][] tally = new double[network.size()][model.partition.blocks];
        for (int sweep = 0; sweep < sweeps; sweep++) model.sweep(theta, everyNode, tally);
        return tally;
    }

    private Partition likeliest(double[][] tally) {
        int[] blockOf = new int[tally.length];
        for (int node = 0; node < blockOf.length; node++) {
            for (int q = 1; q < tally[node].length; q++) {
                if (tally[node][q] > tally[node][blockOf[node]]) blockOf[node] = q;
            }
        }
        return new Partition(network, tally[0].length, blockOf);
    }

    private Found finish(Partition start) {
        int[] order = bySize(start);
        int[] rank = new int[order.length];
        for (int r = 0; r < order.length; r++) rank[order[r]] = r;
        BlockModel model = new BlockModel(
                new Partition(
                        network,
                        start.blocks,
                        Arrays.stream(start.blockOf).map(q -> rank[q]).toArray()),
                schedule.batch(),
                random(0, 1));
        Loop.End end = Loop.run(
                model,
                schedule,
                model.start(),
                (step, values, statistics) -> options.progress().update("Fitting", step.iteration(), 0));
        double[][] tally = tally(model, end.estimate(), TALLY_SWEEPS);
        Partition partition = likeliest(tally);
        return new Found(
                end.estimate(),
                partition,
                IntStream.range(0, tally.length)
                        .mapToDouble(node -> tally[node][partition.blockOf[node]] / TALLY_SWEEPS)
                        .toArray(),
                end.settled());
    }
}
