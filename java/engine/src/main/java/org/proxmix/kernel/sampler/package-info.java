/** The simulation step: Markov chain moves, and the sufficient statistics that they give. */
@org.jspecify.annotations.NullMarked
package org.proxmix.kernel.sampler;
