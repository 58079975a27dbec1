package org.proxmix.cli;

import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;

/** The commands, each a call to {@link Proxmix}. */
enum Command {
    FIT("Fit a model by maximum likelihood."),
    SELECT("Select among the candidate covariates, and fit the chosen model."),
    CHECK("Say how the model and the data were read, and fit nothing."),
    PREDICT("Predict at the initial values, or at those of --from."),
    SIMULATE("Simulate new observations on the same design."),
    SAMPLE("Draw each subject's parameters given its data, at the initial values or those of --from."),
    BOOTSTRAP("Fit a model, and refit it on resampled subjects."),
    SSE("Simulate studies from the model and fit each, to measure bias and coverage."),
    COMPARE("Compare stored fits to the same data: likelihoods, AIC, BIC, and tests against the first."),
    BLOCKS("Fit a stochastic block model to an edge list."),
    NETWORK("Fit a sparse Potts network to categorical samples or a FASTA alignment."),
    TEMPLATE("Fit a deformable template to a folder of images, or a table with one on each row."),
    BACKENDS("Say which back ends load here, and why the others do not.");

    final String description;

    Command(String description) {
        this.description = description;
    }

    String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    boolean takesModel() {
        return compareTo(SSE) <= 0;
    }

    Set<Flag> flags() {
        Set<Flag> flags = EnumSet.range(
                Flag.HELP,
                this == BACKENDS || this == COMPARE ? Flag.VERSION : takesModel() ? Flag.DEVICE : Flag.ENCODING);
        flags.addAll(
                switch (this) {
                    case FIT -> EnumSet.range(Flag.ALGORITHM, Flag.EVALUATE);
                    case SELECT ->
                        both(
                                EnumSet.range(Flag.ALGORITHM, Flag.LIKELIHOOD),
                                EnumSet.range(Flag.EBIC_GAMMA, Flag.SPARK));
                    case CHECK -> Set.of(Flag.LIKELIHOOD, Flag.EMIT_CUDA);
                    case PREDICT, BACKENDS -> Set.<Flag>of();
                    case COMPARE -> Set.of(Flag.COMPARISON);
                    case SIMULATE -> Set.of(Flag.STUDIES);
                    case SAMPLE -> Set.of(Flag.SAMPLER, Flag.CHAINS, Flag.DRAWS);
                    case BOOTSTRAP -> both(SSE.flags(), Set.of(Flag.STRATIFY));
                    case SSE ->
                        both(
                                EnumSet.range(Flag.ALGORITHM, Flag.CHAINS),
                                Set.of(Flag.LIKELIHOOD, Flag.SPARK, Flag.REPLICATES));
                    case BLOCKS ->
                        both(EnumSet.range(Flag.ALGORITHM, Flag.AVERAGE), EnumSet.range(Flag.BLOCKS, Flag.UNDIRECTED));
                    case NETWORK ->
                        both(
                                EnumSet.range(Flag.ALGORITHM, Flag.NO_POLISH),
                                EnumSet.range(Flag.NETWORK_LAMBDA, Flag.LINEAR_FIELDS));
                    case TEMPLATE ->
                        both(EnumSet.range(Flag.ALGORITHM, Flag.AVERAGE), Set.of(Flag.WIDTH, Flag.LANDMARKS));
                });
        return flags;
    }

    private static Set<Flag> both(Set<Flag> some, Set<Flag> more) {
        some.addAll(more);
        return some;
    }

    Output run(Path input, Options options) {
        return switch (this) {
            case FIT -> Proxmix.fit(input, options);
            case SELECT -> Proxmix.select(input, options);
            case CHECK -> Proxmix.check(input, options);
            case PREDICT -> Proxmix.predict(input, options);
            case SIMULATE -> Proxmix.simulate(input, options);
            case SAMPLE -> Proxmix.sample(input, options);
            case BOOTSTRAP -> Proxmix.bootstrap(input, options);
            case SSE -> Proxmix.sse(input, options);
            case BLOCKS -> Proxmix.blocks(input, options);
            case NETWORK -> Proxmix.network(input, options);
            case TEMPLATE -> Proxmix.template(input, options);
            case BACKENDS, COMPARE -> throw new IllegalStateException("it has no single input");
        };
    }
}
