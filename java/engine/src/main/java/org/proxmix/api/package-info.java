/** The options, results and errors of {@link org.proxmix.Proxmix}. With that class, this is the whole public API. */
@org.jspecify.annotations.NullMarked
package org.proxmix.api;
