/** A model joined to its data, and checked against it. */
@org.jspecify.annotations.NullMarked
package org.proxmix.study;
