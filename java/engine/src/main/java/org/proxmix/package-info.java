/** The entry point, {@link org.proxmix.Proxmix}. Packages other than this and {@code org.proxmix.api} are internal. */
@org.jspecify.annotations.NullMarked
package org.proxmix;
