package org.proxmix.candidate;

import java.io.Serializable;

/** What the rows of an {@link Offer} hold, counted as they are scanned. Threads may count different rows at once. */
public final class Census implements Serializable {
    private static final long serialVersionUID = 1;
    /** Of the counted allele, or of the ones in an indicator; NaN for a measurement. */
    public final float[] frequencies;

    /** The subjects with that allele, or with a one. */
    public final int[] carriers;

    /** The subjects that differ from the commonest value. */
    public final int[] uncommon;

    public final int[] missing;

    public Census(int rows) {
        frequencies = new float[rows];
        carriers = new int[rows];
        uncommon = new int[rows];
        missing = new int[rows];
    }
}
