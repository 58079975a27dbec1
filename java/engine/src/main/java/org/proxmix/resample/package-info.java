/** Refits on resampled or simulated data, here or on a cluster. */
@org.jspecify.annotations.NullMarked
package org.proxmix.resample;
