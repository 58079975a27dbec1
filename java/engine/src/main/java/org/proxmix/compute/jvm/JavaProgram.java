package org.proxmix.compute.jvm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.proxmix.program.Outline;
import org.proxmix.program.Program;

/** A program for the Java back end: compiled stretches of arithmetic, joined by its loops, branches and moves to and from memory. */
final class JavaProgram {
    /** Gives the work of some steps on one thread's tile. */
    interface Part {
        Runnable on(JavaTile tile);
    }

    final Program program;
    final Part whole;
    private final Outline outline;
    private final BitSet readFromArrays = new BitSet();

    JavaProgram(Program program) {
        this.program = program;
        outline = new Outline(program);
        noteArrayReads(outline.steps);
        whole = sequence(outline.steps);
    }

    private void noteArrayReads(List<Outline.Step> steps) {
        for (Outline.Step step : steps) {
            if (step instanceof Outline.Block block) {
                readFromArrays.set(block.mask());
                noteArrayReads(block.body());
            } else if (step instanceof Outline.Instruction now && !StretchBuilder.accepts(now.op())) {
                for (int source : now.sources()) readFromArrays.set(source);
            }
        }
    }

    private Part sequence(List<Outline.Step> steps) {
        List<Part> parts = new ArrayList<>();
        for (int at = 0; at < steps.size(); ) {
            int first = at;
            StretchBuilder stretch = new StretchBuilder(outline, readFromArrays::get);
            for (;
                    at < steps.size()
                            && !stretch.isFull()
                            && steps.get(at) instanceof Outline.Instruction now
                            && StretchBuilder.accepts(now.op());
                    at++) stretch.add(now);
            Part part = at > first
                    ? stretch.build()
                    : steps.get(at++) instanceof Outline.Block block
                            ? block(block)
                            : access((Outline.Instruction) steps.get(first));
            if (part != null) parts.add(part);
        }
        return tile -> {
            Runnable[] work = parts.stream().map(part -> part.on(tile)).toArray(Runnable[]::new);
            return work.length == 1
                    ? work[0]
                    : () -> {
                        for (Runnable each : work) each.run();
                    };
        };
    }

    private Part block(Outline.Block block) {
        Part part = sequence(block.body());
        return tile -> {
            Runnable body = part.on(tile);
            double[] mask = register(tile, block.mask());
            return switch (block.kind()) {
                case IF ->
                    () -> {
                        if (any(mask)) body.run();
                    };
                case WHILE ->
                    () -> {
                        while (any(mask)) body.run();
                    };
                case EACH_ROW ->
                    () -> {
                        for (int row = 0; tile.moveTo(row); row++) body.run();
                    };
            };
        };
    }

    private static boolean any(double[] mask) {
        for (double lane : mask) {
            if (lane != 0) return true;
        }
        return false;
    }

    private double[] register(JavaTile tile, int value) {
        return tile.registers[outline.register(value)];
    }

    private double[][] registers(JavaTile tile, int[] values) {
        return Arrays.stream(values).mapToObj(value -> register(tile, value)).toArray(double[][]::new);
    }

    private Part access(Outline.Instruction now) {
        return tile -> {
            double[][] out = registers(tile, now.targets());
            double[][] in = registers(tile, now.sources());
            return switch (now.op()) {
                case ARGUMENT -> () -> tile.argument(out[0], now.a());
                case SLOT -> () -> tile.slots(out[0]);
                case LOAD -> () -> tile.load(out[0], now.a());
                case POOL -> () -> tile.pool(out[0], now.a(), now.b());
                case COMBINE -> () -> tile.combine(out[0], now.a());
                case STORE -> () -> tile.store(in[0], now.b());
                case SUM -> () -> tile.sum(in[0], now.b(), now.c());
                case EMIT -> () -> tile.emit(in[0], now.b());
                case UNIFORMS -> () -> tile.draw(out, in, 0);
                case NORMALS -> {
                    int used = outline.reads(now.b()) + outline.reads(now.c()) == 0 ? 2 : 4;
                    yield () -> tile.draw(out, in, used);
                }
                default -> throw new IllegalArgumentException(now.op() + " touches no memory");
            };
        };
    }
}
