package org.proxmix.input;

import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What reading the inputs set aside or found doubtful. */
public final class Notes {
    private final Set<String> warnings = new LinkedHashSet<>();
    private final Map<String, BitSet> skipped = new LinkedHashMap<>();

    public synchronized void warn(String warning) {
        warnings.add(warning);
    }

    public void skip(String reason, int line) {
        skipped.computeIfAbsent(reason, unused -> new BitSet()).set(line);
    }

    /** For a line that turned out to be data after all. */
    public void restore(int line) {
        skipped.values().forEach(lines -> lines.clear(line));
        skipped.values().removeIf(BitSet::isEmpty);
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    /** The lines of the data file that were skipped, by reason. */
    public Map<String, BitSet> skipped() {
        return Collections.unmodifiableMap(skipped);
    }

    /** Takes on another's notes; a prefix tells its skipped lines from these. */
    public void include(Notes other, String prefix) {
        warnings.addAll(other.warnings);
        other.skipped.forEach((reason, lines) ->
                skipped.computeIfAbsent(prefix + reason, unused -> new BitSet()).or(lines));
    }
}
