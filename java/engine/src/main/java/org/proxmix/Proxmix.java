package org.proxmix;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.proxmix.api.Backend;
import org.proxmix.api.Fit;
import org.proxmix.api.ModelText;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.command.BootstrapCommand;
import org.proxmix.command.CheckCommand;
import org.proxmix.command.CompareCommand;
import org.proxmix.command.FitCommand;
import org.proxmix.command.PredictCommand;
import org.proxmix.command.SampleCommand;
import org.proxmix.command.SelectCommand;
import org.proxmix.command.SimulateCommand;
import org.proxmix.command.SseCommand;
import org.proxmix.command.VerifyCommand;
import org.proxmix.family.blocks.Blocks;
import org.proxmix.family.network.Networks;
import org.proxmix.family.template.Templates;
import org.proxmix.run.Engines;
import org.proxmix.run.ModelSource;
import org.proxmix.run.Provenance;

/**
 * Every analysis that the command line does. Calls share no state, so they may run at the same time. Unusable input throws
 * {@link org.proxmix.api.InputException}; nothing is written until {@link Output#write} is called.
 */
public final class Proxmix {
    private Proxmix() {}

    /** Fits by maximum likelihood, or with one penalty if the options give a lambda. */
    public static Fit fit(Path modelFile, Options options) {
        return FitCommand.run(new ModelSource.OfFile(modelFile), options);
    }

    /** The same, for a model in memory. */
    public static Fit fit(ModelText model, Options options) {
        return FitCommand.run(new ModelSource.OfText(model.text()), options);
    }

    /** Selects among the candidate covariates, and fits the chosen model. */
    public static Fit select(Path modelFile, Options options) {
        return SelectCommand.run(new ModelSource.OfFile(modelFile), options);
    }

    /** The same, for a model in memory. */
    public static Fit select(ModelText model, Options options) {
        return SelectCommand.run(new ModelSource.OfText(model.text()), options);
    }

    /** Fits, and refits on resampled subjects. The estimates' intervals are percentiles of the table {@code replicates.csv}. */
    public static Fit bootstrap(Path modelFile, Options options) {
        return BootstrapCommand.run(new ModelSource.OfFile(modelFile), options);
    }

    /** The same, for a model in memory. */
    public static Fit bootstrap(ModelText model, Options options) {
        return BootstrapCommand.run(new ModelSource.OfText(model.text()), options);
    }

    /** Simulates studies from the model and fits each, to measure bias, precision and coverage. */
    public static Output sse(Path modelFile, Options options) {
        return SseCommand.run(new ModelSource.OfFile(modelFile), options);
    }

    /** The same, for a model in memory. */
    public static Output sse(ModelText model, Options options) {
        return SseCommand.run(new ModelSource.OfText(model.text()), options);
    }

    /** Says how the model and the data were read, and fits nothing. */
    public static Output check(Path modelFile, Options options) {
        return CheckCommand.run(new ModelSource.OfFile(modelFile), options);
    }

    /** The same, for a model in memory. */
    public static Output check(ModelText model, Options options) {
        return CheckCommand.run(new ModelSource.OfText(model.text()), options);
    }

    /** Predicts each row with EVID 0, with the random effects at zero, as the table {@code predictions.csv}. */
    public static Output predict(Path modelFile, Options options) {
        return PredictCommand.run(new ModelSource.OfFile(modelFile), options);
    }

    /** The same, for a model in memory. */
    public static Output predict(ModelText model, Options options) {
        return PredictCommand.run(new ModelSource.OfText(model.text()), options);
    }

    /** Draws new subjects and observations on the same design, as the table {@code data.csv}. */
    public static Output simulate(Path modelFile, Options options) {
        return SimulateCommand.run(new ModelSource.OfFile(modelFile), options);
    }

    /** The same, for a model in memory. */
    public static Output simulate(ModelText model, Options options) {
        return SimulateCommand.run(new ModelSource.OfText(model.text()), options);
    }

    /** Draws each subject's parameters given its data, as the table {@code draws.csv}. */
    public static Output sample(Path modelFile, Options options) {
        return SampleCommand.run(new ModelSource.OfFile(modelFile), options);
    }

    /** The same, for a model in memory. */
    public static Output sample(ModelText model, Options options) {
        return SampleCommand.run(new ModelSource.OfText(model.text()), options);
    }

    /** Compares stored fits to the same data, in the table {@code comparison.csv}. Each is a folder of results or its {@code result.json}. */
    public static Output compare(List<Path> runs) {
        return CompareCommand.run(runs);
    }

    /** Evaluates the NONMEM runs under a folder at NONMEM's estimates, and compares, in the table {@code verification.csv}. */
    public static Output verify(Path folder, Options options) {
        return VerifyCommand.run(folder, options);
    }

    /** Fits a stochastic block model to a table of edges. */
    public static Output blocks(Path edges, Options options) {
        return Blocks.fit(edges, options);
    }

    /** Fits a sparse Potts network to a table of categorical samples, or a FASTA alignment. */
    public static Output network(Path samples, Options options) {
        return Networks.fit(samples, options);
    }

    /** Fits a deformable template to a folder of images, or a table with one on each row. */
    public static Output template(Path images, Options options) {
        return Templates.fit(images, options);
    }

    /** For each back end, a line that starts with "available" or "unavailable", and gives the details. */
    public static Map<Backend, String> backends() {
        return Engines.describe();
    }

    public static String version() {
        return Provenance.version();
    }
}
