package org.proxmix.nonmem.record;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.Words;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Tokens;

/**
 * $SIMULATION.
 *
 * @param normalSources for each source of random numbers, whether CALL RANDOM draws normal ones from it, or uniform ones
 * @param only whether nothing is to be estimated from the simulated data
 */
public record SimulationRecord(long seed, List<Boolean> normalSources, int subproblems, boolean only, Line line) {
    private static final String OPTIONS =
            "ONLYSIMULATION SUBPROBLEMS NSUBPROBLEMS TRUE BOOTSTRAP OMITTED PREDICTION NOPREDICTION REQUESTFIRST REQUESTSECOND"
                    + " RANMETHOD PARAFILE CLOCKSEED SOURCE_EPS NOREWIND REWIND";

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
                    String source = Words.fold(tokens.next());
                    if (source.contains("NONP")) throw tokens.line().unsupported("a NONPARAMETRIC source");
                    if (sources.isEmpty())
                        seed = (long) Labels.number(tokens.inside(source).next(), tokens.line());
                    sources.add(!source.contains("UNI"));
                    continue;
                }
                String option = tokens.option(OPTIONS);
                switch (option) {
                    case "OMITTED" -> {
                        return null;
                    }
                    case "ONLYSIMULATION" -> only = true;
                    case "SUBPROBLEMS", "NSUBPROBLEMS" -> subproblems = Math.max(1, tokens.wholeNumber(0, 1_000_000));
                    case "TRUE", "BOOTSTRAP" -> {
                        String value = Words.fold(tokens.value());
                        // Without $MSFI, the final estimates are the initial ones.
                        if (!value.matches("INI.*|FIN.*|0"))
                            throw tokens.line().unsupported(option + "=" + Words.printable(value));
                    }
                    default -> {
                        if (tokens.peek().equals("=")) tokens.value();
                        needless.add(option);
                    }
                }
            }
        }
        return new SimulationRecord(
                seed, List.copyOf(sources), subproblems, only, records.get(0).first());
    }
}
