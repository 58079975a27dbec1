/** The back ends: each keeps a study resident and runs register programs over its slots. */
@org.jspecify.annotations.NullMarked
package org.proxmix.compute;
