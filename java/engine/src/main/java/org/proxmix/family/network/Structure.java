package org.proxmix.family.network;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The edges of a network. */
final class Structure {
    private final List<Set<Integer>> neighbours;

    Structure(int nodes) {
        neighbours = Stream.<Set<Integer>>generate(TreeSet::new).limit(nodes).toList();
    }

    boolean has(Link link) {
        return neighbours.get(link.later()).contains(link.earlier());
    }

    void add(Link link) {
        neighbours.get(link.later()).add(link.earlier());
        neighbours.get(link.earlier()).add(link.later());
    }

    void remove(Link link) {
        neighbours.get(link.later()).remove(link.earlier());
        neighbours.get(link.earlier()).remove(link.later());
    }

    List<Link> edges() {
        return Link.all(neighbours.size()).filter(this::has).toList();
    }

    Set<Integer> neighbours(int node) {
        return neighbours.get(node);
    }

    boolean closesTriangle(Link link) {
        return !Collections.disjoint(neighbours(link.later()), neighbours(link.earlier()));
    }

    /** Up to so many other edges, those that are the fewest steps from a link. */
    List<Link> near(Link link, int most) {
        Set<Link> found = new LinkedHashSet<>(List.of(link));
        List<Integer> reached = new ArrayList<>(List.of(link.later(), link.earlier()));
        for (int next = 0; next < reached.size() && found.size() <= most; next++) {
            for (int node : neighbours(reached.get(next))) {
                if (found.add(Link.between(reached.get(next), node))) reached.add(node);
            }
        }
        return found.stream().skip(1).limit(most).toList();
    }
}
