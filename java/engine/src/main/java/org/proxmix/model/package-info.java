/** A model as an immutable value, with no file and no data in it. Readers of any language build one. */
@org.jspecify.annotations.NullMarked
package org.proxmix.model;
