/** Dense algebra and random numbers that know nothing of models. */
@org.jspecify.annotations.NullMarked
package org.proxmix.math;
