package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertRefused;
import static org.proxmix.Fixtures.assertWarns;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.api.Options;
import org.proxmix.api.Output;

/** The files of graphs, networks and images are read as meant, or named. */
class UntidyFamiliesTest {
    private static final Options OPTIONS = Options.defaults().withThreads(1);

    @TempDir
    Path folder;

    private final SplittableRandom random = new SplittableRandom(1);

    /** Two blocks of 20 nodes, with each edge once. The first 20 nodes start with the sign. */
    private List<String> edges(String sign) {
        List<String> edges = new ArrayList<>();
        IntFunction<String> node = n -> (n < 20 ? sign : "") + "n" + n;
        for (int a = 0; a < 40; a++) {
            for (int b = 0; b < a; b++) {
                if (random.nextDouble() < (a % 2 == b % 2 ? 0.5 : 0.05)) edges.add(node.apply(a) + "," + node.apply(b));
            }
        }
        return edges;
    }

    private Output blocks(String header, List<String> rows) {
        return Proxmix.blocks(
                Fixtures.write(folder, "edges.csv", header + String.join("\n", rows)), OPTIONS.withBlocks(2));
    }

    private static void assertGraph(Output output, int edges) {
        assertTrue(
                output.summary().startsWith("40 nodes and " + edges + " undirected edges"),
                edges + " in " + output.summary());
    }

    @Test
    void oneReversedRepeatGivesAGraphNoDirection() {
        List<String> edges = edges("");
        int count = edges.size();
        edges.add(edges.get(0).replaceFirst("(.*),(.*)", "$2,$1"));
        assertGraph(blocks("from,to\n", edges), count);
    }

    @Test
    void hashtagsAreNodesAndCommentsAreNot() {
        List<String> tags = edges("#");
        assertGraph(blocks("# A comment, on tags\nfrom,to\n", tags), tags.size());
        assertGraph(blocks("", tags), tags.size());
        List<String> plain = edges("");
        plain.set(30, "#" + plain.get(30));
        Output output = blocks("from,to\n", plain);
        assertGraph(output, plain.size() - 1);
        assertEquals(1, output.warnings().size(), output.warnings()::toString);
    }

    @Test
    void aColumnThatNumbersTheEdgesHoldsNoNodes() {
        List<String> edges = edges("");
        assertGraph(
                blocks(
                        "id,a,b\n",
                        IntStream.range(0, edges.size())
                                .mapToObj(k -> k + "," + edges.get(k))
                                .toList()),
                edges.size());
        assertRefused(
                () -> blocks(
                        "n,a,b,c,d,e,f\n",
                        "abcdef"
                                .chars()
                                .mapToObj(c -> (char) c + ",0,1,0,1,1,0")
                                .toList()),
                "matrix");
    }

    @Test
    void aColumnOfLabelsIsNoNodeOfANetwork() {
        String rows = IntStream.range(0, 90)
                .mapToObj(i -> "S" + i / 2
                        + random.ints(3, 0, 3)
                                .mapToObj(state -> "," + "xy?".charAt(state))
                                .collect(Collectors.joining())
                        + "\n")
                .collect(Collectors.joining());
        Output output = Proxmix.network(Fixtures.write(folder, "samples.csv", "subject,a,b,c\n" + rows), OPTIONS);
        assertTrue(output.summary().contains("3 nodes"), output.summary());
        assertWarns(output, "Left out", "subject");
        assertWarns(output, "'?'", "missing");
    }
}
