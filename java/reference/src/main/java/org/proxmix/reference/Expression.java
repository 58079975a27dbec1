package org.proxmix.reference;

/** A formula over an array of values, laid out by {@link Names}. A condition is 1 if it holds, and otherwise 0. */
interface Expression {
    double of(double[] values);
}
