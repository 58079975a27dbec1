/** Reads users' tables and gives their rows the meaning of NONMEM-style event records. */
@org.jspecify.annotations.NullMarked
package org.proxmix.data;
