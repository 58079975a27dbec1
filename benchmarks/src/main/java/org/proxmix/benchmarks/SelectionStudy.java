package org.proxmix.benchmarks;

import java.util.Locale;
import java.util.Set;
import java.util.function.BiFunction;
import org.proxmix.Proxmix;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.input.Words;

/** How often selection finds the true terms, as the effects shrink. */
final class SelectionStudy {
    private static final double[] EFFECTS = {1, 0.5, 0.25, 0.1, 0.05, 0};

    private SelectionStudy() {}

    static void run(int studies) {
        UntidyStudy.run(studies);
        System.out.println();
        System.out.println("| design | effects | exact of " + studies
                + " | true positive rate | false discovery rate | seconds |\n| --- | --- | --- | --- | --- | --- |");
        run("two compartments", SelectionDesigns::twoCompartment, studies);
        run("binary covariates", SelectionDesigns::binaryCovariates, studies);
        run("genotypes", (seed, effect) -> SelectionDesigns.genotypes(seed, effect, 500, 5000), studies);
        run("joint", SelectionDesigns::joint, studies);
    }

    /** Once recovery has failed, only the null design is left to try. */
    private static void run(String name, BiFunction<Long, Double, SelectionDesigns.Problem> design, int studies) {
        boolean failed = false;
        for (double effect : EFFECTS) {
            if (failed && effect > 0) continue;
            int exact = 0;
            double found = 0;
            double falselyFound = 0;
            double seconds = 0;
            for (long seed = 1; seed <= studies; seed++) {
                SelectionDesigns.Problem problem = design.apply(seed, effect);
                Fit fit = Proxmix.select(problem.model(), Options.defaults().withReport(false));
                double hits = (double) fit.selected().stream()
                        .filter(problem.truth()::contains)
                        .count();
                exact += Set.copyOf(fit.selected()).equals(problem.truth()) ? 1 : 0;
                found += hits / problem.truth().size();
                falselyFound += (fit.selected().size() - hits)
                        / Math.max(1, fit.selected().size());
                seconds += Results.seconds(fit, "total");
            }
            failed = exact < studies / 4;
            System.out.printf(
                    Locale.ROOT,
                    "| %s | × %s | %d | %s | %.2f | %.2f |%n",
                    name,
                    Words.number(effect),
                    exact,
                    effect == 0 ? "" : String.format(Locale.ROOT, "%.2f", found / studies),
                    falselyFound / studies,
                    seconds / studies);
        }
    }
}
