package org.proxmix.compute;

import org.jspecify.annotations.Nullable;

/**
 * A vector that may be packed.
 *
 * @param levels the four values that the codes stand for; without codes, the vector itself
 * @param codes two bits for each entry, lowest first
 */
public record CodedVector(double[] levels, long @Nullable [] codes) {
    public static final int LEVELS = 4;
}
