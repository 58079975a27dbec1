/** The command line: arguments, progress and printing. */
@org.jspecify.annotations.NullMarked
package org.proxmix.cli;
