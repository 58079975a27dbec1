/** Runs replicates on Apache Spark. */
@org.jspecify.annotations.NullMarked
package org.proxmix.spark;
