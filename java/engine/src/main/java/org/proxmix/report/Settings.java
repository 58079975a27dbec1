package org.proxmix.report;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.proxmix.api.Options;
import org.proxmix.api.PowerLaw;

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
        return settings;
    }
}
