/** The population parameters: variance components, coefficients and the terms that these multiply. */
@org.jspecify.annotations.NullMarked
package org.proxmix.parameter;
