/** What all register programs share: the resident study, its operands, random numbers and the population density. */
@org.jspecify.annotations.NullMarked
package org.proxmix.kernel;
