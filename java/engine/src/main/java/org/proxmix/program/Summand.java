package org.proxmix.program;

/**
 * Names a value that a program sums over the slots.
 *
 * @param order how many resident terms weigh it: 0, 1 or 2
 * @param index its place among the summands of that order
 */
public record Summand(int order, int index) {}
