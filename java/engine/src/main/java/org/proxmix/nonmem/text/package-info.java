/** The text of a control stream: its records, their options, and abbreviated code. */
@org.jspecify.annotations.NullMarked
package org.proxmix.nonmem.text;
