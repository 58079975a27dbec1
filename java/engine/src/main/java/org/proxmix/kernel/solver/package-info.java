/** Solvers of ordinary differential equations, as parts of programs. */
@org.jspecify.annotations.NullMarked
package org.proxmix.kernel.solver;
