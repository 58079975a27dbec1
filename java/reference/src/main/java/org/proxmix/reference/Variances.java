package org.proxmix.reference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;

/** A block-diagonal matrix from records such as {@code $OMEGA}. */
final class Variances {
    private static final Pattern NUMBER = Pattern.compile("-?(\\d+\\.?\\d*|\\.\\d+)(E[-+]?\\d+)?");

    /** A block starts at the row {@code first}. Its values are those of the block at {@code source}, which differs under SAME. */
    record Block(int first, int size, int source) {}

    final List<Block> blocks = new ArrayList<>();
    final Map<String, Double> initial = new LinkedHashMap<>();
    private final String name;
    private int size;

    Variances(String name, List<String> records) {
        this.name = name;
        for (String text : records) {
            double[] numbers = numbers(text.replaceAll("(BLOCK|DIAGONAL)\\s*\\(\\d+\\)", ""));
            if (text.contains("SAME")) {
                Block last = blocks.get(blocks.size() - 1);
                blocks.add(new Block(size, last.size, last.source));
                size += last.size;
            } else if (text.contains("BLOCK")) add(numbers, text);
            else for (double number : numbers) add(new double[] {number}, text);
        }
    }

    static double[] numbers(String text) {
        return NUMBER.matcher(text)
                .results()
                .mapToDouble(match -> Double.parseDouble(match.group()))
                .toArray();
    }

    private void add(double[] triangle, String options) {
        int n = (int) Math.sqrt(2 * triangle.length);
        RealMatrix lower = MatrixUtils.createRealMatrix(n, n);
        int next = 0;
        for (int i = 0; i < n; i++) for (int j = 0; j <= i; j++) lower.setEntry(i, j, triangle[next++]);
        if (options.contains("CHOL")) lower = lower.multiply(lower.transpose());
        double[] sd = new double[n];
        for (int i = 0; i < n; i++) {
            sd[i] = options.matches("(?s).*\\b(SD|STANDARD)\\b.*")
                    ? lower.getEntry(i, i)
                    : Math.sqrt(lower.getEntry(i, i));
            for (int j = 0; j < i; j++)
                initial.put(
                        key(size + i, size + j), lower.getEntry(i, j) * (options.contains("CORR") ? sd[i] * sd[j] : 1));
            initial.put(key(size + i, size + i), sd[i] * sd[i]);
        }
        blocks.add(new Block(size, n, size));
        size += n;
    }

    private String key(int i, int j) {
        return name + "(" + (Math.max(i, j) + 1) + "," + (Math.min(i, j) + 1) + ")";
    }

    int size() {
        return size;
    }

    double[][] matrix(Map<String, Double> values) {
        double[][] matrix = new double[size][size];
        for (Block block : blocks)
            for (int i = 0; i < block.size; i++)
                for (int j = 0; j < block.size; j++)
                    matrix[block.first + i][block.first + j] =
                            ModelFile.value(values, key(block.source + i, block.source + j));
        return matrix;
    }

    RealMatrix matrix(Map<String, Double> values, Block block) {
        int[] rows = new int[block.size];
        Arrays.setAll(rows, i -> block.first + i);
        return MatrixUtils.createRealMatrix(matrix(values)).getSubMatrix(rows, rows);
    }
}
