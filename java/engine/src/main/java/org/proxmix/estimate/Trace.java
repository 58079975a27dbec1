package org.proxmix.estimate;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.proxmix.parameter.Theta;

/** The iterates of a fit, in order. */
public final class Trace {
    /** The phase is explore, smooth or final. */
    public record Entry(String phase, Theta theta) {}

    private final List<Entry> entries = new ArrayList<>();

    void add(String phase, Theta theta) {
        entries.add(new Entry(phase, theta));
    }

    public List<Entry> entries() {
        return Collections.unmodifiableList(entries);
    }
}
