package org.proxmix.cli;

import java.nio.charset.Charset;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Averaging;
import org.proxmix.api.Backend;
import org.proxmix.api.InputException;
import org.proxmix.api.Kernels;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.api.Penalty;
import org.proxmix.api.PowerLaw;
import org.proxmix.api.Sampler;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;

/** Turns flags into options. */
final class FlagValues {
    private static final int USUAL_SUBSAMPLES = 50;

    private final Flag flag;
    private final List<String> values;
    private final String text;

    private FlagValues(Flag flag, List<String> values) {
        this.flag = flag;
        this.values = values;
        text = values.get(0);
    }

    static Options of(Arguments arguments) {
        if (arguments.has(Flag.DIRECTED) && arguments.has(Flag.UNDIRECTED))
            throw new InputException("--directed", "it contradicts --undirected", "Give one of them");
        Options options = Options.defaults();
        for (Map.Entry<Flag, List<String>> given : arguments.given.entrySet())
            options = new FlagValues(given.getKey(), given.getValue()).applyTo(options);
        return options;
    }

    private Options applyTo(Options options) {
        return switch (flag) {
            case HELP, VERSION, OUT, QUIET, COMPARISON, MODEL_FILE, COLUMNS, KEEP -> options;
            case SEED -> options.withSeed(whole(Long.MIN_VALUE, Long.MAX_VALUE));
            case THREADS -> options.withThreads(whole());
            case NO_REPORT -> options.withReport(false);
            case BACKEND -> options.withBackend(choice(Backend.values()));
            case RESUME -> options.withResume(true);
            case ENCODING -> options.withEncoding(charset());
            case DATA -> options.withData(path(text));
            case COVARIATES ->
                options.withCovariateFiles(values.stream().map(FlagValues::path).toList());
            case FROM -> options.withFrom(path(text));
            case KERNELS -> options.withKernels(choice(Kernels.values()));
            case EMIT_CUDA -> options.withEmitCuda(true);
            case DEVICE -> options.withDevice(whole());
            case ALGORITHM -> options.withAlgorithm(choice(Algorithm.values()));
            case ITERATIONS -> iterations(options);
            case BATCH -> options.withBatch(number());
            case STEP -> options.withStep(law(-1));
            case SMOOTHING -> options.withSmoothing(law(-1));
            case SWEEPS -> options.withSweeps(law(1));
            case AVERAGE -> options.withAveraging(choice(Averaging.values()));
            case SAMPLER -> options.withSampler(choice(Sampler.values()));
            case CHAINS -> options.withChains(whole());
            case NO_POLISH -> options.withPolish(false);
            case PENALTY -> options.withPenalty(choice(Penalty.values()));
            case LASSO_SHARE -> options.withLassoShare(number());
            case LIKELIHOOD -> options.withLikelihood(choice(LikelihoodMethod.values()));

            case LAMBDA, NETWORK_LAMBDA -> options.withLambda(number());
            case EVALUATE -> options.withEvaluate(true);
            case EBIC_GAMMA, NETWORK_GAMMA -> options.withEbicGamma(number());
            case PLAIN_EBIC -> options.withPlainEbic(true);
            case ALPHA -> options.withAlpha(number());
            case FDR -> options.withFdr(number());
            case STABILITY -> options.withStability(USUAL_SUBSAMPLES);
            case SUBSAMPLES -> options.withStability(whole());
            case PARAMETERS ->
                options.withParameters(List.of(String.join(",", values).split(",", -1)));
            case SEARCH -> options.withSearch(values);
            case SPARK -> options.withSpark(text);
            case REPLICATES, STUDIES -> options.withReplicates(whole());
            case ALL_SUBJECTS -> options.withAllSubjects(true);
            case STRATIFY -> options.withStratify(text);
            case DRAWS -> options.withDraws(whole());
            case TIME_LIMIT -> options.withTimeLimit(number());
            case BLOCKS -> options.withBlocks(whole());
            case DIRECTED, UNDIRECTED -> options.withDirected(flag == Flag.DIRECTED);
            case PATH -> options.withPath(true);
            case NON_NEGATIVE -> options.withNonNegative(true);
            case BOUND -> options.withBound(number());
            case LINEAR_FIELDS -> options.withLinearFields(true);
            case WIDTH -> options.withImageWidth(whole());
            case LANDMARKS -> options.withLandmarks(whole());
        };
    }

    private InputException notA(String kind, String remedy) {
        return new InputException(flag.toString(), Words.quote(text) + " is not " + kind, remedy);
    }

    static Path path(String name) {
        try {
            return Path.of(name);
        } catch (InvalidPathException invalid) {
            throw new InputException(Words.printable(name), "no file can have this name", "Check its characters");
        }
    }

    private int whole() {
        return (int) whole(Integer.MIN_VALUE, Integer.MAX_VALUE);
    }

    private long whole(long least, long most) {
        try {
            long value = Long.parseLong(text);
            if (value >= least && value <= most) return value;
            throw notA("in range", "Use at most " + most);
        } catch (NumberFormatException other) {
            throw notA("a whole number", "Write it like " + flag + " 4");
        }
    }

    private double number() {
        try {
            return Double.parseDouble(text);
        } catch (NumberFormatException other) {
            throw notA("a number", "Write it like " + flag + " 0.5");
        }
    }

    private Charset charset() {
        try {
            return Charset.forName(text);
        } catch (IllegalArgumentException unknown) {
            throw notA("an encoding", "Use a name such as windows-1252, GBK or Shift_JIS");
        }
    }

    private <T extends Enum<T>> T choice(T[] all) {
        List<String> words = new ArrayList<>();
        for (T each : all) {
            String word = each.name().toLowerCase(Locale.ROOT).replace('_', '-');
            if (word.equalsIgnoreCase(text)) return each;
            words.add(word);
        }
        throw notA("one of its values", "Use one of " + String.join(", ", words));
    }

    private Options iterations(Options options) {
        if (!text.matches("\\d{1,9},\\d{1,9}"))
            throw new InputException(
                    "--iterations", "it needs two whole numbers", "Write it like --iterations 300,100");
        int comma = text.indexOf(',');
        return options.withIterations(
                Integer.parseInt(text.substring(0, comma)), Integer.parseInt(text.substring(comma + 1)));
    }

    private PowerLaw law(int sign) {
        double[] numbers =
                Arrays.stream(text.split(",", -1)).mapToDouble(Numbers::parse).toArray();
        if (numbers.length != 2 || Double.isNaN(numbers[0] + numbers[1]))
            throw new InputException(flag.toString(), "it needs two numbers", "Write it like " + flag + " 1,0.7");
        return new PowerLaw(numbers[0], sign * numbers[1]);
    }
}
