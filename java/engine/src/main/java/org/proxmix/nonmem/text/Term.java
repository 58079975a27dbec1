package org.proxmix.nonmem.text;

import java.util.List;
import java.util.OptionalDouble;
import org.proxmix.api.InputException;

/**
 * One word of NONMEM's language, and what Proxmix does with it.
 *
 * @param spellings its name, and then any others that it goes by
 * @param constant the value of a variable that has the same one in every run
 * @param note what it does, why it is idle, or why it is refused
 * @param remedy what to do about a refusal or a step that is not run; otherwise empty
 */
public record Term(List<String> spellings, Use use, Value value, OptionalDouble constant, String note, String remedy) {
    /** What becomes of a word. */
    public enum Use {
        /** It has NONMEM's meaning. */
        USED,
        /** It cannot change Proxmix's estimates or predictions. */
        IDLE,
        /** It asks for a step that is not run, which a warning says. */
        SKIPPED,
        REFUSED
    }

    /** Whether a value follows an option. */
    public enum Value {
        NONE,
        OPTIONAL,
        REQUIRED
    }

    public String name() {
        return spellings.get(0);
    }

    /** The subject is the word as the message names it, such as "the option CENTERING of $ESTIMATION". */
    public InputException refusal(String subject, Line line) {
        return line.fault(subject + " is not supported: " + note, remedy);
    }

    /** The warning that a step is not run. */
    public String omission(String subject) {
        return subject + " was not run: " + note + ". " + remedy + ".";
    }
}
