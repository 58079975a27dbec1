package org.proxmix.benchmarks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.math.Matrices;
import org.proxmix.math.Normal;
import org.proxmix.math.Quantiles;

/** Selection on untidy designs, beside stepwise regression of the fitted random effects; and the coverage of selected weak effects. */
final class UntidyStudy {
    private static final Options PLAIN = Options.defaults().withReport(false);
    private static final double LEVEL = 0.05;
    private static final List<String> PARAMETERS = List.of("V", "CL");
    private static final double[] WEAK = {0.12, -0.14, 0.16, 0.1};

    private UntidyStudy() {}

    private static LongFunction<UntidyDesigns.Problem> genetic(UntidyDesigns.Genetic design) {
        return seed -> UntidyDesigns.genetic(seed, design);
    }

    static void run(int studies) {
        System.out.println(
                "| design | true terms | EBIC | `--alpha 0.05` | `--fdr 0.1` | two-stage |\n| --- | --- | --- | --- | --- | --- |");
        run("clinical", UntidyDesigns::clinical, studies);
        run("three ancestries", genetic(new UntidyDesigns.Genetic(new double[] {0.25}, 0.3, 3, 0, 0, false)), studies);
        run("one wrong dose", genetic(new UntidyDesigns.Genetic(new double[0], 0.3, 1, 0.8, 1, false)), studies);
        run("heavy tails", genetic(new UntidyDesigns.Genetic(new double[0], 0.3, 1, 0.8, 0, true)), studies);
        run("rare and strong", genetic(new UntidyDesigns.Genetic(new double[] {-1}, 0.015, 1, 0.8, 0, false)), studies);
        LongFunction<UntidyDesigns.Problem> weak = genetic(new UntidyDesigns.Genetic(WEAK, 0.3, 1, 0, 0, false));
        run("weak", weak, studies);
        coverage(weak, 3 * studies);
    }

    /** Each cell has the true terms that were found, and the false ones. */
    private static void run(String name, LongFunction<UntidyDesigns.Problem> design, int studies) {
        int[][] counts = new int[4][2];
        int total = 0;
        for (long seed = 1; seed <= studies; seed++) {
            UntidyDesigns.Problem problem = design.apply(seed);
            total += problem.truth().size();
            List<List<String>> chosen = new ArrayList<>();
            for (Options options : List.of(PLAIN, PLAIN.withAlpha(LEVEL), PLAIN.withFdr(2 * LEVEL)))
                chosen.add(Proxmix.select(problem.model(), options).selected());
            chosen.add(twoStage(problem));
            for (int m = 0; m < counts.length; m++) {
                for (String term : chosen.get(m))
                    counts[m][problem.truth().containsKey(term.replaceFirst("log\\((\\w+)/.*", "$1")) ? 0 : 1]++;
            }
        }
        System.out.println("| " + name + " | " + total
                + Arrays.stream(counts)
                        .map(each -> " | " + each[0] + ", " + each[1])
                        .collect(Collectors.joining()) + " |");
    }

    /** Adds the best term while it passes Bonferroni's bound, after adjusting for the true ancestries. */
    private static List<String> twoStage(UntidyDesigns.Problem problem) {
        List<List<Object>> individuals = Proxmix.fit(problem.model(), PLAIN).table("individuals.csv");
        double bound = Math.pow(
                Normal.critical(LEVEL / PARAMETERS.size() / problem.terms().size()), 2);
        List<String> chosen = new ArrayList<>();
        for (String parameter : PARAMETERS) {
            double[] effects = Results.column(individuals, individuals.get(0).indexOf("eta(" + parameter + ")"));
            List<double[]> basis = new ArrayList<>();
            Arrays.stream(problem.ancestries())
                    .distinct()
                    .forEach(group -> Matrices.extendBasis(
                            basis,
                            Arrays.stream(problem.ancestries())
                                    .mapToDouble(own -> own == group ? 1 : 0)
                                    .toArray(),
                            Matrices.NEW_SHARE));
            while (true) {
                double[] rest = direction(basis, effects);
                Map.Entry<String, Double> best = problem.terms().entrySet().stream()
                        .map(term -> Map.entry(
                                term.getKey(), Math.pow(Matrices.dot(rest, direction(basis, term.getValue())), 2)))
                        .max(Map.Entry.comparingByValue())
                        .orElseThrow();
                if (-(effects.length - basis.size() - 1.5) * Math.log(1 - best.getValue()) < bound) break;
                chosen.add(parameter + "~" + best.getKey());
                Matrices.extendBasis(
                        basis, Objects.requireNonNull(problem.terms().get(best.getKey())), Matrices.NEW_SHARE);
            }
        }
        return chosen;
    }

    /** Of what a basis leaves of a vector; zeros if that is nothing. */
    private static double[] direction(List<double[]> basis, double[] vector) {
        List<double[]> longer = new ArrayList<>(basis);
        return Matrices.extendBasis(longer, vector, Matrices.NEW_SHARE)
                ? longer.get(basis.size())
                : new double[vector.length];
    }

    private static void coverage(LongFunction<UntidyDesigns.Problem> design, int studies) {
        List<double[]> found = new ArrayList<>();
        for (long seed = 1; seed <= studies; seed++) {
            UntidyDesigns.Problem problem = design.apply(seed);
            List<List<Object>> terms =
                    Proxmix.select(problem.model(), PLAIN.withAlpha(LEVEL)).table("terms.csv");
            for (List<Object> row : terms.subList(1, terms.size())) {
                ToDoubleFunction<String> cell =
                        name -> ((Number) row.get(terms.get(0).indexOf(name))).doubleValue();
                Double truth = problem.truth().get(row.get(0).toString());
                if (truth == null || cell.applyAsDouble("selected") == 0) continue;
                found.add(new double[] {
                    cell.applyAsDouble("effect") / truth,
                            cell.applyAsDouble("lower") <= truth && truth <= cell.applyAsDouble("upper") ? 1 : 0,
                    cell.applyAsDouble("corrected") / truth,
                            cell.applyAsDouble("correctedLower") <= truth
                                            && truth <= cell.applyAsDouble("correctedUpper")
                                    ? 1
                                    : 0
                });
            }
        }
        double[][] columns = Matrices.transposed(found.toArray(double[][]::new));
        System.out.println(
                "\n| of " + found.size()
                        + " selected weak effects | median estimate over truth | 95% intervals that cover |\n| --- | --- | --- |");
        for (int k = 0; k < columns.length; k += 2)
            System.out.printf(
                    Locale.ROOT,
                    "| %s | %.2f | %.0f%% |%n",
                    k == 0 ? "plain" : "corrected",
                    Quantiles.of(Quantiles.sorted(columns[k]), 0.5),
                    100 * Matrices.mean(columns[k + 1]));
    }
}
