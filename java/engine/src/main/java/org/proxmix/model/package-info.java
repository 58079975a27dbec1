/** A model joined to its data: subjects, timelines, covariate terms, and the layout of the parameter vector. */
@org.jspecify.annotations.NullMarked
package org.proxmix.model;
