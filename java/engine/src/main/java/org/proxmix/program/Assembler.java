package org.proxmix.program;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Turns statements into instructions on unlimited registers. It computes each expression once for as long as its
 * variables stay unassigned, moves loop invariants out of loops, and fuses products into sums and exponentials.
 */
final class Assembler {
    private final Listing listing;
    private final List<Double> constants = new ArrayList<>();
    /** For each node, the register that holds it (0 for none) and the time at which it was computed. */
    private final int[] holder;

    private final int[] computedAt;
    private final int[] assignedAt;
    private final int[] visitedAt;
    private final List<Expr> computed = new ArrayList<>();
    private int clock = 1;

    Assembler(Graph graph) {
        listing = new Listing(graph.variableCount());
        holder = new int[graph.nodeCount()];
        computedAt = new int[holder.length];
        visitedAt = new int[holder.length];
        assignedAt = new int[graph.variableCount()];
    }

    Program assemble(String name, boolean hot, List<Statement> program, int[] sumCounts) {
        block(program);
        listing.add(Op.END, 0);
        double[] values = new double[constants.size()];
        for (int i = 0; i < values.length; i++) values[i] = constants.get(i);
        RegisterAllocator allocator = new RegisterAllocator(listing);
        int[] code = allocator.encode();
        return new Program(name, hot, code, allocator.values(), values, allocator.registerCount(), sumCounts);
    }

    /** What a block computes is forgotten at its end, since it may not have run. */
    private void block(List<Statement> statements) {
        int outer = computed.size();
        for (Statement statement : statements) statement(statement);
        forgetSince(outer);
    }

    private void forgetSince(int outer) {
        while (computed.size() > outer) holder[computed.remove(computed.size() - 1).id] = 0;
    }

    private void statement(Statement statement) {
        if (statement.kind == Statement.Kind.WHILE_ANY || statement.kind == Statement.Kind.EACH_ROW) {
            loop(statement);
            return;
        }
        int[] values = new int[statement.values.size()];
        for (int i = 0; i < values.length; i++) values[i] = register(statement.values.get(i));
        switch (statement.kind) {
            case ASSIGN -> assign(statement.targets, values);
            case UNIFORMS, NORMALS -> {
                List<Variable> to = statement.targets;
                listing.add(
                        statement.kind == Statement.Kind.UNIFORMS ? Op.UNIFORMS : Op.NORMALS,
                        to.get(0).index,
                        to.get(1).index,
                        to.get(2).index,
                        to.get(3).index,
                        values[0],
                        values[1],
                        values[2]);
            }
            case EMIT, STORE -> {
                Op op = statement.kind == Statement.Kind.EMIT ? Op.EMIT : Op.STORE;
                for (int i = 0; i < values.length; i++) listing.add(op, 0, values[i], statement.places.get(i));
            }
            case SUM -> listing.add(Op.SUM, 0, values[0], statement.places.get(0), statement.places.get(1));
            case IF_ANY -> {
                int skip = listing.add(Op.SKIP_IF_NONE, 0, values[0]);
                block(statement.body);
                listing.jumpHereFrom(skip);
            }
            default -> throw new IllegalStateException(statement.kind.toString());
        }
        for (Variable target : statement.targets) assignedAt[target.index] = clock;
        clock++;
    }

    private void assign(List<Variable> targets, int[] values) {
        BitSet overwritten = new BitSet();
        for (int i = 0; i < values.length; i++) {
            if (overwritten.get(values[i])) values[i] = listing.compute(Op.MOVE, values[i]);
            overwritten.set(targets.get(i).index);
        }
        for (int i = 0; i < values.length; i++) listing.add(Op.MOVE, targets.get(i).index, values[i]);
    }

    private void loop(Statement loop) {
        List<Statement> inside = Statement.flatten(List.of(loop));
        BitSet changing = new BitSet();
        for (Statement statement : inside) {
            if (statement.kind == Statement.Kind.EACH_ROW) changing.set(Graph.ROW);
            for (Variable target : statement.targets) changing.set(target.index);
        }
        int visit = clock++;
        for (Statement statement : inside) {
            for (Expr value : statement.values) hoist(value, changing, visit);
        }
        boolean rows = loop.kind == Statement.Kind.EACH_ROW;
        int mask = rows ? 0 : register(loop.values.get(0));
        int entry = listing.add(rows ? Op.FIRST_ROW : Op.SKIP_IF_NONE, 0, mask);
        invalidate(changing);
        block(loop.body);
        listing.add(rows ? Op.NEXT_ROW : Op.REPEAT_IF_ANY, 0, mask, entry + 1);
        listing.jumpHereFrom(entry);
        invalidate(changing);
    }

    private void hoist(Expr expr, BitSet changing, int visit) {
        if (visitedAt[expr.id] == visit) return;
        visitedAt[expr.id] = visit;
        if (expr.reads.intersects(changing)) {
            for (Expr operand : expr.operands) hoist(operand, changing, visit);
        } else {
            register(expr);
        }
    }

    private void invalidate(BitSet variables) {
        for (int v = variables.nextSetBit(0); v >= 0; v = variables.nextSetBit(v + 1)) assignedAt[v] = clock;
        clock++;
    }

    private boolean isAvailable(Expr expr) {
        if (holder[expr.id] == 0) return false;
        for (int v = expr.reads.nextSetBit(0); v >= 0; v = expr.reads.nextSetBit(v + 1)) {
            if (assignedAt[v] >= computedAt[expr.id]) return false;
        }
        return true;
    }

    private int register(Expr expr) {
        if (expr.op == Op.VARIABLE) return expr.index;
        if (expr.op == Op.HOLD || expr.op == Op.SELDOM) return register(expr.operands[0]);
        if (!isAvailable(expr)) {
            holder[expr.id] = compute(expr);
            computedAt[expr.id] = clock;
            computed.add(expr);
        }
        return holder[expr.id];
    }

    private int compute(Expr expr) {
        Op op = expr.op;
        Expr[] in = expr.operands;
        if (op == Op.CONSTANT) {
            constants.add(expr.value);
            return listing.compute(op, constants.size() - 1);
        }
        if (in.length == 0) return listing.compute(op, expr.index, expr.chains);
        if (op == Op.SELECT && in[0].op == Op.SELDOM) return selectLazily(in[0], in[1], in[2]);
        if (op == Op.EXP && isFusable(in[0])) return operate(Op.EXP_OF_PRODUCT, in[0].operands);
        if (op == Op.ADD || op == Op.SUBTRACT) {
            if (isFusable(in[1])) {
                return operate(
                        op == Op.ADD ? Op.MULTIPLY_ADD : Op.NEGATED_MULTIPLY_ADD,
                        in[1].operands[0],
                        in[1].operands[1],
                        in[0]);
            }
            if (isFusable(in[0])) {
                return operate(
                        op == Op.ADD ? Op.MULTIPLY_ADD : Op.MULTIPLY_SUBTRACT,
                        in[0].operands[0],
                        in[0].operands[1],
                        in[1]);
            }
        }
        return operate(op, in);
    }

    private int selectLazily(Expr condition, Expr whereTrue, Expr elsewhere) {
        int mask = register(condition);
        int result = listing.compute(Op.MOVE, register(elsewhere));
        int skip = listing.add(Op.SKIP_IF_NONE, 0, mask);
        int outer = computed.size();
        listing.add(Op.SELECT, result, mask, register(whereTrue), result);
        forgetSince(outer);
        listing.jumpHereFrom(skip);
        return result;
    }

    private boolean isFusable(Expr expr) {
        return expr.op == Op.MULTIPLY && !isAvailable(expr);
    }

    private int operate(Op op, Expr... operands) {
        int[] registers = new int[operands.length];
        for (int i = 0; i < registers.length; i++) registers[i] = register(operands[i]);
        return listing.compute(op, registers);
    }
}
