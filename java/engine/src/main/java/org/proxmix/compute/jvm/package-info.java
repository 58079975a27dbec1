/** The Java back end, which compiles programs to JVM bytecode. */
package org.proxmix.compute.jvm;
