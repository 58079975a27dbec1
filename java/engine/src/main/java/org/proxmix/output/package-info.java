/** Tables, JSON and text, and the safe writing of their files. */
@org.jspecify.annotations.NullMarked
package org.proxmix.output;
