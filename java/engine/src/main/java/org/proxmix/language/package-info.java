/** The model file and its equations, as written: parsed and checked, but not yet joined to data. */
@org.jspecify.annotations.NullMarked
package org.proxmix.language;
