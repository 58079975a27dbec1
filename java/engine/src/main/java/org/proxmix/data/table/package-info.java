/** Tables of untidy text: their header, layout and cells. */
@org.jspecify.annotations.NullMarked
package org.proxmix.data.table;
