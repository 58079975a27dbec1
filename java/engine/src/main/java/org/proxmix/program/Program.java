package org.proxmix.program;

/** An assembled register program, with the sizes of everything that it touches. */
public final class Program {
    /** Slots in a tile; also the distance, in doubles, from one register to the next. */
    public static final int LANES = 32;

    public static final int INSTRUCTION_LENGTH = 8;

    private final int[] code;
    private final double[] constants;
    private final int registerCount;
    private final int[] sumCounts;
    private final int[] extents = new int[Op.values().length];

    Program(int[] code, double[] constants, int registerCount, int[] sumCounts) {
        this.code = code;
        this.constants = constants;
        this.registerCount = registerCount;
        this.sumCounts = sumCounts;
        for (int at = 0; at < code.length; at += INSTRUCTION_LENGTH) {
            boolean writes = code[at] == Op.STORE.ordinal() || code[at] == Op.EMIT.ordinal();
            extents[code[at]] = Math.max(extents[code[at]], code[at + (writes ? 3 : 2)] + 1);
        }
    }

    public int[] code() {
        return code.clone();
    }

    public double[] constants() {
        return constants.clone();
    }

    public int registerCount() {
        return registerCount;
    }

    public int summandCount(int order) {
        return sumCounts[order];
    }

    public int argumentCount() {
        return extent(Op.ARGUMENT);
    }

    public int predictorCount() {
        return extent(Op.COMBINE);
    }

    public int fieldCount() {
        return extent(Op.FIELD);
    }

    public int channelCount() {
        return extent(Op.EMIT);
    }

    public int columnCount() {
        return Math.max(extent(Op.STORE), Math.max(extent(Op.LOAD), extent(Op.POOL)));
    }

    /** Whether every pool in the program stays inside so many slots. */
    public boolean poolsFit(int slots) {
        for (int at = 0; extent(Op.POOL) > 0 && at < code.length; at += INSTRUCTION_LENGTH) {
            if (code[at] == Op.POOL.ordinal() && slots % code[at + 3] != 0) return false;
        }
        return true;
    }

    private int extent(Op op) {
        return extents[op.ordinal()];
    }
}
