/** Event records: the columns' roles, and each subject's doses and observations. */
@org.jspecify.annotations.NullMarked
package org.proxmix.data.event;
