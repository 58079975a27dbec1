/** A first model for a data file, with initial values from the data. */
package org.proxmix.draft;
