/**
 * The register programs that the back ends run: a subject's predictions and likelihood, the samplers, and importance
 * sampling. Each is written once here, and so is the same on every back end.
 */
@org.jspecify.annotations.NullMarked
package org.proxmix.kernel;
