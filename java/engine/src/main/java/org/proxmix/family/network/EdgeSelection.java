package org.proxmix.family.network;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.proxmix.api.Options;
import org.proxmix.compute.Workers;
import org.proxmix.math.Matrices;

/**
 * Chooses a network's edges by EBIC. It starts from the best forest (Chow and Liu 1968), and then refits without a penalty, prunes and
 * adds, until no edge changes. The lasso's path is no guide here: from its start it joins the ends of every strong chain.
 */
final class EdgeSelection {
    /** Fits a model from a start. */
    interface Refit {
        double[] run(PottsModel latent, double[] start, String stage);
    }

    private record Tested(Link link, double statistic) {}

    private static final int MOST_ROUNDS = 40;

    /** The edges that move with one that is tested. */
    private static final int MOST_NEARBY = 60;

    /** For each node, the absent edges that are tested in a round: those that the fit misses most, and again those that close triangles. */
    private static final int TESTED_BY_NODE = 3;

    /** Of the threshold, what the score test must reach for a pair to be tried for the forest. */
    private static final double SCREEN = 0.25;

    /** A pruned edge may return, but not once it has been pruned so often. */
    private static final int MOST_REMOVALS = 2;

    private static final int DRAWS_BY_SAMPLE = 32;
    private static final int FEWEST_DRAWS = 1 << 14;
    private static final int MOST_DRAWS = 1 << 17;
    private static final int MOST_BYTES = 1 << 27;

    /** What an edge must gain in -2 log-likelihood. */
    final double threshold;

    private final Potts model;
    private final byte[][] data;
    private final Options options;
    private final Workers workers;
    private final Agreements observed;
    private final Structure structure;
    private final Map<Link, Integer> removals = new HashMap<>();
    private PottsModel latent;
    private double[] theta;
    private boolean settled;

    EdgeSelection(Potts model, byte[][] data, Options options, Workers workers, Refit refit) {
        this.model = model;
        this.data = data;
        this.options = options;
        this.workers = workers;
        threshold = Math.log(data.length) + 2 * options.ebicGamma() * Math.log(model.pairs());
        observed = new Agreements(model, data);
        structure = new Structure(model.nodes());
        plantForest();
        latent = onStructure();
        theta = refit.run(latent, latent.start(), "Fitting the forest");
        for (int round = 1; round <= MOST_ROUNDS; round++) {
            settled = !revise();
            if (settled) break;
            latent = onStructure();
            theta = refit.run(latent, theta, "Revising the edges, round " + round);
        }
    }

    PottsModel latent() {
        return latent;
    }

    double[] theta() {
        return theta;
    }

    boolean isSettled() {
        return settled;
    }

    private PottsModel onStructure() {
        BitSet support = new BitSet();
        for (Link edge : structure.edges()) support.set(edge.pair());
        return new PottsModel(model, data, support, options, workers);
    }

    /** From the least statistic to the greatest. */
    private List<Tested> test(List<Link> links, ToDoubleFunction<Link> statistic) {
        Tested[] tested = new Tested[links.size()];
        workers.run(
                tested.length,
                (k, thread) -> tested[k] = new Tested(links.get(k), statistic.applyAsDouble(links.get(k))));
        return Arrays.stream(tested)
                .sorted(Comparator.comparingDouble(Tested::statistic))
                .toList();
    }

    /** Those that are worth their charge, the best first. */
    private List<Link> worthAdding(List<Link> links, ToDoubleFunction<Link> signed) {
        return test(
                        links,
                        link -> options.nonNegative()
                                ? -signed.applyAsDouble(link)
                                : -Math.abs(signed.applyAsDouble(link)))
                .stream()
                .filter(each -> -each.statistic() > threshold)
                .map(Tested::link)
                .toList();
    }

    /** Kruskal's algorithm. An edge between two trees gains what it would between its two nodes alone. */
    private void plantForest() {
        List<Link> screened = Link.all(model.nodes())
                .filter(link ->
                        data.length * Math.pow(observed.excess(link), 2) > SCREEN * threshold * observed.variance(link))
                .toList();
        int[] trees = Matrices.indices(model.nodes(), node -> true);
        for (Link link : worthAdding(
                screened, each -> 2.0 * data.length * observed.tilt(each).signedGain())) {
            int joining = trees[link.later()];
            int kept = trees[link.earlier()];
            if (joining == kept) continue;
            structure.add(link);
            Arrays.setAll(trees, node -> trees[node] == joining ? kept : trees[node]);
        }
    }

    /** Whether any edge changed. Changes that are near each other wait for the next fit, since one may explain the other. */
    private boolean revise() {
        long wanted = Math.min(
                Math.min(MOST_DRAWS, MOST_BYTES / model.nodes()),
                Math.max(FEWEST_DRAWS, (long) DRAWS_BY_SAMPLE * data.length));
        byte[][] draws = latent.draws(theta, (int) wanted / Long.SIZE * Long.SIZE);
        EdgeTests tests = new EdgeTests(model, draws, data);
        List<Tested> present = test(
                structure.edges(), edge -> tests.removing(edge, theta[edge.pair()], structure.near(edge, MOST_NEARBY)));
        List<Link> absent = worthAdding(
                candidates(new Agreements(model, draws)),
                link -> tests.adding(link, structure.near(link, MOST_NEARBY)));

        BitSet changed = new BitSet();
        Set<Integer> around = new HashSet<>();
        for (Link link : absent) {
            if ((around.contains(link.later()) && around.contains(link.earlier())) || !claim(link, changed)) continue;
            structure.add(link);
            around.addAll(structure.neighbours(link.later()));
            around.addAll(structure.neighbours(link.earlier()));
        }
        for (Tested edge : present) {
            if (edge.statistic() >= threshold || !claim(edge.link(), changed)) continue;
            structure.remove(edge.link());
            removals.merge(edge.link(), 1, Integer::sum);
            theta[edge.link().pair()] = 0;
        }
        return !changed.isEmpty();
    }

    private static boolean claim(Link link, BitSet nodes) {
        if (nodes.get(link.later()) || nodes.get(link.earlier())) return false;
        nodes.set(link.later());
        nodes.set(link.earlier());
        return true;
    }

    private List<Link> candidates(Agreements fitted) {
        List<Link> ranked = test(
                        Link.all(model.nodes())
                                .filter(link -> !structure.has(link) && removals.getOrDefault(link, 0) < MOST_REMOVALS)
                                .toList(),
                        link -> -Math.pow(observed.excess(link) - fitted.excess(link), 2) / observed.variance(link))
                .stream()
                .map(Tested::link)
                .toList();
        int most = TESTED_BY_NODE * model.nodes();
        return Stream.concat(
                        ranked.stream().limit(most),
                        ranked.stream()
                                .skip(most)
                                .filter(structure::closesTriangle)
                                .limit(most))
                .toList();
    }
}
