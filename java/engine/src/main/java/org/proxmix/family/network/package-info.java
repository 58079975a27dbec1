/** Sparse Potts networks (Atchadé, Fort and Moulines, section 5). */
@org.jspecify.annotations.NullMarked
package org.proxmix.family.network;
