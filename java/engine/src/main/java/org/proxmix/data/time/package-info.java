/** Dates, clock times and time zones. */
@org.jspecify.annotations.NullMarked
package org.proxmix.data.time;
