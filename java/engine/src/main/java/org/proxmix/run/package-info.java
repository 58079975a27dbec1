/** What surrounds a run: its inputs, back end, checkpoint and provenance. */
@org.jspecify.annotations.NullMarked
package org.proxmix.run;
