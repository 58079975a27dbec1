package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.proxmix.Proxmix;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.math.Matrices;

/** Whether intervals, NPDE and predictive bands mean what they say, on studies simulated independently of the engine. */
final class CalibrationStudy {
    private static final int STUDIES = 200;
    private static final int SUBJECTS = 100;
    private static final Map<String, Double> TRUTH = Map.of(
            "ka", 1.8, "V", 30.0, "CL", 3.5, "omega(ka)", 0.3, "omega(V)", 0.2, "omega(CL)", 0.25, "add(cp)", 0.5);
    private static final String TRUE_MODEL = """
            [data]
            file = "data.csv"
            [model]
            equations = "cp = pk(ka, V, CL)"
            [parameters]
            ka = { init = 1.8, fixed = true, omega = { init = 0.3, fixed = true } }
            V = { init = 30, fixed = true, omega = { init = 0.2, fixed = true } }
            CL = { init = 3.5, fixed = true, omega = { init = 0.25, fixed = true } }
            [observations.cp]
            error = "constant"
            add = { init = 0.5, fixed = true }
            """;

    private CalibrationStudy() {}

    static void run() {
        Map<String, Integer> covered = new TreeMap<>();
        DoubleStream.Builder errors = DoubleStream.builder();
        DoubleStream.Builder inside = DoubleStream.builder();
        for (int seed = 1; seed <= STUDIES; seed++) {
            Path model = Designs.oneCompartment(SUBJECTS, seed);
            Proxmix.fit(model, Options.defaults().withReport(false)).estimates().forEach((name, estimate) -> {
                double truth = Objects.requireNonNull(TRUTH.get(name));
                covered.merge(
                        name,
                        estimate.lower().orElse(Double.NaN) <= truth
                                        && truth <= estimate.upper().orElse(Double.NaN)
                                ? 1
                                : 0,
                        Integer::sum);
            });
            Fit known = Proxmix.fit(
                    Designs.write(model, TRUE_MODEL), Options.defaults().withSeed(seed));
            List<List<Object>> predictions = known.table("predictions.csv");
            Arrays.stream(Results.column(predictions, predictions.get(0).indexOf("NPDE")))
                    .forEach(errors);
            for (List<Object> row : known.table("vpc.csv").stream().skip(1).toList())
                inside.add(
                        (Double) row.get(4) <= (Double) row.get(3) && (Double) row.get(3) <= (Double) row.get(6)
                                ? 1
                                : 0);
        }
        covered.forEach((name, count) ->
                System.out.printf(Locale.ROOT, "95%% intervals of %s cover %.1f%%%n", name, 100.0 * count / STUDIES));
        double[] npde = errors.build().toArray();
        System.out.printf(
                Locale.ROOT,
                "NPDE: mean %.3f, variance %.3f, %.1f%% beyond 1.96%n",
                Matrices.mean(npde),
                Math.pow(Matrices.spread(npde), 2),
                100.0
                        * (double) Arrays.stream(npde)
                                .filter(value -> Math.abs(value) > 1.96)
                                .count()
                        / npde.length);
        System.out.printf(
                Locale.ROOT,
                "95%% predictive bands cover %.1f%%%n",
                100 * inside.build().average().orElseThrow());
    }
}
