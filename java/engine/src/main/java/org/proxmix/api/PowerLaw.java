package org.proxmix.api;

/**
 * A sequence that stays at its start while a run explores, and is then start * k^exponent, k iterations later.
 *
 * @param exponent negative for steps that decay, positive for batches that grow
 */
public record PowerLaw(double start, double exponent) {}
