/** Measurements that are too long, or too dependent on the machine, to be tests. */
@org.jspecify.annotations.NullMarked
package org.proxmix.benchmarks;
