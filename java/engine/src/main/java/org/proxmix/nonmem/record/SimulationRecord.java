package org.proxmix.nonmem.record;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.Words;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Tokens;
import org.proxmix.nonmem.text.Vocabulary;

/**
 * $SIMULATION.
 *
 * @param normalSources for each source of random numbers, whether CALL RANDOM draws normal ones from it, or uniform ones
 * @param only whether nothing is to be estimated from the simulated data
 */
public record SimulationRecord(long seed, List<Boolean> normalSources, int subproblems, boolean only, Line line) {
    /** Null if there is none. */
    public static @Nullable SimulationRecord read(List<ControlRecord> records, Set<String> needless) {
        if (records.isEmpty()) return null;
        long seed = 0;
        List<Boolean> sources = new ArrayList<>();
        int subproblems = 1;
        boolean only = false;
        for (ControlRecord record : records) {
            for (Tokens tokens = new Tokens(record); tokens.hasNext(); ) {
                if (tokens.peek().startsWith("(")) {
                    Source source = source(tokens.inside(tokens.next()), needless);
                    if (sources.isEmpty()) seed = source.seed();
                    sources.add(source.normal());
                    continue;
                }
                String option = tokens.option(Vocabulary.SIMULATION, needless);
                switch (option) {
                    case "OMITTED" -> {
                        return null;
                    }
                    case "ONLYSIMULATION" -> only = true;
                    case "SUBPROBLEMS" -> subproblems = Math.max(1, tokens.wholeNumber(0, 1_000_000));
                    case "TRUE" -> {
                        if (!Words.fold(tokens.value()).matches("INI.*|FIN.*"))
                            throw tokens.line()
                                    .unsupported(
                                            "TRUE other than INITIAL or FINAL",
                                            "Remove it, and the simulation takes the initial values");
                    }
                    case "BOOTSTRAP" -> {
                        if (!tokens.value().equals("0"))
                            throw tokens.line()
                                    .unsupported("BOOTSTRAP", "Remove $SIMULATION, and run proxmix bootstrap");
                    }
                    case "" -> {}
                    default -> throw new IllegalStateException(option);
                }
            }
        }
        return new SimulationRecord(
                seed, List.copyOf(sources), subproblems, only, records.get(0).first());
    }

    private record Source(long seed, boolean normal) {}

    /** What stands in one pair of brackets, in any order. A second seed is not needed. */
    private static Source source(Tokens tokens, Set<String> needless) {
        List<Double> seeds = new ArrayList<>();
        boolean normal = true;
        while (tokens.hasNext()) {
            if (Labels.startsValue(tokens.peek())) seeds.add(Labels.number(tokens.next(), tokens.line()));
            else if (tokens.option(Vocabulary.SOURCE, needless).equals("UNIFORM")) normal = false;
        }
        if (seeds.isEmpty()) throw tokens.line().fault("a random source has no seed", "Write it like (12345 UNIFORM)");
        return new Source(seeds.get(0).longValue(), normal);
    }
}
