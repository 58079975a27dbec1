package org.proxmix.cli;

import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The commands, each with what it reads and its flags. */
enum Command {
    INIT(
            "DATA",
            "Write a first model for a data file, with initial values from the data.",
            Set.of(Flag.MODEL_FILE, Flag.COLUMNS, Flag.KEEP, Flag.ENCODING, Flag.QUIET)),
    CHECK(
            "MODEL",
            "Say how the model and the data were read, and fit nothing.",
            Flags.MODEL.and(Flag.LIKELIHOOD, Flag.EVALUATE, Flag.SEARCH, Flag.EMIT_CUDA)),
    FIT(
            "MODEL",
            "Fit a model by maximum likelihood.",
            Flags.REPORTED.and(
                    Flag.PENALTY, Flag.LASSO_SHARE, Flag.LAMBDA, Flag.SEARCH, Flag.EVALUATE, Flag.NO_POLISH)),
    SELECT(
            "MODEL",
            "Select among the candidate covariates, and fit the chosen model.",
            Flags.REPORTED.and(
                    Flag.PENALTY,
                    Flag.LASSO_SHARE,
                    Flag.NO_POLISH,
                    Flag.EBIC_GAMMA,
                    Flag.PLAIN_EBIC,
                    Flag.ALPHA,
                    Flag.FDR,
                    Flag.STABILITY,
                    Flag.SUBSAMPLES,
                    Flag.PARAMETERS,
                    Flag.SEARCH,
                    Flag.SPARK)),
    PREDICT("MODEL", "Predict at the initial values, or at those of --from.", Flags.MODEL.and()),
    SIMULATE("MODEL", "Simulate new observations on the same design.", Flags.MODEL.and(Flag.STUDIES)),
    SAMPLE(
            "MODEL",
            "Draw each subject's parameters given its data, at the initial values or those of --from.",
            Flags.MODEL.and(Flag.SAMPLER, Flag.CHAINS, Flag.DRAWS)),
    BOOTSTRAP(
            "MODEL",
            "Fit a model, and refit it on resampled subjects.",
            Flags.REPORTED.and(Flag.SPARK, Flag.REPLICATES)),
    SSE(
            "MODEL",
            "Simulate studies from the model and fit each, to measure bias and coverage.",
            Flags.ESTIMATED.and(Flag.SPARK, Flag.REPLICATES)),
    COMPARE(
            "RUN...",
            "Compare stored fits to the same data: likelihoods, AIC, BIC, and tests against the first.",
            Set.of(Flag.COMPARISON)),
    VERIFY(
            "FOLDER",
            "Evaluate the NONMEM runs under a folder at their estimates, and compare with NONMEM's results.",
            Set.of(
                    Flag.OUT,
                    Flag.SEED,
                    Flag.THREADS,
                    Flag.NO_REPORT,
                    Flag.QUIET,
                    Flag.BACKEND,
                    Flag.KERNELS,
                    Flag.DEVICE,
                    Flag.ENCODING,
                    Flag.TIME_LIMIT)),
    BLOCKS(
            "FILE",
            "Fit a stochastic block model to an edge list.",
            Flags.FAMILY.and(Flag.BLOCKS, Flag.DIRECTED, Flag.UNDIRECTED)),
    NETWORK(
            "FILE",
            "Fit a sparse Potts network to categorical samples or a FASTA alignment.",
            Flags.FAMILY.and(
                    Flag.SAMPLER,
                    Flag.CHAINS,
                    Flag.NO_POLISH,
                    Flag.NETWORK_LAMBDA,
                    Flag.NETWORK_GAMMA,
                    Flag.PATH,
                    Flag.NON_NEGATIVE,
                    Flag.BOUND,
                    Flag.LINEAR_FIELDS)),
    TEMPLATE(
            "FILE",
            "Fit a deformable template to a folder of images, or a table with one on each row.",
            Flags.FAMILY.and(Flag.WIDTH, Flag.LANDMARKS)),
    BACKENDS("", "Say which back ends load here, and why the others do not.", Set.of());

    /** Flags that several commands share. */
    private record Flags(Set<Flag> members) {
        static final Flags RUN = new Flags(Set.of(
                Flag.OUT,
                Flag.SEED,
                Flag.THREADS,
                Flag.NO_REPORT,
                Flag.QUIET,
                Flag.BACKEND,
                Flag.RESUME,
                Flag.ENCODING));
        static final Flags MODEL = new Flags(RUN.and(Flag.DATA, Flag.COVARIATES, Flag.FROM, Flag.KERNELS, Flag.DEVICE));
        static final Flags FAMILY = new Flags(RUN.and(
                Flag.ALGORITHM, Flag.ITERATIONS, Flag.BATCH, Flag.STEP, Flag.SMOOTHING, Flag.SWEEPS, Flag.AVERAGE));
        static final Flags ESTIMATED = new Flags(
                MODEL.and(FAMILY.and(Flag.SAMPLER, Flag.CHAINS, Flag.LIKELIHOOD).toArray(Flag[]::new)));
        static final Flags REPORTED = new Flags(ESTIMATED.and(Flag.STRATIFY, Flag.ALL_SUBJECTS));

        Set<Flag> and(Flag... more) {
            Set<Flag> all = EnumSet.copyOf(members);
            all.addAll(List.of(more));
            return all;
        }
    }

    /** What the help calls the files that it reads. */
    final String operands;

    final String description;

    @SuppressWarnings("ImmutableEnumChecker")
    private final Set<Flag> flags = EnumSet.of(Flag.HELP, Flag.VERSION);

    Command(String operands, String description, Set<Flag> own) {
        this.operands = operands;
        this.description = description;
        flags.addAll(own);
    }

    String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    Set<Flag> flags() {
        return Collections.unmodifiableSet(flags);
    }
}
