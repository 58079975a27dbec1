/** What samplers and integrals both need of a subject's latent variables: chains, modes and scores. */
@org.jspecify.annotations.NullMarked
package org.proxmix.kernel.latent;
