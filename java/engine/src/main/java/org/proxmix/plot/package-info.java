/** Pictures: charts as SVG, and grey images as PNG. */
@org.jspecify.annotations.NullMarked
package org.proxmix.plot;
