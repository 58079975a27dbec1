/** Stochastic block models of graphs (Kuhn, Matias and Rebafka, section 4.3). */
@org.jspecify.annotations.NullMarked
package org.proxmix.family.blocks;
