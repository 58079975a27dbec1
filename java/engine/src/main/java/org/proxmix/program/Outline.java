package org.proxmix.program;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A program as nested blocks of instructions on numbered values, for the back ends that generate code from it. */
public final class Outline {
    public sealed interface Step {}

    /** Its operands are those that {@link Op} describes, with values in place of registers. */
    public record Instruction(Op op, int[] operands) implements Step {
        public int[] targets() {
            return Arrays.copyOfRange(operands, Listing.firstRegister(op), Listing.firstRead(op));
        }

        public int[] sources() {
            return Arrays.copyOfRange(operands, Listing.firstRead(op), Listing.endOfRegisters(op));
        }

        public int d() {
            return operands[0];
        }

        public int a() {
            return operands[1];
        }

        public int b() {
            return operands[2];
        }

        public int c() {
            return operands[3];
        }
    }

    public enum Kind {
        IF,
        WHILE,
        EACH_ROW
    }

    /** The mask is a value; a loop over the rows has none. */
    public record Block(Kind kind, int mask, List<Step> body) implements Step {}

    private static final Op[] OPS = Op.values();

    public final List<Step> steps;

    private final Program program;
    private final int[] code;
    private final int[] reads;
    private final int[] writes;
    private final Map<Integer, Instruction> leaves = new HashMap<>();

    public Outline(Program program) {
        this.program = program;
        code = program.values.code();
        reads = new int[program.values.registers().length];
        writes = new int[reads.length];
        steps = parse(0, code.length / Program.INSTRUCTION_LENGTH - 1);
    }

    private Instruction at(int position) {
        int start = position * Program.INSTRUCTION_LENGTH;
        return new Instruction(
                OPS[code[start]], Arrays.copyOfRange(code, start + 1, start + Program.INSTRUCTION_LENGTH));
    }

    /** A loop is a jump past its end, its body, and a jump back to just after the first. */
    private List<Step> parse(int first, int end) {
        List<Step> found = new ArrayList<>();
        for (int position = first; position < end; ) {
            Instruction now = at(position++);
            for (int source : now.sources()) reads[source]++;
            for (int target : now.targets()) writes[target]++;
            if (now.op == Op.CONSTANT || now.op == Op.ARGUMENT) leaves.put(now.d(), now);
            if (!Listing.isJump(now.op)) {
                found.add(now);
                continue;
            }
            Instruction last = at(now.b() - 1);
            boolean loops = (last.op == Op.REPEAT_IF_ANY || last.op == Op.NEXT_ROW) && last.b() == position;
            found.add(new Block(
                    now.op == Op.FIRST_ROW ? Kind.EACH_ROW : loops ? Kind.WHILE : Kind.IF,
                    now.a(),
                    parse(position, now.b() - (loops ? 1 : 0))));
            position = now.b();
        }
        return found;
    }

    public int valueCount() {
        return reads.length;
    }

    /** How many operands read it. A block's mask counts once. */
    public int reads(int value) {
        return reads[value];
    }

    /** The first of them comes before every read. */
    public int writes(int value) {
        return writes[value];
    }

    /** The instruction that makes a value a constant or an argument for its whole life, or null. */
    public @Nullable Instruction fixed(int value) {
        return writes[value] == 1 ? leaves.get(value) : null;
    }

    public double constant(Instruction instruction) {
        return program.constant(instruction.a());
    }

    /** Values whose lives do not overlap may share one. */
    public int register(int value) {
        return program.values.registers()[value];
    }
}
