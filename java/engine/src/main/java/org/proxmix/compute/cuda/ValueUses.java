package org.proxmix.compute.cuda;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.proxmix.math.Matrices;
import org.proxmix.program.Outline;

/** What a kernel must know to declare a program's values: where each is used, and which are masks. */
final class ValueUses {
    private final Outline outline;
    private final List<Outline.Instruction> instructions = new ArrayList<>();

    /** The bodies around all of a value's uses, outermost first. */
    private final Map<Integer, List<List<Outline.Step>>> scopes = new HashMap<>();

    /** The body in which it is first set. */
    private final Map<Integer, List<Outline.Step>> origins = new HashMap<>();

    private final BitSet masks = new BitSet();

    ValueUses(Outline outline) {
        this.outline = outline;
        visit(List.of(outline.steps));
        masks.set(0, outline.valueCount());
        for (int before = -1; before != masks.cardinality(); ) {
            before = masks.cardinality();
            for (Outline.Instruction each : instructions) {
                if (givesMask(each)) continue;
                for (int target : each.targets()) masks.clear(target);
            }
        }
    }

    private void visit(List<List<Outline.Step>> path) {
        List<Outline.Step> body = path.get(path.size() - 1);
        for (Outline.Step step : body) {
            if (step instanceof Outline.Instruction now) {
                instructions.add(now);
                for (int source : now.sources()) note(source, path);
                for (int target : now.targets()) {
                    note(target, path);
                    origins.putIfAbsent(target, body);
                }
            } else if (step instanceof Outline.Block block) {
                if (block.kind() != Outline.Kind.EACH_ROW) note(block.mask(), path);
                visit(Stream.concat(path.stream(), Stream.of(block.body())).toList());
            }
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private void note(int value, List<List<Outline.Step>> path) {
        List<List<Outline.Step>> known = scopes.getOrDefault(value, path);
        int shared = 0;
        while (shared < Math.min(known.size(), path.size()) && known.get(shared) == path.get(shared)) shared++;
        scopes.put(value, path.subList(0, shared));
    }

    /** Whether its result is 0 or 1, if the values that still count as masks are. */
    boolean givesMask(Outline.Instruction now) {
        return switch (now.op()) {
            case LESS, LESS_OR_EQUAL, EQUAL -> true;
            case CONSTANT -> outline.constant(now) == 0 || outline.constant(now) == 1;
            case MOVE -> masks.get(now.a());
            case MULTIPLY, MAX -> masks.get(now.a()) && masks.get(now.b());
            case SELECT -> masks.get(now.b()) && masks.get(now.c());
            default -> false;
        };
    }

    boolean isMask(int value) {
        return masks.get(value);
    }

    /** The values that are used outside the body in which they are first set, and so are declared at the top. */
    @SuppressWarnings("ReferenceEquality")
    int[] outlivingTheirBodies() {
        return Matrices.indices(outline.valueCount(), value -> {
            List<List<Outline.Step>> scope = scopes.get(value);
            return scope != null && scope.get(scope.size() - 1) != origins.get(value);
        });
    }

    /** Those that some steps set. */
    static BitSet setIn(List<Outline.Step> steps) {
        BitSet set = new BitSet();
        for (Outline.Step step : steps) {
            if (step instanceof Outline.Block block) set.or(setIn(block.body()));
            else if (step instanceof Outline.Instruction now) for (int target : now.targets()) set.set(target);
        }
        return set;
    }
}
