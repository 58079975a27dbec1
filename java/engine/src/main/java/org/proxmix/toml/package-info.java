/** The reader of model files. */
@org.jspecify.annotations.NullMarked
package org.proxmix.toml;
