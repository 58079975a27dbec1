package org.proxmix.compute;

/** A back end that has loaded on this machine. */
public interface Engine {
    /** As users name it: cuda, native or java. */
    String name();

    /** The instruction set or device. */
    String instructions();

    Session open(TiledRows rows, int threads);
}
