package org.proxmix.nonmem.record;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.input.Limits;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Tokens;
import org.proxmix.nonmem.text.Vocabulary;

/** Reads one record of the form of $OMEGA. */
public final class VarianceRecord {
    /** A number with the options that go with it. */
    private record Value(double number, Set<String> options, Line line) {}

    private final Line line;
    private final Set<String> needless;
    private final List<Value> values = new ArrayList<>();
    /** Of the whole record, and those that wait for a value. */
    private final Set<String> options = new HashSet<>();

    private final Set<String> waiting = new HashSet<>();
    private final Deque<String> names = new ArrayDeque<>();
    private int size;
    private int repeats;

    private VarianceRecord(ControlRecord record, Set<String> needless) {
        this.needless = needless;
        line = record.first();
        read(new Tokens(record), false);
    }

    public static List<VarianceBlock> read(List<ControlRecord> records, Set<String> needless) {
        List<VarianceBlock> blocks = new ArrayList<>();
        for (ControlRecord record : records) {
            new VarianceRecord(record, needless).addTo(blocks);
            Limits.require(record.first().place(), VarianceBlock.rows(blocks), Labels.MOST_VALUES, "rows");
        }
        return blocks;
    }

    /** In brackets, options hold for every value; outside, for the one before them. */
    private void read(Tokens tokens, boolean inBrackets) {
        int start = values.size();
        Set<String> shared = new HashSet<>();
        while (tokens.hasNext()) {
            int before = values.size();
            if (Labels.startsValue(tokens.peek())) {
                String text = tokens.next();
                Matcher joined = Pattern.compile("(?i)(.*[\\d.])FIX(ED)?").matcher(text);
                if (joined.matches()) waiting.add("FIXED");
                if (text.startsWith("(") && !inBrackets) read(tokens.inside(text), true);
                else
                    values.add(new Value(
                            Labels.number(joined.matches() ? joined.group(1) : text, tokens.line()),
                            new HashSet<>(waiting),
                            tokens.line()));
                options.addAll(waiting);
                waiting.clear();
                List<Value> group = List.copyOf(values.subList(before, values.size()));
                for (int times = Labels.repeats(tokens); times > 1; times--) values.addAll(group);
                Limits.require(line.place(), values.size(), Matrices.packedLength(Labels.MOST_VALUES), "values");
            } else if (Labels.isName(tokens, Vocabulary.OMEGA)) {
                names.add(Labels.name(tokens));
            } else {
                option(
                        tokens,
                        inBrackets
                                ? shared
                                : values.isEmpty()
                                        ? waiting
                                        : values.get(before - 1).options());
            }
        }
        for (Value value : values.subList(start, values.size())) value.options().addAll(shared);
    }

    private void option(Tokens tokens, Set<String> own) {
        String option = tokens.option(Vocabulary.OMEGA, needless);
        boolean counted = tokens.peek().startsWith("(") || tokens.peek().equals("=");
        options.add(option);
        switch (option) {
            case "BLOCK", "DIAGONAL" -> size = counted ? tokens.wholeNumber(1, Labels.MOST_VALUES) : 0;
            case "SAME" -> repeats = counted ? tokens.wholeNumber(1, Labels.MOST_VALUES) : 1;
            case "NAMES" -> Labels.addNames(tokens, names);
            case "VALUES" -> {
                Tokens inside = tokens.inside(tokens.value());
                double diagonal = Labels.number(inside.next(), tokens.line());
                double other = Labels.number(inside.next(), tokens.line());
                Line bare = new Line(line.place(), "", "");
                for (int i = 0; i < size; i++) {
                    for (int j = 0; j <= i; j++)
                        values.add(new Value(i == j ? diagonal : other, new HashSet<>(), bare));
                }
            }
            default -> own.add(option);
        }
    }

    private void addTo(List<VarianceBlock> blocks) {
        if (repeats > 0) {
            VarianceBlock last = blocks.isEmpty() ? null : blocks.get(blocks.size() - 1);
            if (last == null || !values.isEmpty() || (size > 0 && size != last.size()))
                throw line.fault(
                        "SAME needs a block of its size just before it, and no values", "Correct one of the records");
            List<String> none = Collections.nCopies(last.size(), "");
            for (int k = 0; k < repeats; k++)
                blocks.add(new VarianceBlock(
                        VarianceBlock.rows(blocks),
                        last.original(),
                        last.covariance(),
                        0,
                        last.fixed(),
                        none,
                        none,
                        line));
            return;
        }
        boolean isBlock = options.contains("BLOCK");
        int wanted = isBlock ? Matrices.packedLength(size) : size;
        if (values.size() != wanted && (isBlock || size > 0))
            throw line.fault(
                    "the record has " + Words.count(values.size(), "value") + ", but its size calls for " + wanted,
                    "Give the lower triangle of a BLOCK row by row");
        if (isBlock && size > 0) blocks.add(block(blocks, 0, size, options));
        for (int k = 0; !isBlock && k < values.size(); k++)
            blocks.add(block(blocks, k, 1, values.get(k).options()));
    }

    private VarianceBlock block(List<VarianceBlock> earlier, int start, int rows, Set<String> own) {
        double[][] matrix = Matrices.symmetric(values.subList(start, start + Matrices.packedLength(rows)).stream()
                .mapToDouble(Value::number)
                .toArray());
        List<String> given = new ArrayList<>();
        List<String> labels = new ArrayList<>();
        for (int i = 0; i < rows; i++) {
            int at = start + Matrices.packedIndex(i, i);
            Line where = values.get(at).line();
            boolean alone =
                    (at + 1 == values.size() || !values.get(at + 1).line().equals(where))
                            && (at - i == 0 || !values.get(at - i - 1).line().equals(where));
            given.add(names.isEmpty() ? "" : names.remove());
            labels.add(Labels.of(given.get(i), alone ? where.comment() : ""));
        }
        int first = VarianceBlock.rows(earlier);
        Line where = rows == 1 ? values.get(start).line() : line;
        return new VarianceBlock(first, first, matrix, 0, own.contains("FIXED"), given, labels, where)
                .with(covariance(matrix, own), where.place());
    }

    private static double[][] covariance(double[][] written, Set<String> form) {
        int rows = written.length;
        double[][] matrix = new double[rows][rows];
        boolean deviations = form.contains("STANDARD");
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j <= i; j++) {
                if (form.contains("CHOLESKY"))
                    matrix[i][j] = Matrices.dot(Arrays.copyOf(written[i], j + 1), written[j]);
                else if (i == j) matrix[i][i] = deviations ? written[i][i] * Math.abs(written[i][i]) : written[i][i];
                else if (!form.contains("CORRELATION")) matrix[i][j] = written[i][j];
                else
                    matrix[i][j] = written[i][j]
                            * (deviations ? written[i][i] * written[j][j] : Math.sqrt(written[i][i] * written[j][j]));
                matrix[j][i] = matrix[i][j];
            }
        }
        return matrix;
    }
}
