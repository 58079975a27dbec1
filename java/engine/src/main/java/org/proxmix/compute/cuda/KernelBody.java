package org.proxmix.compute.cuda;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.proxmix.program.Op;
import org.proxmix.program.Outline;

/** Writes a program as statements of C++ for one thread. Values are local variables, and masks become real branches and loops. */
final class KernelBody {
    /** In characters. A value that is read once stands in the expression that reads it, unless it is longer. */
    private static final int LONGEST_INLINED = 48;

    private static final Pattern CONSTANT = Pattern.compile(" *const \\w+ (t\\d+) = .*");
    private static final Pattern NAME = Pattern.compile("\\bt\\d+\\b");

    private final Outline outline;
    private final ValueUses uses;
    private final List<String> lines = new ArrayList<>();
    private final BitSet declared = new BitSet();

    /** The masks that are 1 here, since a branch or a loop has tested them. */
    private final BitSet known = new BitSet();

    /** Values that wait to be written into the expression that reads them. */
    private final Map<Integer, Expression> waiting = new LinkedHashMap<>();

    private int depth = 1;

    KernelBody(Outline outline) {
        this.outline = outline;
        uses = new ValueUses(outline);
        for (int value : uses.outlivingTheirBodies()) {
            if (outline.fixed(value) == null) declare(value, "", Expression.of(0));
        }
        write(outline.steps);
    }

    /** Without the constants that known masks have made needless. */
    String text() {
        Deque<String> kept = new ArrayDeque<>();
        Set<String> read = new HashSet<>();
        for (int i = lines.size() - 1; i >= 0; i--) {
            Matcher constant = CONSTANT.matcher(lines.get(i));
            if (constant.matches() && !read.contains(constant.group(1))) continue;
            NAME.matcher(lines.get(i)).results().forEach(name -> read.add(name.group()));
            kept.addFirst(lines.get(i) + "\n");
        }
        return String.join("", kept);
    }

    private void line(String statement) {
        lines.add("  ".repeat(depth) + statement);
    }

    private void write(List<Outline.Step> steps) {
        for (Outline.Step step : steps) {
            if (step instanceof Outline.Block block) write(block);
            else if (step instanceof Outline.Instruction now) write(now);
        }
        flush(term -> true);
    }

    private void write(Outline.Block block) {
        BitSet changed = ValueUses.setIn(block.body());
        if (block.kind() != Outline.Kind.IF) known.andNot(changed);
        if (block.kind() == Outline.Kind.WHILE) flush(term -> true);
        String head = switch (block.kind()) {
            case IF -> "if (" + read(block.mask()).test().text() + ")";
            case WHILE -> "while (" + read(block.mask()).test().text() + ")";
            case EACH_ROW -> "for (int row = 0, rows = slot.rowCount(); row < rows; row++)";
        };
        flush(term -> true);
        BitSet outside = (BitSet) known.clone();
        line(head + " {");
        depth++;
        if (block.kind() == Outline.Kind.EACH_ROW)
            line("[[maybe_unused]] const double* const fields = slot.fields(row);");
        else if (uses.isMask(block.mask())) known.set(block.mask());
        write(block.body());
        depth--;
        line("}");
        known.and(outside);
    }

    private void write(Outline.Instruction now) {
        switch (now.op()) {
            case ARGUMENT, CONSTANT -> {
                if (outline.fixed(now.d()) == null) assign(now.d(), leaf(now), true);
            }
            case SLOT -> assign(now.d(), Expression.of("double(slot.number)"), true);
            case FIELD -> assign(now.d(), Expression.of("fields[" + now.a() + " * tileLanes]"), true);
            case LOAD -> assign(now.d(), Expression.of("slot.load(" + now.a() + ")"), false);
            case POOL ->
                assign(now.d(), Expression.of("slot.pool(launch.columns[" + now.a() + "], " + now.b() + ")"), false);
            case COMBINE -> assign(now.d(), Expression.of("slot.predictor(" + now.a() + ")"), false);
            case STORE -> line("slot.store(" + now.b() + ", " + number(now.a()) + ");");
            case SUM -> line("slot.sum(summands, " + now.b() + ", " + now.c() + ", " + number(now.a()) + ");");
            case EMIT -> line("slot.emit(row, " + now.b() + ", " + number(now.a()) + ");");
            case UNIFORMS, NORMALS -> draw(now);
            default -> calculate(now);
        }
    }

    private void calculate(Outline.Instruction now) {
        if (now.op() == Op.SELECT && known.get(now.a())) {
            waiting.remove(now.c());
            assign(now.d(), read(now.b()), true);
            return;
        }
        List<Expression> operands =
                Arrays.stream(now.sources()).mapToObj(this::read).toList();
        assign(now.d(), Expression.of(now.op(), operands, uses.givesMask(now)), true);
    }

    private void draw(Outline.Instruction now) {
        String counter = Arrays.stream(now.sources()).mapToObj(this::number).collect(Collectors.joining(", "));
        String array = "draws" + now.d();
        line("double " + array + "[4];");
        line("uniforms(launch, " + counter + ", " + array + ");");
        if (now.op() == Op.NORMALS) line("toNormals(" + array + ");");
        for (int i = 0; i < now.targets().length; i++) {
            if (outline.reads(now.targets()[i]) > 0)
                assign(now.targets()[i], Expression.of(array + "[" + i + "]"), true);
        }
    }

    private Expression leaf(Outline.Instruction leaf) {
        return leaf.op() == Op.CONSTANT
                ? Expression.of(outline.constant(leaf))
                : Expression.of("arguments[" + leaf.a() + "]");
    }

    private String name(int value) {
        return (outline.writes(value) > 1 ? "v" : "t") + value;
    }

    private String number(int value) {
        return read(value).number().text();
    }

    private Expression read(int value) {
        Outline.Instruction fixed = outline.fixed(value);
        if (fixed != null) return leaf(fixed);
        Expression term = waiting.remove(value);
        return term != null
                ? term
                : known.get(value)
                        ? Expression.of(1)
                        : new Expression(name(value), Expression.ATOM, uses.isMask(value), Set.of(value));
    }

    private void assign(int value, Expression term, boolean mayWait) {
        if (mayWait
                && outline.writes(value) == 1
                && outline.reads(value) == 1
                && !declared.get(value)
                && term.text().length() <= LONGEST_INLINED) {
            waiting.put(value, term);
        } else if (declared.get(value)) {
            flush(other -> other.reads().contains(value));
            if (!term.text().equals(name(value))) line(name(value) + " = " + typed(value, term) + ";");
            known.clear(value);
        } else {
            declare(value, outline.writes(value) > 1 ? "" : "const ", term);
        }
    }

    private String typed(int value, Expression term) {
        return (uses.isMask(value) ? term.test() : term.number()).text();
    }

    private void declare(int value, String qualifier, Expression term) {
        line(qualifier + (uses.isMask(value) ? "bool " : "double ") + name(value) + " = " + typed(value, term) + ";");
        declared.set(value);
    }

    /** Gives some of the waiting values names of their own. */
    private void flush(Predicate<Expression> test) {
        for (Map.Entry<Integer, Expression> entry : List.copyOf(waiting.entrySet())) {
            if (!test.test(entry.getValue())) continue;
            declare(entry.getKey(), "const ", entry.getValue());
            waiting.remove(entry.getKey());
        }
    }
}
