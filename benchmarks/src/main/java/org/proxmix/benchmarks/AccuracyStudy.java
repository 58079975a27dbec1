package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.proxmix.Proxmix;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.Sampler;

/** For each algorithm and sampler, the time to come within a fifth of a standard error of the maximum. */
final class AccuracyStudy {
    private static final double ACCURACY = 0.2;
    private static final int SEEDS = 5;
    private static final int LONGEST = 2560;

    private AccuracyStudy() {}

    static void run() {
        List<Path> models = List.of(
                Path.of("examples/theophylline/model.toml"),
                Path.of("examples/phenobarbital/model.toml"),
                Designs.oneCompartment(1000, 1));
        List<Fit> exact = models.stream()
                .map(model -> Proxmix.fit(model, base().withSeed(0)))
                .toList();
        Map<String, Options> methods = new LinkedHashMap<>();
        for (Algorithm algorithm : EnumSet.complementOf(EnumSet.of(Algorithm.EM, Algorithm.PG)))
            methods.put(algorithm.name(), base().withAlgorithm(algorithm));
        for (Sampler sampler : EnumSet.range(Sampler.LAPLACE, Sampler.VI))
            methods.put("SAEM, " + sampler, base().withSampler(sampler));
        methods.put("SAEM, batch 0.2", base().withBatch(0.2));
        // Warms the JVM, or the first row would pay for it.
        methods.values().forEach(options -> models.forEach(model -> Proxmix.fit(model, options)));
        System.out.println(
                "Median milliseconds over " + SEEDS
                        + " seeds, with Newton steps / without.\n\n| method | theophylline | phenobarbital | 1,000 subjects |\n| --- | --- | --- | --- |");
        methods.forEach((name, options) -> {
            StringBuilder row = new StringBuilder("| " + name.toLowerCase(Locale.ROOT));
            for (int m = 0; m < models.size(); m++) {
                row.append(" | ")
                        .append(median(models.get(m), exact.get(m), options, true))
                        .append(" / ")
                        .append(median(models.get(m), exact.get(m), options, false));
            }
            System.out.println(row + " |");
        });
    }

    private static Options base() {
        return Options.defaults().withReport(false);
    }

    private static String median(Path model, Fit exact, Options options, boolean polish) {
        double[] times = IntStream.rangeClosed(1, SEEDS)
                .mapToDouble(
                        seed -> seconds(model, exact, options.withSeed(seed).withPolish(polish)))
                .sorted()
                .toArray();
        return Double.isFinite(times[SEEDS / 2]) ? Long.toString(Math.round(1000 * times[SEEDS / 2])) : "never";
    }

    /** Without Newton steps, doubles the smoothing phase until the estimates are near enough. */
    private static double seconds(Path model, Fit exact, Options options) {
        for (int smooth = 10; smooth <= LONGEST; smooth *= 2) {
            int scale = (int) Math.round(1 / options.batch().orElse(1));
            Fit fit = Proxmix.fit(
                    model, options.polish() ? options : options.withIterations(150 * scale, smooth * scale));
            if (Results.distance(fit, exact) <= ACCURACY) return Results.seconds(fit, "estimate");
            if (options.polish() || Results.seconds(fit, "estimate") > 5) break;
        }
        return Double.POSITIVE_INFINITY;
    }
}
