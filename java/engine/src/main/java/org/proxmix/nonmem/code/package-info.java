/** What abbreviated code means, as statements in which each name is assigned once. */
@org.jspecify.annotations.NullMarked
package org.proxmix.nonmem.code;
