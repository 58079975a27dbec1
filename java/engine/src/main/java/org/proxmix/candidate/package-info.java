/** The covariate terms among which a selection chooses. */
@org.jspecify.annotations.NullMarked
package org.proxmix.candidate;
