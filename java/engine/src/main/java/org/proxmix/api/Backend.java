package org.proxmix.api;

/** Where the hot loop runs. */
public enum Backend {
    /** The fastest one that loads here. */
    AUTO,
    /** SIMD C++ on all cores. */
    NATIVE,
    /** Portable, and several times slower. */
    JAVA
}
