/** The exact likelihood, by adaptive importance sampling on a lattice. */
@org.jspecify.annotations.NullMarked
package org.proxmix.kernel.integral;
