/** A data file as $INPUT and $DATA read it. */
@org.jspecify.annotations.NullMarked
package org.proxmix.nonmem.data;
