/** What is maximized: any log-likelihood with its derivatives, and the penalties on it. */
@org.jspecify.annotations.NullMarked
package org.proxmix.objective;
