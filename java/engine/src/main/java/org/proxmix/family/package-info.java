/** What the commands on graphs, networks and images share. */
@org.jspecify.annotations.NullMarked
package org.proxmix.family;
