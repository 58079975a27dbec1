/**
 * A second evaluator of models, for tests. It is written from the manual and NONMEM's guide, and shares no code with the engine. It
 * prefers the plainest method to a fast one, and trusts its input: it reads tidy, valid files only.
 */
@NullMarked
package org.proxmix.reference;

import org.jspecify.annotations.NullMarked;
