/** Runs a control stream's code on every record, for its tables and its simulations. */
@org.jspecify.annotations.NullMarked
package org.proxmix.tabulate;
