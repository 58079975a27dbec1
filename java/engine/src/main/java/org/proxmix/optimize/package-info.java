/** Newton's method on an objective, with bounds and proximal steps. */
@org.jspecify.annotations.NullMarked
package org.proxmix.optimize;
