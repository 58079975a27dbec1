package org.proxmix.compute;

import org.proxmix.program.Program;

/** A back end that has loaded on this machine. */
public interface Engine {
    /** As users name it: cuda, native or java. */
    String name();

    /** The instruction set or device. */
    String instructions();

    /** How many slots keep it busy; a small study shares its importance samples among so many. */
    default int slotsToFill() {
        return 4 * Program.LANES;
    }

    Session open(TiledRows rows, int threads);
}
