/** Register programs: an expression graph, control flow, differentiation, and the assembler for the back ends. */
@org.jspecify.annotations.NullMarked
package org.proxmix.program;
