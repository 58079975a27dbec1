package org.proxmix.nonmem.text;

import org.proxmix.api.InputException;

/**
 * One line of a control stream.
 *
 * @param place for messages
 * @param text without its comment, and on a record's first line, without the record's name
 */
public record Line(String place, String text, String comment) {
    public InputException fault(String cause, String remedy) {
        return new InputException(place, cause, remedy);
    }

    /** The refusal of something that NONMEM has and Proxmix lacks. */
    public InputException unsupported(String what) {
        return unsupported(what, "Remove it if the answer does not depend on it");
    }

    public InputException unsupported(String what, String remedy) {
        return fault(what + " is not supported", remedy);
    }
}
