/** The deformable template model of images (Kuhn, Matias and Rebafka, section 4.2). */
@org.jspecify.annotations.NullMarked
package org.proxmix.family.template;
