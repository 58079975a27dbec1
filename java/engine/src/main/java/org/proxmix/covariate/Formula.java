package org.proxmix.covariate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Subject;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.equation.Evaluator;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.model.Node;
import org.proxmix.program.Expr;
import org.proxmix.program.Graph;

/** An expression of data columns alone, such as a row filter or an effect's term. */
public final class Formula {
    /** The names and levels that it mentions, in the order of {@link #evaluate}'s arguments. */
    final List<Node> inputs = new ArrayList<>();

    private final Node node;
    private final Expr value;

    public Formula(Node node) {
        this.node = node;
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

    /** The columns that it reads, as they are written. */
    public List<String> columns() {
        return inputs.stream()
                .map(input -> input instanceof Node.Level level ? level.column() : ((Node.Name) input).name())
                .distinct()
                .toList();
    }

    /** Its values, which are NaN for a subject that lacks an input, unless a fit has filled such gaps. One that changes within subjects has no values by row, but says where. */
    public Covariate withGaps(Covariates covariates, String name, String place) {
        List<Covariate> read = inputs.stream().map(covariates::withGaps).toList();
        double[] values =
                evaluate(read.stream().map(Covariate::bySubject).toList(), covariates.subjects(), name, place);
        if (node instanceof Node.Level level && !covariates.isVariant(covariates.require(level.column(), place)))
            covariates.levels.requireEstimated(covariates.require(level.column(), place));
        for (Covariate input : read) {
            if (input.varies()) return new Covariate(name, values, new double[0], input.firstChange());
        }
        covariates.values.completeTerm(name, node, values, place);
        return new Covariate(name, values, null, "");
    }

    /** By subject, from the inputs by subject. It must be finite wherever they are known. */
    double[] evaluate(List<double[]> known, List<Subject> subjects, String name, String place) {
        double[] values = new double[subjects.size()];
        double[] arguments = new double[known.size()];
        for (int i = 0; i < values.length; i++) {
            for (int j = 0; j < arguments.length; j++) arguments[j] = known.get(j)[i];
            values[i] = Matrices.allFinite(arguments) ? evaluate(arguments) : Double.NaN;
            if (Matrices.allFinite(arguments) && !Double.isFinite(values[i]))
                throw new InputException(
                        place,
                        Words.quote(name) + " is " + values[i] + " for ID "
                                + Words.quote(subjects.get(i).id()),
                        "Correct that subject's data, or the term");
        }
        return values;
    }

    /** Its values on all the subjects' rows, where any input changes within subjects; otherwise by subject. */
    public double[] everywhere(Covariates covariates) {
        List<Covariate> read = inputs.stream().map(covariates::withGaps).toList();
        DoubleStream.Builder values = DoubleStream.builder();
        double[] arguments = new double[read.size()];
        for (int i = 0; i < covariates.subjects().size(); i++) {
            int[] rows = covariates.subjects().get(i).rows();
            for (int row : read.stream().anyMatch(Covariate::varies) ? rows : Arrays.copyOf(rows, 1)) {
                for (int j = 0; j < arguments.length; j++) {
                    double[] byRow = read.get(j).byRow();
                    arguments[j] = byRow == null ? read.get(j).bySubject()[i] : byRow[row];
                }
                values.add(evaluate(arguments));
            }
        }
        return values.build().toArray();
    }
}
