package org.proxmix.nonmem;

/** Why NONMEM would be running a stream's code. */
public enum Pass {
    LIKELIHOOD,
    /** The first of the two passes for tables, with the ETAs at 0. */
    POPULATION_TABLES,
    TABLES,
    SIMULATION
}
