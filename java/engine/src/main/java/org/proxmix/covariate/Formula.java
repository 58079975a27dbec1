package org.proxmix.covariate;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.equation.Evaluator;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;
import org.proxmix.model.Node;
import org.proxmix.program.Expr;
import org.proxmix.program.Graph;

/** An expression of data columns alone, such as a row filter or an effect's term. */
public final class Formula {
    /** The names and levels that it mentions, in the order of {@link #evaluate}'s arguments. */
    final List<Node> inputs = new ArrayList<>();

    private final Expr value;

    public Formula(Node node) {
        Graph graph = new Graph();
        value = new Evaluator(graph, Map.of()) {
            @Override
            protected Expr name(Node.Name name) {
                return input(name);
            }

            @Override
            protected Expr level(Node.Level level) {
                return input(level);
            }

            private Expr input(Node input) {
                inputs.add(input);
                return graph.argument(inputs.size() - 1);
            }
        }.of(node);
    }

    double evaluate(double[] arguments) {
        return value.evaluate(arguments);
    }

    /** The rows for which the formula holds. A comparison with a missing value is false. */
    public IntPredicate filter(Table table) {
        List<IntToDoubleFunction> readers = new ArrayList<>();
        for (Node input : inputs) {
            if (input instanceof Node.Level level) {
                Column column = require(table, level.column(), level.place());
                readers.add(row -> column.matches(row, level.text()) ? 1 : 0);
            } else if (input instanceof Node.Name name) {
                readers.add(require(table, name.name(), name.place())::number);
            }
        }
        double[] arguments = new double[readers.size()];
        return row -> {
            for (int i = 0; i < arguments.length; i++)
                arguments[i] = readers.get(i).applyAsDouble(row);
            return Math.abs(evaluate(arguments)) > 0;
        };
    }

    /** Warns where the formula, as a filter, may keep or drop rows by accident. */
    public void auditFilter(Records records, Covariates covariates, Notes notes) {
        Table table = records.table();
        IntPredicate keeps = filter(table);
        for (Node input : inputs) {
            if (input instanceof Node.Level level) {
                Column column = covariates.require(level.column(), level.place());
                if (IntStream.range(0, table.rowCount()).noneMatch(row -> column.matches(row, level.text())))
                    notes.warn("keep compares " + Words.printable(column.name()) + " with " + Words.quote(level.text())
                            + ", which it never is.");
            } else if (input instanceof Node.Name name) {
                Column column = covariates.require(name.name(), name.place());
                IntStream.range(0, table.rowCount())
                        .filter(row -> column.isMissing(row)
                                && !keeps.test(row)
                                && records.roles().has(Role.AMT)
                                && records.roles().get(Role.AMT).numberOrNaN(row) > 0)
                        .findFirst()
                        .ifPresent(row -> notes.warn("keep excludes doses on which " + Words.printable(column.name())
                                + " is missing, first on line " + table.line(row) + ". To keep them, add 'or "
                                + Words.printable(records.roles().get(Role.AMT).name()) + " > 0'."));
            }
        }
    }

    private static Column require(Table table, String name, String place) {
        Column column = table.find(name);
        if (column == null)
            throw new InputException(
                    place, "the data file has no column " + Words.quote(name), Words.suggest(name, table.names()));
        return column;
    }
}
