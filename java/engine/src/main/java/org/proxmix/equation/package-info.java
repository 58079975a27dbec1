/** What a model means: one value for each name, its individual parameters, its compartments, and what depends on what. */
@org.jspecify.annotations.NullMarked
package org.proxmix.equation;
