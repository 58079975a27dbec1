/** A class for each command on a mixed model, and the steps that they share. */
@org.jspecify.annotations.NullMarked
package org.proxmix.command;
