package org.proxmix.cli;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Averaging;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.PowerLaw;
import org.proxmix.input.Numbers;
import picocli.CommandLine.Option;

/** The options of the stochastic loop, which all model families share. */
final class LoopFlags {
    @Option(
            names = "--algorithm",
            paramLabel = "NAME",
            description = "saem, fsaem, mcem, em, pg, mcpg, sapg, fista or saegdm.")
    @Nullable
    Algorithm algorithm;

    @Option(
            names = "--iterations",
            paramLabel = "EXPLORE,SMOOTH",
            description = "Fix the lengths of the two phases, which otherwise stop by themselves.")
    @Nullable
    String iterations;

    @Option(
            names = "--batch",
            paramLabel = "PROPORTION",
            description = "Move only this share of the subjects in an iteration.")
    @Nullable
    Double batch;

    @Option(
            names = "--step",
            paramLabel = "SIZE,DECAY",
            description = "Gradient steps: SIZE, and after exploration SIZE / k^DECAY.")
    @Nullable
    String step;

    @Option(
            names = "--smoothing",
            paramLabel = "WEIGHT,DECAY",
            description = "The weight of new statistics, in the same way.")
    @Nullable
    String smoothing;

    @Option(
            names = "--sweeps",
            paramLabel = "COUNT,GROWTH",
            description = "Sweeps in an iteration: COUNT, and then COUNT * k^GROWTH.")
    @Nullable
    String sweeps;

    @Option(
            names = "--average",
            paramLabel = "HOW",
            description = "Report a mean of the iterates: none, uniform or weighted.")
    @Nullable
    Averaging averaging;

    Options apply(Options common) {
        Options options = algorithm == null ? common : common.withAlgorithm(algorithm);
        if (batch != null) options = options.withBatch(batch);
        if (averaging != null) options = options.withAveraging(averaging);
        if (step != null) options = options.withStep(law("--step", step, -1));
        if (smoothing != null) options = options.withSmoothing(law("--smoothing", smoothing, -1));
        if (sweeps != null) options = options.withSweeps(law("--sweeps", sweeps, 1));
        if (iterations == null) return options;
        if (!iterations.matches("\\d{1,9},\\d{1,9}"))
            throw new InputException(
                    "--iterations", "it needs two whole numbers", "Write it like --iterations 300,100");
        int comma = iterations.indexOf(',');
        return options.withIterations(
                Integer.parseInt(iterations.substring(0, comma)), Integer.parseInt(iterations.substring(comma + 1)));
    }

    private static PowerLaw law(String option, String text, int sign) {
        double[] numbers =
                Arrays.stream(text.split(",", -1)).mapToDouble(Numbers::parse).toArray();
        if (numbers.length != 2 || Double.isNaN(numbers[0] + numbers[1]))
            throw new InputException(option, "it needs two numbers", "Write it like " + option + " 1,0.7");
        return new PowerLaw(numbers[0], sign * numbers[1]);
    }
}
