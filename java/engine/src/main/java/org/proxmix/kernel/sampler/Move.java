package org.proxmix.kernel.sampler;

/** The kinds of proposal, by which acceptance rates are reported. */
public enum Move {
    POPULATION,
    COORDINATE,
    BLOCK,
    INDEPENDENT,
    STUDENT,
    LANGEVIN,
    TRAJECTORY
}
