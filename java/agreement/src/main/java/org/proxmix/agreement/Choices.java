package org.proxmix.agreement;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * The random choices that make a case. Each has a name, and depends only on that and the seed, so a new choice leaves the others as they
 * were. The first option is always the simplest, and a case is shrunk by forcing choices to take it.
 */
final class Choices {
    private final long seed;
    private final Set<String> forced;
    private final Set<String> open = new LinkedHashSet<>();

    Choices(long seed, Set<String> forced) {
        this.seed = seed;
        this.forced = forced;
    }

    /** The names of the choices so far that did not take their first option. */
    List<String> open() {
        return List.copyOf(open);
    }

    int below(String name, int bound) {
        return note(name, noise(name).nextInt(bound));
    }

    boolean chance(String name, double probability) {
        return note(name, noise(name).nextDouble() < probability ? 1 : 0) == 1;
    }

    <T> T pick(String name, List<T> options) {
        return options.get(below(name, options.size()));
    }

    String word(String name, String... options) {
        return options[below(name, options.length)];
    }

    double number(String name, double... options) {
        return options[below(name, options.length)];
    }

    /** Random numbers that shrinking leaves alone. */
    SplittableRandom noise(String name) {
        long mixed = seed;
        for (int i = 0; i < name.length(); i++) mixed = new SplittableRandom(mixed + name.charAt(i)).nextLong();
        return new SplittableRandom(mixed);
    }

    private int note(String name, int option) {
        if (option == 0 || forced.contains(name)) return 0;
        open.add(name);
        return option;
    }
}
