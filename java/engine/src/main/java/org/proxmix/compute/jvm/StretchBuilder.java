package org.proxmix.compute.jvm;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.proxmix.program.Op;
import org.proxmix.program.Outline;

/** Gathers neighbouring instructions into a stretch, and finds what it must read from arrays and write to them. */
final class StretchBuilder {
    /** A stretch's greatest size, in instructions; an elementary function counts as the second. The JVM optimizes longer ones less well. */
    private static final int LONGEST = 64;

    private static final int FUNCTION_SIZE = 10;

    private final Outline outline;
    private final IntPredicate neededInArray;
    private final List<Outline.Instruction> instructions = new ArrayList<>();
    private final List<StretchCompiler.Step> steps = new ArrayList<>();

    /** Registers, and fields as negative numbers, in the order of the stretch's arrays. */
    private final List<Integer> arrays = new ArrayList<>();

    /** For each value, the step that holds it. */
    private final Map<Integer, Integer> held = new HashMap<>();

    private int size;

    /** The test says which constants something other than arithmetic reads. */
    StretchBuilder(Outline outline, IntPredicate neededInArray) {
        this.outline = outline;
        this.neededInArray = neededInArray;
    }

    static boolean accepts(Op op) {
        return op.compareTo(Op.CONSTANT) <= 0 || op == Op.FIELD;
    }

    void add(Outline.Instruction instruction) {
        instructions.add(instruction);
        size += instruction.op().compareTo(Op.EXP) >= 0 && instruction.op().compareTo(Op.ERFC) <= 0 ? FUNCTION_SIZE : 1;
    }

    boolean isFull() {
        return size >= LONGEST;
    }

    /** Null if there is nothing to do. */
    JavaProgram.@Nullable Part build() {
        Map<Integer, Integer> mentions = new HashMap<>();
        Map<Integer, Integer> lastWrite = new HashMap<>();
        for (int at = 0; at < instructions.size(); at++) {
            for (int source : instructions.get(at).sources()) mentions.merge(source, 1, Integer::sum);
            mentions.merge(instructions.get(at).d(), 1, Integer::sum);
            lastWrite.put(instructions.get(at).d(), at);
        }
        for (int at = 0; at < instructions.size(); at++) {
            int target = instructions.get(at).d();
            if (isLiteral(target) && !neededInArray.test(target)) continue;
            held.put(target, compute(instructions.get(at)));
            if (lastWrite.getOrDefault(target, -1) == at
                    && mentions.getOrDefault(target, 0) < outline.reads(target) + outline.writes(target))
                steps.add(new StretchCompiler.Store(array(outline.register(target)), read(target)));
        }
        if (steps.isEmpty()) return null;
        Stretch stretch = StretchCompiler.compile(steps, arrays.size());
        int[] places = arrays.stream().mapToInt(place -> place).toArray();
        return tile -> {
            double[][] bound = new double[places.length][];
            for (int k = 0; k < bound.length; k++)
                bound[k] = places[k] < 0 ? tile.fields[-1 - places[k]] : tile.registers[places[k]];
            return () -> stretch.run(bound);
        };
    }

    private boolean isLiteral(int value) {
        Outline.Instruction fixed = outline.fixed(value);
        return fixed != null && fixed.op() == Op.CONSTANT;
    }

    private int compute(Outline.Instruction now) {
        return switch (now.op()) {
            case MOVE -> read(now.a());
            case CONSTANT -> append(new StretchCompiler.Literal(outline.constant(now)));
            case FIELD -> append(new StretchCompiler.Load(array(-1 - now.a())));
            default -> {
                List<Integer> operands = new ArrayList<>();
                for (int source : now.sources()) operands.add(read(source));
                yield append(new StretchCompiler.Apply(now.op(), operands));
            }
        };
    }

    private int read(int value) {
        Integer step = held.get(value);
        if (step == null) {
            step = isLiteral(value)
                    ? compute(Objects.requireNonNull(outline.fixed(value)))
                    : append(new StretchCompiler.Load(array(outline.register(value))));
            held.put(value, step);
        }
        return step;
    }

    private int append(StretchCompiler.Step step) {
        steps.add(step);
        return steps.size() - 1;
    }

    private int array(int place) {
        if (!arrays.contains(place)) arrays.add(place);
        return arrays.indexOf(place);
    }
}
