/** What every reader shares: opening users' files, limits, numbers, and the wording of messages. */
@org.jspecify.annotations.NullMarked
package org.proxmix.input;
