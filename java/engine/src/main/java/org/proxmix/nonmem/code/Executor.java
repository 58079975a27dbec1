package org.proxmix.nonmem.code;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.input.Words;
import org.proxmix.model.Builtin;
import org.proxmix.model.Node;
import org.proxmix.nonmem.record.Abbreviations;
import org.proxmix.nonmem.text.Expression;
import org.proxmix.nonmem.text.Instruction;
import org.proxmix.nonmem.text.Line;

/**
 * Runs abbreviated code on expressions in place of numbers, for one record. Both sides of an IF are run and then joined, and loops
 * are written out. A variable that is read before it is set has its value from the record before. As in NM-TRAN, a random one that
 * no branch of an IF sets is 0.
 */
public final class Executor {
    /** What the code can name beside its own variables. */
    public interface Surroundings {
        /** Of a name such as WT or THETA(2); null if it is none of theirs. */
        @Nullable
        Node value(String key, Line line);

        /** The name under which a variable is kept, where NONMEM has two for it. */
        String standardName(Expression.Symbol variable);

        /** How many elements of an array a subscript may choose among, where the data do not tell its values. */
        int size(String array);

        /** Refuses an assignment that would do more than set a variable. */
        void checkAssignment(Expression.Symbol target, Line line);

        void call(Expression.Symbol routine, Line line);
    }

    /** It is 1 once the code has met an EXIT. */
    public static final String EXITED = "$EXIT";
    /** Follows a variable's name in that of its value at the end of a record. */
    static final String END = "'end";
    /** Rounds of a loop where the data show how many there are, and where they do not. With more, the result is NaN. */
    static final int MOST_ROUNDS = 200;

    public static final int UNKNOWN_ROUNDS = 60;

    /** The lines whose output was left out. */
    public final Set<Line> outputs = new LinkedHashSet<>();

    /** The variables of $DES that keep an earlier value where no branch sets them, by the name of that value. */
    public final Map<String, String> keptWithinSolver = new LinkedHashMap<>();

    private final Definitions definitions;
    private final Surroundings surroundings;
    private final RecordValues records;
    private final Abbreviations abbreviations;
    private final Set<String> assigned;
    private final Map<String, Line> carried = new LinkedHashMap<>();
    /** The names that are set only before the first record, where ICALL is 0 or 1. */
    private final Map<String, Line> initialized = new HashMap<>();

    /** The elements that a changing subscript sets, which keep their values on the other records even if they are random. */
    private final Set<String> retained = new HashSet<>();

    private Map<String, Node> values = new LinkedHashMap<>(Map.of(EXITED, Fold.ZERO));
    /** In a block for simulation, no variable is random. */
    private boolean inCallBlock;

    /** The names that the code sets within the solver, whose earlier values therefore depend on its steps. */
    private Set<String> withinSolver = Set.of();

    /** The set has the names that the code assigns anywhere. */
    public Executor(
            Definitions definitions,
            Surroundings surroundings,
            RecordValues records,
            Abbreviations abbreviations,
            Set<String> assigned) {
        this.definitions = definitions;
        this.surroundings = surroundings;
        this.records = records;
        this.abbreviations = abbreviations;
        this.assigned = assigned;
    }

    /** A variable's value so far on this record, if it has been set. */
    public @Nullable Node present(String key) {
        return values.get(key);
    }

    public Set<String> variables() {
        return Collections.unmodifiableSet(values.keySet());
    }

    public void set(String key, Node value, Line line) {
        values.put(key, definitions.define(key, value, line.place()));
    }

    public void forget(Predicate<String> keys) {
        values.keySet().removeIf(keys);
    }

    /** What a variable was at the end of the record before. */
    public Node previous(String key, Line line) {
        carried.putIfAbsent(key, line);
        if (withinSolver.contains(key)) keptWithinSolver.put(key + END, key);
        return new Node.Previous(key + END);
    }

    /** Null if nothing has that name. */
    public @Nullable Node find(String key, Line line) {
        Node value = values.containsKey(key) ? values.get(key) : surroundings.value(key, line);
        String name = key.replaceFirst("\\(.*", "");
        if (value != null || !(assigned.contains(name) || name.equals("COM"))) return value;
        return withinSolver.contains(name)
                ? definitions.faulty(line.unsupported(
                        "reading " + key + " in $DES before it is set there",
                        "Its value would depend on the solver's steps; give it a compartment"))
                : previous(key, line);
    }

    /** The variables that have been set so far on this record. */
    public Map<String, Node> snapshot() {
        return new LinkedHashMap<>(values);
    }

    /**
     * After the last instruction, names the values that the next record reads.
     *
     * @param endsEarly the condition under which only a first part of the code ran
     * @param soFar the variables after that part
     */
    public void finish(Node endsEarly, Map<String, Node> soFar) {
        carried.forEach((key, line) -> {
            Line early = initialized.get(key.replaceFirst("\\(.*", ""));
            Node value = early != null
                    ? definitions.faulty(early.unsupported(
                            "keeping " + key + " from where ICALL is 0 or 1", "Set it on every record"))
                    : values.containsKey(key)
                            ? Fold.either(
                                    endsEarly, soFar.getOrDefault(key, new Node.Previous(key + END)), values.get(key))
                            : Fold.ZERO;
            definitions.defineAs(key + END, value, line.place());
        });
    }

    /** Runs the code of $DES. */
    public void runWithinSolver(List<Instruction> block) {
        withinSolver = Instruction.assigned(Instruction.flattened(block));
        run(block);
        withinSolver = Set.of();
    }

    /** Runs code that NONMEM calls only on some records. On the others, its variables keep their values. */
    public void runWhere(Node called, List<Instruction> block, Line line) {
        Map<String, Node> before = new LinkedHashMap<>(values);
        run(block);
        values = joined(called, values, before, false, line);
    }

    public void run(List<Instruction> block) {
        for (Instruction each : block) {
            if (each instanceof Instruction.Assignment assignment) assign(assignment);
            else if (each instanceof Instruction.Branch branch) branch(branch);
            else if (each instanceof Instruction.Loop loop) loop(loop);
            else if (each instanceof Instruction.Call call) surroundings.call(call.routine(), call.line());
            else if (each instanceof Instruction.Exit) values.put(EXITED, Fold.ONE);
            else if (each instanceof Instruction.Unsupported other)
                throw other.line().unsupported(other.what());
            else outputs.add(each.line());
        }
    }

    private void assign(Instruction.Assignment assignment) {
        Line line = assignment.line();
        String name = assignment.target().name();
        surroundings.checkAssignment(assignment.target(), line);
        String key = key(assignment.target(), line);
        Node value = of(assignment.value(), line);
        if (abbreviations.integers.contains(name))
            value = Intrinsics.truncated(definitions.define(name, value, line.place()));
        if (key != null) set(key, value, line);
        else if (assignment.target().arguments().size() == 1) setElement(assignment.target(), value, line);
        else throw changingSubscripts(name, line);
    }

    private static InputException changingSubscripts(String name, Line line) {
        return line.unsupported(
                "choosing an element of " + name + " by several subscripts that change from record to record",
                "Choose among its elements with IF");
    }

    /** The values that a subscript may have: those that the data give it, or else all of its array's. */
    private int[] choices(String array, Node subscript) {
        double[] known = records.of(subscript);
        return known == null
                ? IntStream.rangeClosed(1, surroundings.size(array)).toArray()
                : Arrays.stream(known).mapToInt(value -> (int) value).distinct().toArray();
    }

    /** The element that a changing subscript chooses; NaN if it chooses none. */
    private Node element(Expression.Symbol array, Node value, Line line) {
        Node subscript = definitions.define("SUBSCRIPT", value, line.place());
        Node chosen = new Node.Literal(Double.NaN);
        for (int k : choices(array.name(), subscript)) {
            Node own = symbol(new Expression.Symbol(array.name(), List.of(new Expression.Constant(k))), line);
            chosen = definitions.define(
                    array.name(), Fold.either(Fold.equalTo(subscript, k), own, chosen), line.place());
        }
        return chosen;
    }

    /** Sets the element that a changing subscript chooses. One beyond the choices ends the code as EXIT does. */
    private void setElement(Expression.Symbol array, Node newValue, Line line) {
        Node subscript = definitions.define("SUBSCRIPT", of(array.arguments().get(0), line), line.place());
        Node value = definitions.define(array.name(), newValue, line.place());
        int[] choices = choices(array.name(), subscript);
        for (int k : choices) {
            String key = surroundings.standardName(array) + "(" + k + ")";
            Node old = Objects.requireNonNullElse(find(key, line), Fold.ZERO);
            retained.add(key);
            set(key, Fold.either(Fold.equalTo(subscript, k), value, old), line);
        }
        if (records.of(subscript) != null) return;
        Node beyond = Fold.call(
                Builtin.OR,
                Fold.call(Builtin.LESS, subscript, Fold.ONE),
                Fold.call(Builtin.GREATER, subscript, new Node.Literal(choices.length)));
        set(EXITED, Fold.call(Builtin.OR, Objects.requireNonNull(values.get(EXITED)), beyond), line);
    }

    private void branch(Instruction.Branch branch) {
        Line line = branch.line();
        boolean outer = inCallBlock;
        branch.condition().eachSymbol(symbol -> inCallBlock |= symbol.name().equals("ICALL"));
        Node condition = definitions.define("IF", of(branch.condition(), line), line.place());
        if (condition instanceof Node.Literal) {
            if (inCallBlock && Fold.is(condition, 0)) noteInitialization(branch);
            // What is not for simulation is ordinary code.
            inCallBlock &= outer || !Fold.is(condition, 0);
            run(Fold.is(condition, 0) ? branch.otherwise() : branch.then());
        } else {
            Map<String, Node> before = new LinkedHashMap<>(values);
            run(branch.then());
            Map<String, Node> then = values;
            values = before;
            run(branch.otherwise());
            values = joined(condition, then, values, !inCallBlock, line);
        }
        inCallBlock = outer;
    }

    private void noteInitialization(Instruction.Branch branch) {
        for (int call = 0; call < 2; call++) {
            values.put("ICALL", new Node.Literal(call));
            if (!Fold.is(of(branch.condition(), branch.line()), 0)) {
                for (String name : Instruction.assigned(Instruction.flattened(branch.then())))
                    initialized.putIfAbsent(name, branch.line());
            }
            values.remove("ICALL");
        }
    }

    private Map<String, Node> joined(
            Node condition, Map<String, Node> then, Map<String, Node> otherwise, boolean zeroesRandom, Line line) {
        Set<String> keys = new LinkedHashSet<>(otherwise.keySet());
        keys.addAll(then.keySet());
        Map<String, Node> both = new LinkedHashMap<>();
        for (String key : keys) {
            Node a = then.get(key);
            Node b = otherwise.get(key);
            Node some = Objects.requireNonNull(a == null ? b : a);
            Node unset = a != null && b != null ? some : surroundings.value(key, line);
            if (unset == null)
                unset = zeroesRandom && definitions.isRandom(some) && !retained.contains(key)
                        ? Fold.ZERO
                        : previous(key, line);
            both.put(
                    key,
                    definitions.define(
                            key, Fold.either(condition, a == null ? unset : a, b == null ? unset : b), line.place()));
        }
        return both;
    }

    /** Each round goes on from the last as if that had run, so that counters stay constants. */
    private void loop(Instruction.Loop loop) {
        Line line = loop.line();
        List<Node> conditions = new ArrayList<>();
        List<Map<String, Node>> before = new ArrayList<>();
        BitSet running = records.mayBe(Fold.ONE, true);
        while (true) {
            Node condition = definitions.define("WHILE", of(loop.condition(), line), line.place());
            if (Fold.is(condition, 0)) break;
            running.and(records.mayBe(condition, true));
            conditions.add(condition);
            before.add(new LinkedHashMap<>(values));
            if (running.isEmpty()
                    || conditions.size() > (records.of(condition) == null ? UNKNOWN_ROUNDS : MOST_ROUNDS)) {
                if (!running.isEmpty() && records.of(condition) != null)
                    throw line.fault(
                            "the loop runs more than " + MOST_ROUNDS + " times on some record",
                            "Check its condition; GAMLN gives the log of a factorial without a loop");
                Map<String, Node> first = before.get(0);
                values.replaceAll((key, value) -> value.equals(first.get(key)) ? value : new Node.Literal(Double.NaN));
                break;
            }
            run(loop.body());
        }
        for (int round = conditions.size() - 1; round >= 0; round--)
            values = joined(conditions.get(round), values, before.get(round), !inCallBlock, line);
    }

    /** As in A(2). Null unless its subscripts are constants. */
    private @Nullable String key(Expression.Symbol symbol, Line line) {
        String name = surroundings.standardName(symbol);
        if (symbol.arguments().isEmpty()) return name;
        StringJoiner key = new StringJoiner(",", name + "(", ")");
        for (Expression argument : symbol.arguments()) {
            if (!(of(argument, line) instanceof Node.Literal subscript)) return null;
            key.add(Words.number(subscript.value()));
        }
        return key.toString();
    }

    public Node of(Expression expression, Line line) {
        if (expression instanceof Expression.Constant constant) return new Node.Literal(constant.value());
        if (expression instanceof Expression.Symbol symbol) return symbol(symbol, line);
        if (expression instanceof Expression.Verbatim verbatim)
            return definitions.faulty(line.unsupported(
                    "the verbatim code " + Words.quote(verbatim.text()), "Write it as abbreviated code"));
        Expression.Operation operation = (Expression.Operation) expression;
        Node[] operands = new Node[operation.operands().size()];
        for (int i = 0; i < operands.length; i++)
            operands[i] = of(operation.operands().get(i), line);
        if (operation.operator() == Builtin.DIVIDE && abbreviations.protects())
            operands[1] = Intrinsics.notZero(definitions.define("DIVISOR", operands[1], line.place()));
        if (operation.operator() == Builtin.POWER && abbreviations.protects())
            return Intrinsics.protectedPower(operands[0], operands[1]);
        return Fold.call(operation.operator(), operands);
    }

    private Node symbol(Expression.Symbol symbol, Line line) {
        String name = symbol.name();
        // The subscript of DOSREC is a data item's label, and not its value.
        if (name.equals("DOSREC") && symbol.arguments().size() == 1) {
            String label = symbol.arguments().get(0) instanceof Expression.Symbol item ? item.name() : "";
            Node element = surroundings.value(name + "(" + label + ")", line);
            if (element != null) return element;
        }
        List<Node> arguments = new ArrayList<>();
        for (Expression argument : symbol.arguments()) arguments.add(of(argument, line));
        if (name.equals(Abbreviations.CHOICE)) {
            Node chosen = Fold.ZERO;
            for (int k = 1; k < arguments.size(); k++)
                chosen = Fold.either(Fold.equalTo(arguments.get(0), k), arguments.get(k), chosen);
            return chosen;
        }
        Node result = arguments.isEmpty()
                ? null
                : Intrinsics.call(
                        name,
                        arguments,
                        abbreviations.protects(),
                        value -> definitions.define(name, value, line.place()));
        if (result != null) return result;
        if (!arguments.stream().allMatch(Node.Literal.class::isInstance)) {
            if (!assigned.contains(name) && !name.matches("THETA|ETA|EPS|ERR|A|COM|MIXP|OMEGA|SIGMA"))
                return definitions.faulty(line.unsupported("the function " + name));
            return arguments.size() == 1
                    ? element(symbol, arguments.get(0), line)
                    : definitions.faulty(changingSubscripts(name, line));
        }
        String key = Objects.requireNonNull(key(symbol, line));
        result = find(key, line);
        return result != null
                ? result
                : definitions.faulty(line.fault(
                        key
                                + " is neither set in the code, nor a data item, nor a variable of NONMEM's that Proxmix has",
                        Words.suggest(name, new TreeSet<>(assigned))));
    }
}
