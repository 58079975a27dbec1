/** Maximum likelihood for mixed models, plain or penalized: the stochastic loop, then Newton steps. */
@org.jspecify.annotations.NullMarked
package org.proxmix.estimate;
