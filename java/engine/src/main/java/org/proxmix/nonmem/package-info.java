/** Turns a NONMEM control stream and its data into a model and a table. */
@org.jspecify.annotations.NullMarked
package org.proxmix.nonmem;
