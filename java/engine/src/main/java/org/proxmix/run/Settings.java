package org.proxmix.run;

import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Averaging;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.api.Penalty;
import org.proxmix.api.PowerLaw;
import org.proxmix.api.Sampler;
import org.proxmix.input.Numbers;

/** The options that decide a mixed model's result, as text by the name of their flag. A new one must be left out at its default, so that older checkpoints still match. */
public final class Settings {
    private Settings() {}

    public static Map<String, String> of(Options options) {
        Map<String, String> settings = new TreeMap<>();
        BiConsumer<String, Object> put = (name, value) -> settings.put(
                name, value instanceof PowerLaw law ? law.start() + "," + law.exponent() : value.toString());
        put.accept("seed", options.seed());
        put.accept("average", options.averaging());
        put.accept("penalty", options.penalty());
        put.accept("lasso-share", options.lassoShare());
        put.accept("no-polish", !options.polish());
        put.accept("ebic-gamma", options.ebicGamma());
        put.accept("plain-ebic", options.plainEbic());
        options.encoding().ifPresent(value -> put.accept("encoding", value));
        options.algorithm().ifPresent(value -> put.accept("algorithm", value));
        options.sampler().ifPresent(value -> put.accept("sampler", value));
        options.batch().ifPresent(value -> put.accept("batch", value));
        options.step().ifPresent(value -> put.accept("step", value));
        options.smoothing().ifPresent(value -> put.accept("smoothing", value));
        options.sweeps().ifPresent(value -> put.accept("sweeps", value));
        options.chains().ifPresent(value -> put.accept("chains", value));
        options.lambda().ifPresent(value -> put.accept("lambda", value));
        options.exploreIterations()
                .ifPresent(value -> put.accept(
                        "iterations", value + "," + options.smoothIterations().orElse(0)));
        options.alpha().ifPresent(value -> put.accept("alpha", value));
        options.fdr().ifPresent(value -> put.accept("fdr", value));
        options.stratify().ifPresent(value -> put.accept("stratify", value));
        options.likelihood().ifPresent(value -> put.accept("likelihood", value));
        if (options.evaluate()) put.accept("evaluate", true);
        if (!options.parameters().isEmpty()) put.accept("parameters", String.join(",", options.parameters()));
        if (!options.search().isEmpty()) put.accept("search", String.join("\n", options.search()));
        return settings;
    }

    /** The inverse of {@link #of}. */
    public static Options restore(Map<String, String> settings) {
        Options options = Options.defaults();
        for (Map.Entry<String, String> setting : settings.entrySet())
            options = with(options, setting.getKey(), setting.getValue());
        return options;
    }

    private static Options with(Options options, String name, String text) {
        double[] numbers =
                Arrays.stream(text.split(",", -1)).mapToDouble(Numbers::parse).toArray();
        return switch (name) {
            case "seed" -> options.withSeed(Long.parseLong(text));
            case "average" -> options.withAveraging(Averaging.valueOf(text));
            case "penalty" -> options.withPenalty(Penalty.valueOf(text));
            case "lasso-share" -> options.withLassoShare(numbers[0]);
            case "no-polish" -> options.withPolish(!Boolean.parseBoolean(text));
            case "ebic-gamma" -> options.withEbicGamma(numbers[0]);
            case "plain-ebic" -> options.withPlainEbic(Boolean.parseBoolean(text));
            case "encoding" -> options.withEncoding(Charset.forName(text));
            case "algorithm" -> options.withAlgorithm(Algorithm.valueOf(text));
            case "sampler" -> options.withSampler(Sampler.valueOf(text));
            case "batch" -> options.withBatch(numbers[0]);
            case "step" -> options.withStep(new PowerLaw(numbers[0], numbers[1]));
            case "smoothing" -> options.withSmoothing(new PowerLaw(numbers[0], numbers[1]));
            case "sweeps" -> options.withSweeps(new PowerLaw(numbers[0], numbers[1]));
            case "chains" -> options.withChains((int) numbers[0]);
            case "lambda" -> options.withLambda(numbers[0]);
            case "iterations" -> options.withIterations((int) numbers[0], (int) numbers[1]);
            case "alpha" -> options.withAlpha(numbers[0]);
            case "fdr" -> options.withFdr(numbers[0]);
            case "stratify" -> options.withStratify(text);
            case "likelihood" -> options.withLikelihood(LikelihoodMethod.valueOf(text));
            case "evaluate" -> options.withEvaluate(Boolean.parseBoolean(text));
            case "parameters" -> options.withParameters(List.of(text.split(",", -1)));
            case "search" -> options.withSearch(text.lines().toList());
            default -> throw new IllegalArgumentException("there is no setting " + name);
        };
    }
}
