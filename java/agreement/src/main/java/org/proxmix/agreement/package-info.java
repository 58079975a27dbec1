/** Random models and studies, on which Proxmix must agree with the second evaluator. See docs/testing.md. */
@NullMarked
package org.proxmix.agreement;

import org.jspecify.annotations.NullMarked;
