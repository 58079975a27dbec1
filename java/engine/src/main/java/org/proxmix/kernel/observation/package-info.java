/** Observation models: one subject's log-likelihood and predictions, given its parameters. */
@org.jspecify.annotations.NullMarked
package org.proxmix.kernel.observation;
