package org.proxmix.parameter;

/** A subject-level covariate, on the user's scale, with one value for each subject. */
public record Term(String name, double[] values) {}
