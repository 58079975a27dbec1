/** Score tests of every candidate, one at a time, with variants streamed from disk. */
@org.jspecify.annotations.NullMarked
package org.proxmix.scan;
