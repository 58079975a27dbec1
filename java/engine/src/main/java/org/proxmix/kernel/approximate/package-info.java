/** NONMEM's approximations of the likelihood: FO, FOCE, FOCEI and Laplace, with exact gradients. */
@org.jspecify.annotations.NullMarked
package org.proxmix.kernel.approximate;
