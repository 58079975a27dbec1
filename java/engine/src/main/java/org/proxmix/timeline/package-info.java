/** Each subject's records as steps of one shape, which programs walk through. */
@org.jspecify.annotations.NullMarked
package org.proxmix.timeline;
