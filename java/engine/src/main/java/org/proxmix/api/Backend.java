package org.proxmix.api;

/** Where the hot loop runs. */
public enum Backend {
    /** A GPU if there is one and the job is large, and otherwise the fastest that loads here. */
    AUTO,
    /** An NVIDIA GPU. */
    CUDA,
    /** SIMD C++ on all cores. */
    NATIVE,
    /** Portable, and several times slower. */
    JAVA
}
