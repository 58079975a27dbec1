/** Columns read as covariates, and the listed effects on parameters. */
@org.jspecify.annotations.NullMarked
package org.proxmix.covariate;
