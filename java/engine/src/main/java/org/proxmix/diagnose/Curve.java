package org.proxmix.diagnose;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.proxmix.compute.Workers;
import org.proxmix.infer.Inference;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.kinetics.Scope;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Expr;
import org.proxmix.study.Study;
import org.proxmix.timeline.Timeline;

/** One subject's predictions on a fine grid, as [series][time]. */
public record Curve(int subject, double[] times, double[][] population, double[][] individual) {
    /** Of a study with more subjects, the worst and a spread of the others are drawn. */
    public static final int USUALLY_ALL = 60;

    public static final int WORST = 8;
    public static final int SPREAD = 12;

    /** A browser can show no more. */
    public static final int MOST = 10_000;

    private static final int POINTS = 120;

    /** From all the subjects, worst first. */
    static int[] choose(int[] order, boolean all) {
        int worst = Math.min(order.length, all ? MOST : WORST);
        int[] others = Arrays.stream(order).skip(worst).sorted().toArray();
        return IntStream.concat(Arrays.stream(order).limit(worst), Arrays.stream(all ? new int[0] : spread(others)))
                .sorted()
                .toArray();
    }

    /** Some of them, at even steps. */
    public static int[] spread(int[] subjects) {
        int count = Math.min(SPREAD, subjects.length);
        return IntStream.range(0, count)
                .map(i -> subjects[Workers.start(i, count, subjects.length)])
                .toArray();
    }

    static List<Curve> of(
            Study study, List<Series> series, Inference inference, int[] chosen, Diagnostics.Opener opener) {
        if (series.stream().noneMatch(each -> each.response().isContinuous())) return List.of();
        Theta theta = inference.theta().of(chosen);
        double[][] modes = Diagnostics.modes(inference, chosen);
        Study part = study.of(chosen, study.purpose());
        try (Workspace workspace = opener.open(new Timeline(part, POINTS))) {
            Predictor.Outputs predictions = new Predictor(workspace).new Outputs(series.stream()
                    .<Function<Scope, Expr>>map(each -> scope -> each.prediction(part, scope))
                    .toList());
            double[][][] population = predictions.atSteps(theta, Diagnostics.typical(theta, modes));
            double[][][] individual = predictions.atSteps(theta, modes);
            return IntStream.range(0, chosen.length)
                    .mapToObj(i -> new Curve(chosen[i], population[i][series.size()], population[i], individual[i]))
                    .toList();
        }
    }
}
