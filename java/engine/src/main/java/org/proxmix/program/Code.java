package org.proxmix.program;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Builds a register program. The program describes one slot, that is, one subject and chain; back ends run many slots
 * in step. Branches and loops are therefore masked, so that no slot's result depends on its neighbours.
 */
public final class Code {
    private final Graph graph = new Graph();
    private final List<Statement> top = new ArrayList<>();
    private final List<Statement> sums = new ArrayList<>();
    private final Statement stores = new Statement(Statement.Kind.STORE);
    private final Map<Statement, Variable[]> orders = new LinkedHashMap<>();
    private final int[] sumCounts = new int[3];
    private List<Statement> block = top;
    private Expr mask = graph.constant(1);
    /** Variables older than this were declared outside the innermost masked block. */
    private int firstUnmasked;

    public Graph graph() {
        return graph;
    }

    public Expr constant(double value) {
        return graph.constant(value);
    }

    public Expr argument(int index) {
        return graph.argument(index);
    }

    public Expr slot() {
        return graph.leaf(Op.SLOT, 0, 0);
    }

    /** The slot's entry in a resident column, as it was when the program started. */
    public Expr load(int column) {
        return graph.leaf(Op.LOAD, column, 0);
    }

    public Expr[] load(int[] columns) {
        Expr[] values = new Expr[columns.length];
        for (int i = 0; i < values.length; i++) values[i] = load(columns[i]);
        return values;
    }

    /** A column summed over the subject's chains. The same program must not store to that column. */
    public Expr pool(int column, int chains) {
        return chains == 1 ? load(column) : graph.leaf(Op.POOL, column, chains);
    }

    public Expr predictor(int index) {
        return graph.leaf(Op.COMBINE, index, 0);
    }

    /** A field of the current row, for use inside {@link #eachRow}. */
    public Expr field(int index) {
        return graph.leaf(Op.FIELD, index, 0);
    }

    public Variable variable(double start) {
        return variable(constant(start));
    }

    public Variable variable(Expr start) {
        return declare(false, start);
    }

    public Variable[] variables(Expr... starts) {
        Variable[] made = new Variable[starts.length];
        for (int i = 0; i < made.length; i++) made[i] = graph.variable(false);
        assign(made, starts);
        return made;
    }

    public Variable[] zeros(int count) {
        return variables(Exprs.filled(count, constant(0)));
    }

    /** A variable with respect to which {@link Expr#partial} can differentiate. */
    public Variable independent(Expr start) {
        return declare(true, start);
    }

    public Variable[] independents(Expr[] starts) {
        Variable[] made = new Variable[starts.length];
        for (int i = 0; i < made.length; i++) made[i] = independent(starts[i]);
        return made;
    }

    private Variable declare(boolean independent, Expr start) {
        Variable made = graph.variable(independent);
        set(made, start);
        return made;
    }

    /** The expression's present value, unaffected by later assignments. */
    public Expr snapshot(Expr value) {
        return value.reads.isEmpty() ? value : variable(value);
    }

    public Expr[] snapshot(Expr[] values) {
        return Arrays.copyOf(variables(values), values.length, Expr[].class);
    }

    public void set(Variable target, Expr value) {
        assign(new Variable[] {target}, new Expr[] {value});
    }

    public void set(Variable target, double value) {
        set(target, constant(value));
    }

    public void add(Variable target, Expr increment) {
        set(target, target.plus(increment));
    }

    /** Assigns all at once: every value sees the targets as they were before. */
    public void assign(Variable[] targets, Expr[] values) {
        Statement statement = new Statement(Statement.Kind.ASSIGN);
        for (int i = 0; i < targets.length; i++) {
            Variable target = targets[i];
            if (values[i].id == target.id) continue;
            statement.targets.add(target);
            statement.values.add(target.index < firstUnmasked ? mask.select(values[i], target) : values[i]);
        }
        block.add(statement);
    }

    /** How many times the finished program differentiates any of some variables. */
    public Expr derivativeOrder(Variable[] variables) {
        Variable order = variable(0);
        orders.put(block.get(block.size() - 1), variables.clone());
        return order;
    }

    /** Four uniforms in (0, 1), a function of the three whole numbers and of the launch's seed and iteration. */
    public Expr[] uniforms(Expr draw, Expr subject, Expr chain) {
        return random(new Statement(Statement.Kind.UNIFORMS, draw, subject, chain));
    }

    public Expr[] normals(Expr draw, Expr subject, Expr chain) {
        return random(new Statement(Statement.Kind.NORMALS, draw, subject, chain));
    }

    private Expr[] random(Statement statement) {
        for (int i = 0; i < 4; i++) statement.targets.add(graph.variable(false));
        block.add(statement);
        return statement.targets.toArray(new Expr[0]);
    }

    /** Runs the body in the slots where the mask is 1. Variables declared in the body are not for use after it. */
    public void where(Expr condition, Runnable body) {
        if (condition.isConstant()) {
            if (!condition.is(0)) body.run();
            return;
        }
        Expr active = snapshot(mask.and(condition));
        masked(new Statement(Statement.Kind.IF_ANY, active), active, body);
    }

    /** Runs the body unmasked if any slot asks: for a condition that all slots share, or a body that masks itself. */
    public void when(Expr condition, Runnable body) {
        if (!condition.is(0)) nest(new Statement(Statement.Kind.IF_ANY, condition), body);
    }

    /** Repeats the body in each slot until its condition is 0. The caller must bound the number of rounds. */
    public void whileTrue(Expr condition, Runnable body) {
        Variable active = variable(mask.and(condition));
        masked(new Statement(Statement.Kind.WHILE_ANY, active), active, () -> {
            body.run();
            set(active, condition);
        });
    }

    /** Runs the body with 0, 1, ... up to a count. If slots differ in it, the body must mask itself. */
    public void repeat(Expr count, Consumer<Expr> body) {
        if (count.is(0)) return;
        if (count.is(1)) {
            body.accept(constant(0));
            return;
        }
        Variable round = variable(0);
        Variable more = variable(round.below(count));
        nest(new Statement(Statement.Kind.WHILE_ANY, more), () -> {
            body.accept(round);
            add(round, constant(1));
            set(more, round.below(count));
        });
    }

    /** Runs the body on each row. A slot's rows may be followed by rows of zeros, which must change nothing. */
    public void eachRow(Runnable body) {
        nest(new Statement(Statement.Kind.EACH_ROW), body);
    }

    private void masked(Statement statement, Expr active, Runnable body) {
        Expr outerMask = mask;
        int outerFirst = firstUnmasked;
        mask = active;
        firstUnmasked = graph.variableCount();
        nest(statement, body);
        mask = outerMask;
        firstUnmasked = outerFirst;
    }

    private void nest(Statement statement, Runnable body) {
        List<Statement> outer = block;
        outer.add(statement);
        block = statement.body;
        body.run();
        block = outer;
    }

    /** Writes a value for the current row. It is not masked. */
    public void emit(int channel, Expr value) {
        Statement statement = new Statement(Statement.Kind.EMIT, value);
        statement.places.add(channel);
        block.add(statement);
    }

    /** Writes the value that the expression has when the program ends. */
    public void store(int column, Expr value) {
        stores.places.add(column);
        stores.values.add(value);
    }

    public void store(int[] columns, Expr[] values) {
        for (int i = 0; i < columns.length; i++) store(columns[i], values[i]);
    }

    /** Sums over the slots the value that the expression has when the program ends. */
    public Summand sum(Expr value) {
        return summand(value, 0);
    }

    /** Like {@link #sum}, once with each resident term as a weight. */
    public Summand sumByTerm(Expr value) {
        return summand(value, 1);
    }

    /** Like {@link #sum}, once with each product of two resident terms as a weight. */
    public Summand sumByPair(Expr value) {
        return summand(value, 2);
    }

    private Summand summand(Expr value, int order) {
        Summand summand = new Summand(order, sumCounts[order]++);
        Statement statement = new Statement(Statement.Kind.SUM, value);
        statement.places.add(order);
        statement.places.add(summand.index());
        sums.add(statement);
        return summand;
    }

    /** Of a program that runs once or a few times. */
    public Program compile(String name) {
        return compile(name, false);
    }

    /** See {@link Program#name} and {@link Program#isHot}. */
    public Program compile(String name, boolean hot) {
        top.addAll(sums);
        top.add(stores);
        Tangents tangents = new Tangents(graph, top);
        tangents.resolvePartials();
        orders.forEach((statement, variables) -> statement.values.set(0, constant(tangents.order(variables))));
        DeadCode.remove(top);
        return new Assembler(graph).assemble(name, hot, top, sumCounts);
    }
}
