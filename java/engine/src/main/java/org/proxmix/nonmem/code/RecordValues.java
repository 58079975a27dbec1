package org.proxmix.nonmem.code;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.proxmix.equation.Equations;
import org.proxmix.model.Builtin;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;

/** Works out, record by record, the values that the data alone decide. */
public final class RecordValues {
    private final Map<String, Statement> definitions;
    private final Function<String, double @Nullable []> columns;
    private final int size;
    private final Map<String, Optional<double[]>> known = new HashMap<>();
    private final Map<String, BitSet> truths = new HashMap<>();

    /** The function gives a column's values, or null for a name that is none or whose values may change. */
    public RecordValues(Definitions definitions, Function<String, double @Nullable []> columns, int size) {
        this(definitions.all, columns, size);
    }

    RecordValues(Map<String, Statement> definitions, Function<String, double @Nullable []> columns, int size) {
        this.definitions = definitions;
        this.columns = columns;
        this.size = size;
    }

    /** Null unless the data decide it. */
    double @Nullable [] of(Node node) {
        return of(node, 0);
    }

    private double @Nullable [] of(Node node, int depth) {
        if (depth > Equations.MOST_OPERATIONS) return null;
        if (node instanceof Node.Name name) {
            Statement own = definitions.get(name.name());
            if (!known.containsKey(name.name()))
                known.put(
                        name.name(),
                        Optional.ofNullable(own == null ? columns.apply(name.name()) : of(own.value(), depth + 1)));
            return known.getOrDefault(name.name(), Optional.empty()).orElse(null);
        }
        if (node instanceof Node.Literal literal) {
            double[] values = new double[size];
            Arrays.fill(values, literal.value());
            return values;
        }
        if (!(node instanceof Node.Call call)) return null;
        double[][] arguments = new double[call.arguments().size()][];
        for (int i = 0; i < arguments.length; i++) {
            double[] argument = of(call.arguments().get(i), depth + 1);
            if (argument == null) return null;
            arguments[i] = argument;
        }
        ToDoubleFunction<double[]> function = Fold.scalar(call.function());
        double[] values = new double[size];
        double[] own = new double[arguments.length];
        for (int row = 0; row < size; row++) {
            for (int i = 0; i < own.length; i++) own[i] = arguments[i][row];
            values[row] = function.applyAsDouble(own);
        }
        return values;
    }

    /** The records on which a condition may have a truth value. */
    BitSet mayBe(Node condition, boolean truth) {
        if (condition instanceof Node.Name name && definitions.containsKey(name.name())) {
            if (!truths.containsKey(name.name() + truth))
                truths.put(
                        name.name() + truth, mayBe(definitions.get(name.name()).value(), truth));
            return (BitSet)
                    Objects.requireNonNull(truths.get(name.name() + truth)).clone();
        }
        if (condition instanceof Node.Call call && (call.function() == Builtin.AND || call.function() == Builtin.OR)) {
            BitSet records = mayBe(call.arguments().get(0), truth);
            if (truth == (call.function() == Builtin.AND))
                records.and(mayBe(call.arguments().get(1), truth));
            else records.or(mayBe(call.arguments().get(1), truth));
            return records;
        }
        double[] values = of(condition);
        BitSet records = new BitSet();
        for (int row = 0; row < size; row++) records.set(row, values == null || (values[row] != 0) == truth);
        return records;
    }
}
