/** Compartments through time: closed forms, doses, steady states and hazards. */
@org.jspecify.annotations.NullMarked
package org.proxmix.kernel.kinetics;
