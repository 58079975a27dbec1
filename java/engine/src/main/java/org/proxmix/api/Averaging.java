package org.proxmix.api;

/** Whether a run reports its last iterate, or a mean of those after exploration. */
public enum Averaging {
    NONE,
    UNIFORM,
    /** Each iterate weighs as much as its number. */
    WEIGHTED
}
