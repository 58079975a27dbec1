package org.proxmix.api;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The settings of a run. It is immutable, and every setting has a default that works. */
public final class Options implements Cloneable {
    private static final int MOST_THREADS = 1024;
    private static final int MOST_REPLICATES = 1_000_000;
    private static final double LEAST_LEVEL = 1e-12;
    private static final double MOST_LEVEL = 0.5;
    private static final int MOST_CHAINS = 4096;
    private static final int MOST_ITERATIONS = 10_000_000;

    private @Nullable Path data;
    private @Nullable Columns dataColumns;
    private List<Path> covariates = List.of();
    private @Nullable Columns covariateColumns;
    private @Nullable Path from;
    private @Nullable LikelihoodMethod likelihood;
    private boolean evaluate;
    private List<String> parameters = List.of();
    private List<String> search = List.of();
    private long seed = 1;
    private int threads = Runtime.getRuntime().availableProcessors();
    private Backend backend = Backend.AUTO;
    private int device;
    private Kernels kernels = Kernels.AUTO;
    private boolean emitCuda;
    private @Nullable Algorithm algorithm;
    private @Nullable Sampler sampler;
    private OptionalDouble batch = OptionalDouble.empty();
    private @Nullable PowerLaw step;
    private @Nullable PowerLaw smoothing;
    private @Nullable PowerLaw sweeps;
    private Averaging averaging = Averaging.NONE;
    private Penalty penalty = Penalty.LASSO;
    private double lassoShare = 0.5;
    private int draws = 500;
    private OptionalInt chains = OptionalInt.empty();
    private OptionalInt exploreIterations = OptionalInt.empty();
    private OptionalInt smoothIterations = OptionalInt.empty();
    private boolean polish = true;
    private OptionalDouble lambda = OptionalDouble.empty();
    private double ebicGamma = 1;
    private boolean plainEbic;
    private OptionalDouble alpha = OptionalDouble.empty();
    private OptionalDouble fdr = OptionalDouble.empty();
    private int stability;
    private int blocks;
    private @Nullable Boolean directed;
    private boolean path;
    private boolean nonNegative;
    private double bound = 10;
    private boolean linearFields;
    private int imageWidth;
    private int landmarks;
    private @Nullable Charset encoding;
    private @Nullable Path checkpoint;
    private boolean resume;
    private @Nullable String stratify;
    private @Nullable String spark;
    private OptionalInt replicates = OptionalInt.empty();
    private boolean report = true;
    private boolean allSubjects;
    private Progress progress = (stage, done, total) -> {};
    private OptionalDouble timeLimit = OptionalDouble.empty();
    private @Nullable Path outputFolder;
    private Set<String> given = Set.of();

    private Options() {}

    public static Options defaults() {
        return new Options();
    }

    private Options copy() {
        try {
            return (Options) super.clone();
        } catch (CloneNotSupportedException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** A copy in which a flag counts as given. */
    private Options setting(String flag) {
        Options changed = clearing(flag);
        changed.given.add(flag);
        return changed;
    }

    private Options clearing(String flag) {
        Options changed = copy();
        changed.given = new TreeSet<>(given);
        changed.given.remove(flag);
        return changed;
    }

    /**
     * The settings that were made, even to their defaults, by their flags, such as {@code --seed}. A command warns of those that it
     * cannot use.
     */
    public Set<String> given() {
        return Collections.unmodifiableSet(given);
    }

    private static void require(String option, double value, double least, double most) {
        if (value >= least && value <= most) return;
        throw new InputException(
                option,
                plain(value) + " is out of range",
                "Use a value "
                        + (most == Double.MAX_VALUE
                                ? "of at least " + plain(least)
                                : "from " + plain(least) + " to " + plain(most)));
    }

    private static String plain(double value) {
        return value == (double) (long) value ? Long.toString((long) value) : Double.toString(value);
    }

    /** Replaces the model file's data file. */
    public Options withData(Path value) {
        Options changed = setting("--data");
        changed.data = value;
        changed.dataColumns = null;
        return changed;
    }

    /** The same with a table in memory. */
    public Options withData(Columns value) {
        Options changed = setting("--data");
        changed.data = null;
        changed.dataColumns = value;
        return changed;
    }

    public Optional<Columns> dataColumns() {
        return Optional.ofNullable(dataColumns);
    }

    public Optional<Path> data() {
        return Optional.ofNullable(data);
    }

    /** Replaces the model file's covariates file. */
    public Options withCovariates(Path value) {
        return withCovariateFiles(List.of(value));
    }

    /** The same with several files, such as genotypes, clinical covariates and an .eigenvec. */
    public Options withCovariateFiles(List<Path> value) {
        Options changed = setting("--covariates");
        changed.covariates = List.copyOf(value);
        changed.covariateColumns = null;
        return changed;
    }

    /** The same with a table in memory. */
    public Options withCovariates(Columns value) {
        Options changed = setting("--covariates");
        changed.covariates = List.of();
        changed.covariateColumns = value;
        return changed;
    }

    public Optional<Columns> covariateColumns() {
        return Optional.ofNullable(covariateColumns);
    }

    /** The first of {@link #covariateFiles}. */
    public Optional<Path> covariates() {
        return covariates.stream().findFirst();
    }

    public List<Path> covariateFiles() {
        return covariates;
    }

    /** Takes the initial values from a {@code result.json}. */
    public Options withFrom(Path value) {
        Options changed = setting("--from");
        changed.from = value;
        return changed;
    }

    public Optional<Path> from() {
        return Optional.ofNullable(from);
    }

    /** Replaces the model's own method: the exact likelihood, or for a control stream, that of its $ESTIMATION. */
    public Options withLikelihood(LikelihoodMethod value) {
        Options changed = setting("--likelihood");
        changed.likelihood = value;
        return changed;
    }

    public Optional<LikelihoodMethod> likelihood() {
        return Optional.ofNullable(likelihood);
    }

    /** Whether a fit estimates nothing, and reports the likelihood at the initial values. */
    public Options withEvaluate(boolean value) {
        Options changed = value ? setting("--evaluate") : clearing("--evaluate");
        changed.evaluate = value;
        return changed;
    }

    public boolean evaluate() {
        return evaluate;
    }

    /** The parameters on which candidate terms may act, in place of the model's own choice. */
    public Options withParameters(List<String> value) {
        Options changed = setting("--parameters");
        changed.parameters = List.copyOf(value);
        return changed;
    }

    public List<String> parameters() {
        return parameters;
    }

    /** Keys of a model file's [select] section, in place of its own, each like {@code categorical=RACE,SITE}. */
    public Options withSearch(List<String> value) {
        Options changed = value.isEmpty() ? clearing("--search") : setting("--search");
        changed.search = List.copyOf(value);
        return changed;
    }

    public List<String> search() {
        return search;
    }

    /** The same seed gives the same numbers on one build and back end, with any number of threads. */
    public Options withSeed(long value) {
        Options changed = setting("--seed");
        changed.seed = value;
        return changed;
    }

    public long seed() {
        return seed;
    }

    /** The default is all cores. */
    public Options withThreads(int value) {
        require("--threads", value, 1, MOST_THREADS);
        Options changed = setting("--threads");
        changed.threads = value;
        return changed;
    }

    public int threads() {
        return threads;
    }

    /** The default is {@link Backend#AUTO}. */
    public Options withBackend(Backend value) {
        Options changed = setting("--backend");
        changed.backend = value;
        return changed;
    }

    public Backend backend() {
        return backend;
    }

    /** The GPU to use, as CUDA numbers them; 0 by default. */
    public Options withDevice(int value) {
        require("--device", value, 0, MOST_THREADS);
        Options changed = setting("--device");
        changed.device = value;
        return changed;
    }

    public int device() {
        return device;
    }

    /** The default is {@link Kernels#AUTO}. */
    public Options withKernels(Kernels value) {
        Options changed = setting("--kernels");
        changed.kernels = value;
        return changed;
    }

    public Kernels kernels() {
        return kernels;
    }

    /** Whether the output of {@code check} has each of the model's programs as a CUDA source file. */
    public Options withEmitCuda(boolean value) {
        Options changed = value ? setting("--emit-cuda") : clearing("--emit-cuda");
        changed.emitCuda = value;
        return changed;
    }

    public boolean emitCuda() {
        return emitCuda;
    }

    /** The default is {@link Algorithm#SAEM}. */
    public Options withAlgorithm(Algorithm value) {
        Options changed = setting("--algorithm");
        changed.algorithm = value;
        return changed;
    }

    public Optional<Algorithm> algorithm() {
        return Optional.ofNullable(algorithm);
    }

    /** By default, random walks; in a linear Gaussian model, exact draws. */
    public Options withSampler(Sampler value) {
        Options changed = setting("--sampler");
        changed.sampler = value;
        return changed;
    }

    public Optional<Sampler> sampler() {
        return Optional.ofNullable(sampler);
    }

    /** The share of the subjects that an iteration moves, on average: by default 1 for mixed models, and 0.2 for blocks and templates. */
    public Options withBatch(double value) {
        require("--batch", value, 1e-4, 1);
        Options changed = setting("--batch");
        changed.batch = OptionalDouble.of(value);
        return changed;
    }

    public OptionalDouble batch() {
        return batch;
    }

    /** The size of gradient steps, where 1 is the largest that is safe. */
    public Options withStep(PowerLaw value) {
        if (!(value.start() > 0 && value.start() <= 100 && value.exponent() <= 0))
            throw new InputException(
                    "--step",
                    "its start or its exponent is out of range",
                    "Use a size above 0, and a decay of at least 0");
        Options changed = setting("--step");
        changed.step = value;
        return changed;
    }

    public Optional<PowerLaw> step() {
        return Optional.ofNullable(step);
    }

    /** The weight of new statistics in stochastic approximation. */
    public Options withSmoothing(PowerLaw value) {
        if (!(value.start() > 0 && value.start() <= 1 && value.exponent() <= 0))
            throw new InputException(
                    "--smoothing",
                    "its start or its exponent is out of range",
                    "Use a weight above 0 and up to 1, and a decay of at least 0");
        Options changed = setting("--smoothing");
        changed.smoothing = value;
        return changed;
    }

    public Optional<PowerLaw> smoothing() {
        return Optional.ofNullable(smoothing);
    }

    /** The number of sweeps whose statistics an iteration averages: the Monte Carlo batch size. */
    public Options withSweeps(PowerLaw value) {
        if (!(value.start() >= 1 && value.exponent() >= 0))
            throw new InputException(
                    "--sweeps",
                    "its start or its exponent is out of range",
                    "Use a count of at least 1, and a growth of at least 0");
        Options changed = setting("--sweeps");
        changed.sweeps = value;
        return changed;
    }

    public Optional<PowerLaw> sweeps() {
        return Optional.ofNullable(sweeps);
    }

    /** The default is {@link Averaging#NONE}. */
    public Options withAveraging(Averaging value) {
        Options changed = setting("--average");
        changed.averaging = value;
        return changed;
    }

    public Averaging averaging() {
        return averaging;
    }

    /** The default is {@link Penalty#LASSO}. */
    public Options withPenalty(Penalty value) {
        Options changed = setting("--penalty");
        changed.penalty = value;
        return changed;
    }

    public Penalty penalty() {
        return penalty;
    }

    /** The lasso's share of an elastic net; one half by default. */
    public Options withLassoShare(double value) {
        require("--lasso-share", value, 0.01, 1);
        Options changed = setting("--lasso-share");
        changed.lassoShare = value;
        return changed;
    }

    public double lassoShare() {
        return lassoShare;
    }

    /** How many draws {@code sample} keeps from each chain; 500 by default. */
    public Options withDraws(int value) {
        require("--draws", value, 1, MOST_ITERATIONS);
        Options changed = setting("--draws");
        changed.draws = value;
        return changed;
    }

    public int draws() {
        return draws;
    }

    /** Markov chains for each subject. By default, small studies get more. */
    public Options withChains(int value) {
        require("--chains", value, 1, MOST_CHAINS);
        Options changed = setting("--chains");
        changed.chains = OptionalInt.of(value);
        return changed;
    }

    public OptionalInt chains() {
        return chains;
    }

    /** Whether Newton steps follow the algorithm, as they do by default. */
    public Options withPolish(boolean value) {
        Options changed = value ? clearing("--no-polish") : setting("--no-polish");
        changed.polish = value;
        return changed;
    }

    public boolean polish() {
        return polish;
    }

    /** Makes a fit penalized, with the candidate covariates in it. */
    public Options withLambda(double value) {
        require("--lambda", value, 0, Double.MAX_VALUE);
        Options changed = setting("--lambda");
        changed.lambda = OptionalDouble.of(value);
        return changed;
    }

    public OptionalDouble lambda() {
        return lambda;
    }

    /** The weight of the number of candidates in EBIC: 1 by default, and 0 for BIC. */
    public Options withEbicGamma(double value) {
        require("--ebic-gamma", value, 0, 10);
        Options changed = setting("--ebic-gamma");
        changed.ebicGamma = value;
        return changed;
    }

    public double ebicGamma() {
        return ebicGamma;
    }

    /** Turns off EBIC's correction for small studies. */
    public Options withPlainEbic(boolean value) {
        Options changed = value ? setting("--plain-ebic") : clearing("--plain-ebic");
        changed.plainEbic = value;
        return changed;
    }

    public boolean plainEbic() {
        return plainEbic;
    }

    /** Selects so that the chance of any false term is at most this, in place of EBIC. */
    public Options withAlpha(double value) {
        require("--alpha", value, LEAST_LEVEL, MOST_LEVEL);
        Options changed = setting("--alpha");
        changed.alpha = OptionalDouble.of(value);
        return changed;
    }

    public OptionalDouble alpha() {
        return alpha;
    }

    /** Selects so that the expected share of false terms is at most this, in place of EBIC. */
    public Options withFdr(double value) {
        require("--fdr", value, LEAST_LEVEL, MOST_LEVEL);
        Options changed = setting("--fdr");
        changed.fdr = OptionalDouble.of(value);
        return changed;
    }

    public OptionalDouble fdr() {
        return fdr;
    }

    /** Whether to prepare the diagnostic report. */
    public Options withReport(boolean value) {
        Options changed = copy();
        changed.report = value;
        return changed;
    }

    public boolean report() {
        return report;
    }

    /** By default nobody listens. */
    public Options withProgress(Progress value) {
        Options changed = copy();
        changed.progress = value;
        return changed;
    }

    public Progress progress() {
        return progress;
    }

    /** Fixes the lengths of the two phases, which otherwise stop by themselves. */
    public Options withIterations(int explore, int smooth) {
        require("--iterations", explore, 0, MOST_ITERATIONS);
        require("--iterations", smooth, 0, MOST_ITERATIONS);
        Options changed = setting("--iterations");
        changed.exploreIterations = OptionalInt.of(explore);
        changed.smoothIterations = OptionalInt.of(smooth);
        return changed;
    }

    public OptionalInt exploreIterations() {
        return exploreIterations;
    }

    public OptionalInt smoothIterations() {
        return smoothIterations;
    }

    /** How many random halves of the subjects {@code select} is repeated on; none by default. */
    public Options withStability(int value) {
        require("--subsamples", value, 0, MOST_REPLICATES);
        Options changed = value > 0 ? setting("--stability") : clearing("--stability");
        changed.stability = value;
        return changed;
    }

    public int stability() {
        return stability;
    }

    /** The number of blocks of a block model; 0, the default, chooses it by ICL. */
    public Options withBlocks(int value) {
        require("--blocks", value, 0, Double.MAX_VALUE);
        Options changed = setting("--blocks");
        changed.blocks = value;
        return changed;
    }

    public int blocks() {
        return blocks;
    }

    /** Whether a graph's edges have a direction; by default that is judged from the list. */
    public Options withDirected(boolean value) {
        Options changed = setting("--directed");
        changed.directed = value;
        return changed;
    }

    public Optional<Boolean> directed() {
        return Optional.ofNullable(directed);
    }

    /** Whether a network is reached along a path of lambdas, which is reported too. */
    public Options withPath(boolean value) {
        Options changed = value ? setting("--path") : clearing("--path");
        changed.path = value;
        return changed;
    }

    public boolean path() {
        return path;
    }

    /** Whether the edges of a network may only attract. */
    public Options withNonNegative(boolean value) {
        Options changed = value ? setting("--non-negative") : clearing("--non-negative");
        changed.nonNegative = value;
        return changed;
    }

    public boolean nonNegative() {
        return nonNegative;
    }

    /** The largest size of any parameter of a network; 10 by default. */
    public Options withBound(double value) {
        require("--bound", value, 1e-3, 30);
        Options changed = setting("--bound");
        changed.bound = value;
        return changed;
    }

    public double bound() {
        return bound;
    }

    /** Whether a node of a network has one field, times its numeric state, in place of one for each state. */
    public Options withLinearFields(boolean value) {
        Options changed = value ? setting("--linear-fields") : clearing("--linear-fields");
        changed.linearFields = value;
        return changed;
    }

    public boolean linearFields() {
        return linearFields;
    }

    /** Of the images in a table; 0, the default, means that they are square. */
    public Options withImageWidth(int value) {
        require("--width", value, 0, Double.MAX_VALUE);
        Options changed = setting("--width");
        changed.imageWidth = value;
        return changed;
    }

    public int imageWidth() {
        return imageWidth;
    }

    /** The number of a template's kernels along its longer side; 0, the default, means up to 24. */
    public Options withLandmarks(int value) {
        require("--landmarks", value, 0, 64);
        Options changed = setting("--landmarks");
        changed.landmarks = value;
        return changed;
    }

    public int landmarks() {
        return landmarks;
    }

    /** Of text files that are neither UTF-8 nor marked; by default Windows-1252, with a warning. */
    public Options withEncoding(Charset value) {
        Options changed = setting("--encoding");
        changed.encoding = value;
        return changed;
    }

    public Optional<Charset> encoding() {
        return Optional.ofNullable(encoding);
    }

    /** A folder of its own in which a long fit keeps its progress, until its results are written; by default none. */
    public Options withCheckpoint(Path value) {
        Options changed = copy();
        changed.checkpoint = value;
        return changed;
    }

    public Optional<Path> checkpoint() {
        return Optional.ofNullable(checkpoint);
    }

    /** Whether to go on from the {@link #withCheckpoint checkpoint}, if there is one. */
    public Options withResume(boolean value) {
        Options changed = value ? setting("--resume") : clearing("--resume");
        changed.resume = value;
        return changed;
    }

    public boolean resume() {
        return resume;
    }

    /** Whether the report draws every subject's fit in a large study too; by default it draws the worst, and some others. */
    public Options withAllSubjects(boolean value) {
        Options changed = value ? setting("--all-subjects") : clearing("--all-subjects");
        changed.allSubjects = value;
        return changed;
    }

    public boolean allSubjects() {
        return allSubjects;
    }

    /** A column by which the report splits its predictive checks, and within whose values a bootstrap resamples; by default none. */
    public Options withStratify(String value) {
        Options changed = setting("--stratify");
        changed.stratify = value;
        return changed;
    }

    public Optional<String> stratify() {
        return Optional.ofNullable(stratify);
    }

    /** The Spark master that runs replicates, subsamples and scans of variants, given the optional module; by default they run here. */
    public Options withSpark(String value) {
        Options changed = setting("--spark");
        changed.spark = value;
        return changed;
    }

    public Optional<String> spark() {
        return Optional.ofNullable(spark);
    }

    /** Of a bootstrap or a simulation study, 200 by default; of a simulation, 1. */
    public Options withReplicates(int value) {
        require("--replicates", value, 1, MOST_REPLICATES);
        Options changed = setting("--replicates");
        changed.replicates = OptionalInt.of(value);
        return changed;
    }

    public OptionalInt replicates() {
        return replicates;
    }

    /** The seconds after which {@code verify} gives up on a run; 300 by default. */
    public Options withTimeLimit(double seconds) {
        require("--time-limit", seconds, 1e-3, Double.MAX_VALUE);
        Options changed = setting("--time-limit");
        changed.timeLimit = OptionalDouble.of(seconds);
        return changed;
    }

    public OptionalDouble timeLimit() {
        return timeLimit;
    }

    /** Says where {@link Output#write} is to put the results, so that a file in their way is refused before the work, and not after it. */
    public Options withOutputFolder(Path value) {
        Options changed = copy();
        changed.outputFolder = value;
        return changed;
    }

    public Optional<Path> outputFolder() {
        return Optional.ofNullable(outputFolder);
    }
}
