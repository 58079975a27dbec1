package org.proxmix.api;

/** How the CUDA back end runs a model's programs. */
public enum Kernels {
    /** Compiled where NVRTC is installed, for the programs that run often enough to repay it. */
    AUTO,
    /** Every program is compiled, or the run is refused. */
    COMPILED,
    /** None is, and NVRTC is not needed. */
    INTERPRETED
}
