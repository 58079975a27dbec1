package org.proxmix.family.blocks;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertRefused;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.loop.Step;
import org.proxmix.math.Matrices;

class BlocksTest {
    @TempDir
    Path folder;

    /** Node i is in block i mod the number of blocks. */
    private static long[] edges(int nodes, double[][] chances, boolean directed) {
        SplittableRandom random = new SplittableRandom(1);
        LongStream.Builder edges = LongStream.builder();
        for (int i = 0; i < nodes; i++) {
            for (int j = directed ? 0 : i; j < nodes; j++) {
                if (i != j && random.nextDouble() < chances[i % chances.length][j % chances.length])
                    edges.add(Network.pair(i, j));
            }
        }
        return edges.build().toArray();
    }

    private Path write(String header, long[] edges) {
        return Fixtures.write(
                folder,
                "edges.csv",
                Arrays.stream(edges)
                        .mapToObj(edge -> (edge >> 32) + "," + (int) edge)
                        .collect(Collectors.joining("\n", header, "\n")));
    }

    @ParameterizedTest
    @CsvSource({"true,0.1", "true,1", "false,0.1", "false,0.7"})
    void incrementalStatisticsEqualARecount(boolean directed, double batch) {
        Network network =
                new Network(Collections.nCopies(60, ""), edges(60, new double[][] {{0.3}}, directed), directed);
        SplittableRandom random = new SplittableRandom(2);
        BlockModel model =
                new BlockModel(new Partition(network, 3, random.ints(60, 0, 3).toArray()), batch, random);
        double[] theta = model.start();
        for (int iteration = 0; iteration < 50; iteration++) {
            double[] incremental = model.simulate(theta, new Step(iteration, 0, 1));
            assertArrayEquals(new Partition(network, 3, model.partition.blockOf).statistics(), incremental);
        }
        assertFalse(Arrays.equals(theta, model.start()));
    }

    /** Each node's chance of block 0, within four standard errors of 4,000 effective draws. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theSamplerMatchesEnumeration(boolean directed) {
        double[] theta = {0.6, 0.4, 0.6, 0.2, directed ? 0.35 : 0.2, 0.45};
        long[] edges = edges(7, new double[][] {{0.4}}, directed);
        double[] exact = new double[8];
        for (int bits = 0; bits < 128; bits++) {
            double weight = 1;
            for (int i = 0; i < 7; i++) {
                weight *= theta[bits >> i & 1];
                for (int j = directed ? 0 : i; j < 7; j++) {
                    double chance = theta[2 + 2 * (bits >> i & 1) + (bits >> j & 1)];
                    if (i != j) weight *= Arrays.binarySearch(edges, Network.pair(i, j)) >= 0 ? chance : 1 - chance;
                }
            }
            for (int i = 0; i < 8; i++) exact[i] += (bits >> i & 1) == 0 ? weight : 0;
        }
        double[][] tally = new double[7][2];
        BlockModel model = new BlockModel(
                new Partition(new Network(Collections.nCopies(7, ""), edges, directed), 2, new int[7]),
                1,
                new SplittableRandom(3));
        for (int sweep = 0; sweep < 40_000; sweep++) model.sweep(theta, Matrices.indices(7, i -> true), tally);
        for (int i = 0; i < 7; i++) assertEquals(exact[i] / exact[7], tally[i][0] / 40_000, 0.03);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void iclFindsCommunitiesAndBlocksThatAvoidThemselves(boolean directed) {
        double[][] chances = {
            {0.4, 0.05, 0.05, 0.05}, {0.05, 0.02, 0.35, 0.05}, {0.05, 0.35, 0.02, 0.05}, {0.05, 0.05, 0.05, 0.3}
        };
        Path file = write(directed ? "from,to\n" : "", edges(240, chances, directed));
        Output fit = Proxmix.blocks(file, Options.defaults());
        assertTrue(fit.converged()
                && fit.toJson().contains("\"directed\": " + directed)
                && fit.toJson().contains("\"edges\": " + edges(240, chances, directed).length));
        Set<String> pairings = fit.table("membership.csv").stream()
                .skip(1)
                .map(row -> Integer.parseInt(row.get(0).toString()) % 4 + " " + row.get(1))
                .collect(Collectors.toSet());
        assertEquals(4, pairings.size());
        assertEquals(
                4,
                Arrays.stream(Fixtures.column(fit, "membership.csv", "block"))
                        .distinct()
                        .count());
        assertEquals(
                fit.table("membership.csv"),
                Proxmix.blocks(file, Options.defaults().withThreads(1)).table("membership.csv"));
    }

    @Test
    void aGraphWithoutStructureHasOneBlock() {
        Path file = write("from,to\n", edges(100, new double[][] {{0.1}}, true));
        assertTrue(Proxmix.blocks(file, Options.defaults()).toJson().contains("\"blocks\": 1,"));
        assertRefused(() -> Proxmix.blocks(file, Options.defaults().withBlocks(101)), "too many");
        assertRefused(
                () -> Proxmix.blocks(Fixtures.write(folder, "gap.csv", "from,to\na,b\nc,\n"), Options.defaults()),
                "line 3");
    }
}
