package org.proxmix.agreement;

/** How a trial ended, and why. */
public record Verdict(Kind kind, String reason) {
    public enum Kind {
        AGREES,
        /** The case has no answer to compare, as where a mode lies on a kink. */
        UNDEFINED,
        DIFFERS,
        /** Every case is valid, so this is a failure too. */
        REFUSED,
        CRASHED;

        public boolean isFailure() {
            return this != AGREES && this != UNDEFINED;
        }
    }

    public boolean failed() {
        return kind.isFailure();
    }
}
