/** The one loop of every estimator: simulate, approximate, update. It knows no particular model. */
@org.jspecify.annotations.NullMarked
package org.proxmix.loop;
