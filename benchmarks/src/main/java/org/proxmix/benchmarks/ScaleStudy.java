package org.proxmix.benchmarks;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Time and peak memory of large jobs, each in a process of its own. */
final class ScaleStudy {
    private ScaleStudy() {}

    static void run() {
        System.out.println("| job | seconds | peak MB | result |\n| --- | --- | --- | --- |");
        for (int variants : new int[] {10_000, 100_000}) {
            SelectionDesigns.Problem problem = SelectionDesigns.genotypes(1, 1, 5000, variants);
            Processes.Run run = Processes.proxmix("select", problem.model());
            print(
                    "select, 5,000 subjects × " + variants + " variants",
                    run,
                    Set.copyOf((List<?>) Results.at(run.json(), "selected")).equals(problem.truth())
                            ? "exact"
                            : "wrong terms");
        }
        Processes.Run frailty = Processes.proxmix("fit", Designs.frailty(5000, 100, 1));
        double worst = 0;
        for (Map.Entry<String, Double> truth : Designs.FRAILTY_TRUTH.entrySet())
            worst = Math.max(
                    worst,
                    Math.abs(frailty.number("estimates", truth.getKey(), "value") - truth.getValue())
                            / frailty.number("estimates", truth.getKey(), "se"));
        print(
                "fit, frailty, 5,000 groups of 100",
                frailty,
                String.format(Locale.ROOT, "within %.1f SE of the truth", worst));
        for (int subjects : new int[] {10_000, 100_000, 1_000_000}) {
            Processes.Run run = Processes.proxmix("fit", Designs.oneCompartment(subjects, 1));
            print(
                    "fit, " + subjects + " subjects",
                    run,
                    String.format(
                            Locale.ROOT,
                            "%.1f s reading, %.0f ns an evaluation",
                            run.number("run", "seconds", "read"),
                            1e9 * run.number("run", "seconds", "estimate") / run.number("run", "evaluations")));
        }
    }

    private static void print(String job, Processes.Run run, String result) {
        System.out.printf(Locale.ROOT, "| %s | %.1f | %d | %s |%n", job, run.seconds(), run.peakMegabytes(), result);
    }
}
