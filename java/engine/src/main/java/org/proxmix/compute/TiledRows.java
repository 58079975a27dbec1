package org.proxmix.compute;

import org.proxmix.program.Program;

/**
 * Each slot's rows, in tiles of {@link Program#LANES} slots. A tile is as long as its longest slot; the others are
 * filled with rows of zeros.
 *
 * @param firstRow for each tile, and one past the last
 * @param values laid out as [row of a tile][field][lane]
 */
public record TiledRows(int slots, int fields, int[] firstRow, double[] values) {
    public TiledRows {
        if (slots < 1 || firstRow.length != padded(slots) / Program.LANES + 1 || firstRow[0] != 0) {
            throw new IllegalArgumentException(firstRow.length + " tile starts do not suit " + slots + " slots");
        }
        for (int tile = 1; tile < firstRow.length; tile++) {
            if (firstRow[tile] < firstRow[tile - 1])
                throw new IllegalArgumentException("tile " + tile + " starts early");
        }
        if (values.length != (long) firstRow[firstRow.length - 1] * fields * Program.LANES) {
            throw new IllegalArgumentException(values.length + " values do not fill the tiles");
        }
    }

    /** Rounds up to whole tiles. */
    public static int padded(int slots) {
        return (slots + Program.LANES - 1) / Program.LANES * Program.LANES;
    }

    public int rowCount() {
        return firstRow[firstRow.length - 1];
    }

    /** The place of one value in an array with this layout and so many fields or channels. */
    public int index(int slot, int row, int field, int fieldCount) {
        return ((firstRow[slot / Program.LANES] + row) * fieldCount + field) * Program.LANES + slot % Program.LANES;
    }
}
