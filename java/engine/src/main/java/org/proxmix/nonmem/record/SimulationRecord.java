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
                    Tokens source = tokens.inside(tokens.next());
                    if (sources.isEmpty()) seed = (long) Labels.number(source.next(), tokens.line());
                    sources.add(isNormal(source, needless));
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

    private static boolean isNormal(Tokens source, Set<String> needless) {
        boolean normal = true;
        while (source.hasNext()) {
            if (Labels.startsValue(source.peek())) source.next();
            else if (source.option(Vocabulary.SOURCE, needless).equals("UNIFORM")) normal = false;
        }
        return normal;
    }
}
