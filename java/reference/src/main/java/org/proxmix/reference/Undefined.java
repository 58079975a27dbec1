package org.proxmix.reference;

/** The value asked for does not exist or cannot be had precisely, such as a derivative at a kink or a steady state that never comes. */
public final class Undefined extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Undefined(String reason) {
        super(reason);
    }
}
