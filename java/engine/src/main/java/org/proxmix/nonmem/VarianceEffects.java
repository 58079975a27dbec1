package org.proxmix.nonmem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.model.Block;
import org.proxmix.model.FixedEffect;
import org.proxmix.model.Node;
import org.proxmix.model.Quantity;
import org.proxmix.model.Start;
import org.proxmix.model.Transform;
import org.proxmix.nonmem.code.Fold;
import org.proxmix.nonmem.record.Parameters;
import org.proxmix.nonmem.record.VarianceBlock;

/**
 * OMEGA or SIGMA as blocks of effects. An effect that the likelihood does not read is left out, and so are zeros between groups of
 * rows. Where the code reads an entry, or residual effects are correlated, the block is written out as L times independent standard
 * effects, with the entries of L as fixed effects.
 */
final class VarianceEffects {
    final List<Block> blocks = new ArrayList<>();
    final List<FixedEffect> fixedEffects = new ArrayList<>();
    final List<Quantity> quantities = new ArrayList<>();
    /** The effects that must exist, whether or not the code reads them. */
    final List<Node> effects = new ArrayList<>();
    /** By row, what multiplies each effect in it. */
    final Map<Integer, Map<String, Node>> loadings = new HashMap<>();
    /** The entries that should be estimated and are not, because nothing reads them. */
    final List<String> unused = new ArrayList<>();

    private final String matrix;
    private final Block.Level level;
    private final List<String> names;
    /** The value of each entry that is estimated, by its name in the first block of those that are the SAME. */
    private final Map<String, Node> entries = new HashMap<>();

    /**
     * Builds them.
     *
     * @param names of the effects, by row
     * @param isRead whether the likelihood reads a row's effect
     * @param read the entries that the code reads
     * @param forced the entries that must be estimated all the same, since they have a prior
     */
    VarianceEffects(
            String matrix,
            List<VarianceBlock> written,
            Block.Level level,
            List<String> names,
            IntPredicate isRead,
            Set<String> read,
            Set<String> forced) {
        this.matrix = matrix;
        this.level = level;
        this.names = names;
        for (VarianceBlock block : written) {
            if (!block.isRepeat())
                add(
                        block,
                        written.stream()
                                .filter(other -> other.original() == block.first())
                                .toList(),
                        isRead,
                        read,
                        forced);
            addQuantities(block);
        }
    }

    private String entry(VarianceBlock block, int i, int j) {
        return Parameters.entryName(matrix, block.first() + i, block.first() + j);
    }

    private void add(
            VarianceBlock block,
            List<VarianceBlock> copies,
            IntPredicate isRead,
            Set<String> read,
            Set<String> forced) {
        for (int[] group : groups(block)) {
            boolean explicit = copies.stream()
                    .anyMatch(copy -> Arrays.stream(group)
                            .anyMatch(i -> Arrays.stream(group).anyMatch(j -> read.contains(entry(copy, i, j)))));
            int[] rows = explicit
                    ? group
                    : Arrays.stream(group)
                            .filter(i -> forced.contains(entry(block, i, i))
                                    || copies.stream().anyMatch(copy -> isRead.test(copy.first() + i)))
                            .toArray();
            List<VarianceBlock> used = copies.stream()
                    .filter(copy -> Arrays.stream(rows).anyMatch(i -> isRead.test(copy.first() + i)))
                    .toList();
            if (rows.length == 0) continue;
            if (!block.fixed()) requireBand(block, rows);
            boolean isResidual = level == Block.Level.OBSERVATION;
            if (explicit || (isResidual && (rows.length > 1 || used.isEmpty()))) addFactor(block, used, rows);
            else addPlain(block, used.isEmpty() ? List.of(block) : used, rows);
        }
    }

    /** The sets of rows that covariances join. */
    private static List<int[]> groups(VarianceBlock block) {
        int[] groupOf = Matrices.indices(block.size(), i -> true);
        for (int i : block.varying()) {
            for (int j = 0; j < i; j++) {
                int from = groupOf[i];
                int to = groupOf[j];
                if (block.covariance()[i][j] != 0) Arrays.setAll(groupOf, k -> groupOf[k] == from ? to : groupOf[k]);
            }
        }
        return Arrays.stream(block.varying())
                .map(i -> groupOf[i])
                .distinct()
                .mapToObj(group -> Matrices.indices(block.size(), i -> groupOf[i] == group))
                .toList();
    }

    /** A zero stays 0 in the Cholesky factor only if all before it in its row are. */
    private static void requireBand(VarianceBlock block, int[] rows) {
        double[][] own = Matrices.select(block.covariance(), rows);
        for (int i = 0; i < own.length; i++) {
            for (int j = 1; j < i; j++) {
                if (own[i][j] == 0 && own[i][j - 1] != 0)
                    throw block.line()
                            .unsupported(
                                    "a zero that follows another value in a row of a block",
                                    "Order the effects so that the zeros form a band");
            }
        }
    }

    private Node effect(String name) {
        return level == Block.Level.OBSERVATION ? new Node.Residual(name) : new Node.Random(name);
    }

    private void addPlain(VarianceBlock block, List<VarianceBlock> copies, int[] rows) {
        double[][] own = Matrices.select(block.covariance(), rows);
        List<Double> correlations = new ArrayList<>();
        Node[] deviations = new Node[rows.length];
        for (int i = 0; i < rows.length; i++) {
            deviations[i] = new Node.Fixed(deviationName(block, rows[i]));
            if (!block.fixed()) entries.put(entry(block, rows[i], rows[i]), Fold.times(deviations[i], deviations[i]));
            for (int j = 0; j < i; j++) {
                correlations.add(own[i][j] / Math.sqrt(own[i][i] * own[j][j]));
                Node correlation = new Node.Fixed(Block.correlationName(
                        names.get(copies.get(0).first() + rows[j]),
                        names.get(copies.get(0).first() + rows[i])));
                if (!block.fixed() && own[i][j] != 0)
                    entries.put(
                            entry(block, rows[i], rows[j]),
                            Fold.times(correlation, Fold.times(deviations[i], deviations[j])));
            }
        }
        for (VarianceBlock copy : copies) {
            List<Block.Effect> members = new ArrayList<>();
            for (int i = 0; i < rows.length; i++) {
                String name = names.get(copy.first() + rows[i]);
                members.add(new Block.Effect(
                        name, deviationName(block, rows[i]), new Start(Math.sqrt(own[i][i]), block.fixed()), true));
                loadings.put(copy.first() + rows[i], Map.of(name, Fold.ONE));
                effects.add(effect(name));
            }
            blocks.add(new Block(
                    level,
                    members,
                    correlations,
                    block.fixed(),
                    true,
                    block.line().place()));
        }
    }

    /** Warnings name the entry by it. */
    private String deviationName(VarianceBlock block, int row) {
        return "sqrt " + entry(block, row, row);
    }

    private void addFactor(VarianceBlock block, List<VarianceBlock> copies, int[] rows) {
        Cholesky start = Cholesky.of(Matrices.select(block.covariance(), rows));
        Node[][] factor = new Node[rows.length][rows.length];
        for (int i = 0; i < rows.length; i++) {
            for (int j = 0; j <= i; j++) {
                String name = (rows.length == 1 ? "sqrt " : "the Cholesky factor at ") + entry(block, rows[i], rows[j]);
                boolean fixed = block.fixed() || block.covariance()[rows[i]][rows[j]] == 0;
                factor[i][j] = fixed ? new Node.Literal(start.lower(i, j)) : new Node.Fixed(name);
                if (fixed) continue;
                fixedEffects.add(new FixedEffect(
                        name,
                        i == j ? Transform.LOGNORMAL : Transform.NORMAL,
                        new Start(start.lower(i, j), false),
                        block.line().place()));
                effects.add(factor[i][j]);
                Node sum = Fold.ZERO;
                for (int k = 0; k <= j; k++) sum = Fold.plus(sum, Fold.times(factor[i][k], factor[j][k]));
                entries.put(entry(block, rows[i], rows[j]), sum);
            }
        }
        for (VarianceBlock copy : copies) {
            for (int i = 0; i < rows.length; i++) {
                String name = names.get(copy.first() + rows[i]);
                blocks.add(Block.of(
                        level,
                        new Block.Effect(
                                name, level == Block.Level.OBSERVATION ? "" : "unit " + name, new Start(1, true), true),
                        block.line().place()));
                effects.add(effect(name));
                Map<String, Node> own = new LinkedHashMap<>();
                for (int j = 0; j <= i; j++) own.put(names.get(copy.first() + rows[j]), factor[i][j]);
                loadings.put(copy.first() + rows[i], own);
            }
        }
    }

    private void addQuantities(VarianceBlock block) {
        for (int i = 0; i < block.size(); i++) {
            for (int j = 0; j <= i; j++) {
                Node value = entries.get(Parameters.entryName(matrix, block.original() + i, block.original() + j));
                double written = block.covariance()[i][j];
                if (value == null && i == j && written > 0 && !block.fixed() && !block.isRepeat())
                    unused.add(entry(block, i, j));
                boolean isOwnEffect = i == j
                        && level == Block.Level.SUBJECT
                        && loadings.getOrDefault(block.first() + i, Map.of()).size() == 1;
                quantities.add(new Quantity(
                        entry(block, i, j),
                        i == j ? block.labels().get(i) : "",
                        value == null ? new Node.Literal(written) : value,
                        i == j ? Transform.LOGNORMAL : Transform.NORMAL,
                        new Start(written, value == null),
                        isOwnEffect ? names.get(block.first() + i) : ""));
            }
        }
    }

    /** A row's effect, such as ETA(2). */
    Node valueOf(int row) {
        Node sum = Fold.ZERO;
        for (Map.Entry<String, Node> loading :
                loadings.getOrDefault(row, Map.of()).entrySet())
            sum = Fold.plus(sum, Fold.times(loading.getValue(), effect(loading.getKey())));
        return sum;
    }
}
