/** Finds NONMEM's runs in a folder, reads what they left, and compares Proxmix's results with it. */
@org.jspecify.annotations.NullMarked
package org.proxmix.verify;
