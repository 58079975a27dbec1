package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.proxmix.covariate.Trait;
import org.proxmix.math.Matrices;
import org.proxmix.output.TextTable;
import org.proxmix.parameter.Term;
import org.proxmix.parameter.VarianceStructure;
import org.proxmix.plot.Chart;
import org.proxmix.select.Finding;

/** Plots of the subjects' random effects: their distributions, and their relations to each other and to covariates. */
final class EffectCharts {
    private static final int RELATIONS = 12;

    /** @param strength the share of the effect's variance that the other explains, less what chance would give */
    private record Relation(double strength, Supplier<Chart> chart) {}

    private final FitResult fitted;
    private final VarianceStructure structure;
    private final int[] chosen;

    /** As [random effect][chosen subject]. */
    private final double[][] effects;

    EffectCharts(FitResult fitted) {
        this.fitted = fitted;
        structure = fitted.study().structure();
        chosen = Panels.sample(fitted.study().subjects().size(), Panels.MOST_POINTS / 2);
        effects = IntStream.range(0, structure.firstOccasionLatent())
                .mapToObj(j ->
                        Matrices.select(fitted.inference().individuals().effects()[structure.parameterOf(j)], chosen))
                .toArray(double[][]::new);
    }

    private String name(int effect) {
        return "eta(" + structure.latentName(effect) + ")";
    }

    List<Chart> quantiles() {
        List<Chart> charts = new ArrayList<>();
        for (int j = 0; j < effects.length; j++) {
            double omega = fitted.inference().theta().omega(j);
            double shrinkage = fitted.inference().individuals().shrinkage()[structure.parameterOf(j)];
            if (omega > 0 && Matrices.spread(effects[j]) > 0)
                charts.add(Panels.quantiles(
                        "shrinkage " + TextTable.percent(shrinkage),
                        name(j) + " / omega",
                        Arrays.stream(effects[j]).map(effect -> effect / omega).toArray()));
        }
        return charts;
    }

    List<Chart> pairs() {
        List<Relation> relations = new ArrayList<>();
        for (int j = 0; j < effects.length; j++) {
            for (int i = 0; i < j; i++) relations.add(relation(new Trait(name(i), effects[i], List.of()), j));
        }
        return strongest(relations);
    }

    List<Chart> covariates() {
        Map<String, Trait> traits = new LinkedHashMap<>();
        for (Trait trait : Trait.ofColumns(fitted.study().covariates(), chosen)) traits.put(trait.name(), trait);
        List<Term> terms = new ArrayList<>(fitted.inference().theta().design().terms());
        if (fitted.selection() != null) {
            for (Finding finding : fitted.selection().findings())
                terms.add(finding.coefficient().term());
        }
        for (Term term : terms) {
            // One level of a column adds nothing to the column's own boxes.
            if (!traits.containsKey(term.name().split("=", 2)[0]))
                traits.put(term.name(), Trait.of(term.name(), Matrices.select(term.values(), chosen)));
        }
        List<Relation> relations = new ArrayList<>();
        for (int j = 0; j < effects.length; j++) {
            for (Trait trait : traits.values()) relations.add(relation(trait, j));
        }
        return strongest(relations);
    }

    private static List<Chart> strongest(List<Relation> relations) {
        return relations.stream()
                .filter(each -> Double.isFinite(each.strength()))
                .sorted(Comparator.comparingDouble(each -> -each.strength()))
                .limit(RELATIONS)
                .map(each -> each.chart().get())
                .toList();
    }

    private Relation relation(Trait trait, int effect) {
        int[] known = Matrices.indices(chosen.length, i -> Double.isFinite(trait.values()[i]));
        double[] xs = Matrices.select(trait.values(), known);
        double[] ys = Matrices.select(effects[effect], known);
        double mean = Matrices.mean(ys);
        double spread = Matrices.spread(ys);
        if (trait.levels().isEmpty()) {
            double r = (Matrices.dot(xs, ys) / xs.length - Matrices.mean(xs) * mean) / Matrices.spread(xs) / spread;
            return new Relation(
                    adjusted(r * r, xs.length, 2),
                    () -> Panels.scatter(
                            Panels.small("r = " + TextTable.decimals(r, 2), trait.name(), name(effect)), xs, ys));
        }
        List<double[]> groups = IntStream.range(0, trait.levels().size())
                .mapToObj(level -> Matrices.select(ys, Matrices.indices(xs.length, i -> xs[i] == level)))
                .toList();
        double between = groups.stream()
                        .mapToDouble(group -> group.length * Math.pow((Matrices.mean(group) - mean) / spread, 2))
                        .sum()
                / ys.length;
        List<String> names = IntStream.range(0, groups.size())
                .mapToObj(level -> trait.levels().get(level) + " (" + groups.get(level).length + ")")
                .toList();
        return new Relation(
                groups.size() < 2 ? Double.NaN : adjusted(between, ys.length, groups.size()),
                () -> Panels.small("explains " + TextTable.percent(between), trait.name(), name(effect))
                        .horizontal(0)
                        .boxes(names, groups));
    }

    private static double adjusted(double share, int count, int parameters) {
        return 1 - (1 - share) * (count - 1) / (count - parameters);
    }
}
