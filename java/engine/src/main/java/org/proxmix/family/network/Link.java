package org.proxmix.family.network;

import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Two nodes, by number. */
record Link(int later, int earlier) {
    static Link between(int node, int other) {
        return new Link(Math.max(node, other), Math.min(node, other));
    }

    /** In the order of {@link Potts#pair}. */
    static Stream<Link> all(int nodes) {
        return IntStream.range(1, nodes)
                .boxed()
                .flatMap(j -> IntStream.range(0, j).mapToObj(k -> new Link(j, k)));
    }

    int pair() {
        return Potts.pair(later, earlier);
    }
}
