package org.proxmix.reference;

/** A way to integrate a subject's random effects out. */
public enum Method {
    FO,
    FOCE,
    FOCEI,
    LAPLACE,
    /** NONMEM's LAPLACE without INTERACTION: the residual variance is held where the random effects are 0. */
    LAPLACE_WITHOUT_INTERACTION,
    /** In closed form if the model is linear and normal, and otherwise by quadrature, for up to three effects. */
    EXACT
}
