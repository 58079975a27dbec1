package org.proxmix.program;

import java.util.ArrayList;
import java.util.List;

/** Instructions on unlimited registers. The first registers are the variables; each later one holds one value. */
final class Listing {
    final List<Op> ops = new ArrayList<>();
    /** For each instruction: d, a, b, c, e, f, g. */
    final List<int[]> operands = new ArrayList<>();

    final int variableCount;
    int registerCount;

    Listing(int variableCount) {
        this.variableCount = variableCount;
        registerCount = variableCount;
    }

    /** Appends an instruction and returns its position. */
    int add(Op op, int destination, int... sources) {
        int[] all = new int[Program.INSTRUCTION_LENGTH - 1];
        all[0] = destination;
        System.arraycopy(sources, 0, all, 1, sources.length);
        ops.add(op);
        operands.add(all);
        return ops.size() - 1;
    }

    /** Appends an instruction that writes a new register, and returns the register. */
    int compute(Op op, int... sources) {
        add(op, registerCount, sources);
        return registerCount++;
    }

    void jumpHereFrom(int jump) {
        operands.get(jump)[2] = ops.size();
    }

    /** Operands [firstRegister, endOfRegisters) are registers; those before firstRead are written. */
    static int firstRegister(Op op) {
        return op.compareTo(Op.STORE) < 0 || isRandom(op) ? (op == Op.END ? 1 : 0) : 1;
    }

    static int firstRead(Op op) {
        return isRandom(op) ? 4 : 1;
    }

    static int endOfRegisters(Op op) {
        return firstRead(op) + op.arity;
    }

    static boolean isJump(Op op) {
        return op.compareTo(Op.SKIP_IF_NONE) >= 0;
    }

    private static boolean isRandom(Op op) {
        return op == Op.UNIFORMS || op == Op.NORMALS;
    }
}
