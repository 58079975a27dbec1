package org.proxmix.kernel;

import java.util.Arrays;

/** Lists of resident columns. */
public final class ColumnLists {
    private ColumnLists() {}

    public static int[] concat(int[]... parts) {
        int[] all = {};
        for (int[] part : parts) {
            all = Arrays.copyOf(all, all.length + part.length);
            System.arraycopy(part, 0, all, all.length - part.length, part.length);
        }
        return all;
    }
}
