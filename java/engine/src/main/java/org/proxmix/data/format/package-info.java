/** Readers that make a table from each file format, or from columns in memory. */
@org.jspecify.annotations.NullMarked
package org.proxmix.data.format;
