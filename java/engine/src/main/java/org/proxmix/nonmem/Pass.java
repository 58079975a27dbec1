package org.proxmix.nonmem;

/** Why NONMEM would be running a stream's code. */
public enum Pass {
    LIKELIHOOD,
    TABLES,
    SIMULATION
}
