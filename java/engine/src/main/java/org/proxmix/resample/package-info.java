/** The seam between refits and whatever spreads them over machines. */
@org.jspecify.annotations.NullMarked
package org.proxmix.resample;
