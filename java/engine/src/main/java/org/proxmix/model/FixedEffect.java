package org.proxmix.model;

/**
 * A population parameter that statements use by name: NONMEM's THETA.
 *
 * @param scale on which it is estimated, which keeps it positive or between 0 and 1
 */
public record FixedEffect(String name, Transform scale, Start start, String place) {}
