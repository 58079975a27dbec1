/** What follows from a maximum: standard errors, individual estimates, and the verdict on convergence. */
@org.jspecify.annotations.NullMarked
package org.proxmix.infer;
