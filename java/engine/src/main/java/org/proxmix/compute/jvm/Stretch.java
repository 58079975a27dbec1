package org.proxmix.compute.jvm;

/** Compiled arithmetic on one tile. Threads may share one. */
interface Stretch {
    /** Each array holds one number for each lane. */
    void run(double[][] arrays);
}
