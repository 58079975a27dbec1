/** What the records of a control stream say: parameters, priors, steps and tables. */
@org.jspecify.annotations.NullMarked
package org.proxmix.nonmem.record;
