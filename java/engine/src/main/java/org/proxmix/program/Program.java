package org.proxmix.program;

/** An assembled register program, with the sizes of everything that it touches. */
public final class Program {
    /** Slots in a tile; also the distance, in doubles, from one register to the next. */
    public static final int LANES = 32;

    public static final int INSTRUCTION_LENGTH = 8;

    /**
     * The same instructions before their registers were packed.
     *
     * @param registers of each value
     */
    record Values(int[] code, int[] registers) {}

    final Values values;
    private final String name;
    private final boolean hot;
    private final int[] code;
    private final double[] constants;
    private final int registerCount;
    private final int[] sumCounts;
    private final int[] extents = new int[Op.values().length];

    Program(
            String name,
            boolean hot,
            int[] code,
            Values values,
            double[] constants,
            int registerCount,
            int[] sumCounts) {
        this.name = name;
        this.hot = hot;
        this.values = values;
        this.code = code;
        this.constants = constants;
        this.registerCount = registerCount;
        this.sumCounts = sumCounts;
        for (int at = 0; at < code.length; at += INSTRUCTION_LENGTH) {
            boolean writes = code[at] == Op.STORE.ordinal() || code[at] == Op.EMIT.ordinal();
            extents[code[at]] = Math.max(extents[code[at]], code[at + (writes ? 3 : 2)] + 1);
        }
    }

    /** One word, which says what it does. */
    public String name() {
        return name;
    }

    /** Whether it runs over and over, and so repays a slow compiler. */
    public boolean isHot() {
        return hot;
    }

    double constant(int index) {
        return constants[index];
    }

    /** In instructions. */
    public int length() {
        return code.length / INSTRUCTION_LENGTH;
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
