/** Readers of covariate and genotype files. */
@org.jspecify.annotations.NullMarked
package org.proxmix.data.genotype;
