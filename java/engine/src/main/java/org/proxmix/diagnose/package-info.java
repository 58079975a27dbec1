/** Residuals and predictive checks of a fitted model. */
@org.jspecify.annotations.NullMarked
package org.proxmix.diagnose;
