package org.proxmix.program;

import java.util.Arrays;
import java.util.BitSet;

/** Packs a listing's registers into few, by linear scan, so that a tile's register file stays in the fastest cache. */
final class RegisterAllocator {
    private final Listing listing;
    private final int length;
    private final int[] first;
    private final int[] last;
    private final BitSet dropped = new BitSet();
    private int registerCount;
    private Program.Values values = new Program.Values(new int[0], new int[0]);

    RegisterAllocator(Listing listing) {
        this.listing = listing;
        length = listing.ops.size();
        first = new int[listing.registerCount];
        last = new int[listing.registerCount];
    }

    int registerCount() {
        return registerCount;
    }

    /** Once it has encoded. */
    Program.Values values() {
        return values;
    }

    int[] encode() {
        measureLifetimes();
        dropMoves();
        measureLifetimes();
        int[] position = new int[length];
        for (int at = 1; at < length; at++) position[at] = position[at - 1] + (dropped.get(at - 1) ? 0 : 1);
        int[] code = new int[(position[length - 1] + 1) * Program.INSTRUCTION_LENGTH];
        int[] physical = assignRegisters();
        values = new Program.Values(new int[code.length], physical);
        for (int at = 0; at < length; at++) {
            if (dropped.get(at)) continue;
            Op op = listing.ops.get(at);
            int[] operands = listing.operands.get(at);
            if (Listing.isJump(op)) operands[2] = position[operands[2]];
            int start = position[at] * Program.INSTRUCTION_LENGTH;
            values.code()[start] = op.ordinal();
            System.arraycopy(operands, 0, values.code(), start + 1, operands.length);
            System.arraycopy(values.code(), start, code, start, Program.INSTRUCTION_LENGTH);
            for (int i = Listing.firstRegister(op); i < Listing.endOfRegisters(op); i++)
                code[start + 1 + i] = physical[operands[i]] * Program.LANES;
        }
        return code;
    }

    /** A register that is set before a loop and mentioned in it lives until the loop ends. */
    private void measureLifetimes() {
        Arrays.fill(first, -1);
        for (int at = 0; at < length; at++) {
            if (dropped.get(at)) continue;
            Op op = listing.ops.get(at);
            int[] operands = listing.operands.get(at);
            for (int i = Listing.firstRegister(op); i < Listing.endOfRegisters(op); i++) {
                if (first[operands[i]] < 0) first[operands[i]] = at;
                last[operands[i]] = at;
            }
            if (op != Op.REPEAT_IF_ANY && op != Op.NEXT_ROW) continue;
            for (int register = 0; register < first.length; register++) {
                if (first[register] >= 0 && first[register] < operands[2] && last[register] >= operands[2])
                    last[register] = at;
            }
        }
    }

    /** Lets a result go straight to its variable, when nothing between them needs the variable's old value. */
    private void dropMoves() {
        int[] mentionedAt = new int[listing.registerCount];
        int blockStart = 0;
        BitSet jumpTargets = new BitSet();
        for (int at = 0; at < length; at++) {
            Op op = listing.ops.get(at);
            int[] operands = listing.operands.get(at);
            if (jumpTargets.get(at)) blockStart = at;
            if (Listing.isJump(op)) {
                jumpTargets.set(operands[2]);
                blockStart = at + 1;
            }
            int source = operands[1];
            if (op == Op.MOVE
                    && operands[0] < listing.variableCount
                    && source >= listing.variableCount
                    && last[source] == at
                    && first[source] >= blockStart
                    && mentionedAt[operands[0]] <= first[source]) {
                rename(source, operands[0], at);
                dropped.set(at);
            }
            for (int i = Listing.firstRegister(op); i < Listing.endOfRegisters(op); i++) mentionedAt[operands[i]] = at;
        }
    }

    private void rename(int from, int to, int end) {
        for (int at = first[from]; at < end; at++) {
            Op op = listing.ops.get(at);
            int[] operands = listing.operands.get(at);
            for (int i = Listing.firstRegister(op); i < Listing.endOfRegisters(op); i++) {
                if (operands[i] == from) operands[i] = to;
            }
        }
    }

    private int[] assignRegisters() {
        // The registers whose life ends at each instruction, as linked lists.
        int[] head = new int[length];
        int[] next = new int[first.length];
        for (int register = 1; register < first.length; register++) {
            if (first[register] < 0) continue;
            next[register] = head[last[register]];
            head[last[register]] = register;
        }
        int[] physical = new int[first.length];
        BitSet taken = new BitSet();
        for (int at = 0; at < length; at++) {
            Op op = listing.ops.get(at);
            int[] operands = listing.operands.get(at);
            for (int i = Listing.firstRegister(op); i < Listing.endOfRegisters(op) && !dropped.get(at); i++) {
                if (first[operands[i]] != at) continue;
                if (i >= Listing.firstRead(op)) throw new IllegalStateException("a register is read before it is set");
                physical[operands[i]] = taken.nextClearBit(0);
                taken.set(physical[operands[i]]);
            }
            registerCount = Math.max(registerCount, taken.length());
            for (int register = head[at]; register != 0; register = next[register]) taken.clear(physical[register]);
        }
        return physical;
    }
}
