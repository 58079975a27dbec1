/** The CUDA back end. */
@org.jspecify.annotations.NullMarked
package org.proxmix.compute.cuda;
