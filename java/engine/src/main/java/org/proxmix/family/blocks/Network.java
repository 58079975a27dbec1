package org.proxmix.family.blocks;

import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/** A graph without loops or repeated edges, as each node's lists of neighbours. */
public final class Network {
    final List<String> names;
    final boolean directed;

    /** The ends of the edges from and to each node. An undirected edge is in both of its nodes' lists of each kind. */
    final int[][] outward;

    final int[][] inward;

    /** The edges are {@link #pair}s of node numbers. */
    public Network(List<String> names, long[] edges, boolean directed) {
        this.names = names;
        this.directed = directed;
        long[] reversed =
                Arrays.stream(edges).map(edge -> Long.rotateLeft(edge, 32)).toArray();
        outward = lists(simple(
                directed
                        ? edges
                        : LongStream.concat(Arrays.stream(edges), Arrays.stream(reversed))
                                .toArray()));
        inward = directed ? lists(simple(reversed)) : outward;
    }

    public static long pair(int from, int to) {
        return (long) from << 32 | to;
    }

    /** Sorted, without loops and repeats. */
    static long[] simple(long[] edges) {
        long[] sorted = edges.clone();
        Arrays.sort(sorted);
        int kept = 0;
        for (long edge : sorted) {
            if (edge >> 32 != (int) edge && (kept == 0 || edge != sorted[kept - 1])) sorted[kept++] = edge;
        }
        return Arrays.copyOf(sorted, kept);
    }

    private int[][] lists(long[] sorted) {
        int[][] lists = new int[names.size()][];
        for (int node = 0, at = 0; node < lists.length; node++) {
            int first = at;
            while (at < sorted.length && sorted[at] >> 32 == node) at++;
            lists[node] = new int[at - first];
            Arrays.setAll(lists[node], k -> (int) sorted[first + k]);
        }
        return lists;
    }

    int size() {
        return names.size();
    }

    long edgeCount() {
        return Arrays.stream(outward).mapToLong(list -> list.length).sum() / (directed ? 1 : 2);
    }
}
