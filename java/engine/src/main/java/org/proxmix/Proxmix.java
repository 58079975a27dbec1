package org.proxmix;

import java.nio.file.Path;
import java.util.Map;
import org.proxmix.api.Backend;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.blocks.Blocks;
import org.proxmix.model.Study;
import org.proxmix.network.Networks;
import org.proxmix.report.Provenance;
import org.proxmix.template.Templates;

/**
 * Everything that the command line does. Calls share no state, so they may run at the same time. Unusable input throws
 * {@link org.proxmix.api.InputException}; nothing is written until {@link Output#write} is called.
 */
public final class Proxmix {
    private Proxmix() {}

    /** Fits by maximum likelihood, or with one penalty if the options give a lambda. */
    public static Fit fit(Path modelFile, Options options) {
        return new Job(modelFile, options, Study.Purpose.FIT).estimate("fit");
    }

    /** Selects among the candidate covariates, and fits the chosen model. */
    public static Fit select(Path modelFile, Options options) {
        return new Job(modelFile, options, Study.Purpose.FIT).estimate("select");
    }

    /** Fits, and refits on resampled subjects. The estimates' intervals are percentiles of the table {@code replicates.csv}. */
    public static Fit bootstrap(Path modelFile, Options options) {
        return new Job(modelFile, options, Study.Purpose.FIT).estimate("bootstrap");
    }

    /** Simulates studies from the model and fits each, to measure bias, precision and coverage. */
    public static Output sse(Path modelFile, Options options) {
        return new Job(modelFile, options, Study.Purpose.SIMULATE).simulateAndFit();
    }

    /** Says how the model and the data were read, and fits nothing. */
    public static Output check(Path modelFile, Options options) {
        return new Job(modelFile, options, Study.Purpose.FIT).check();
    }

    /** Predicts each row with EVID 0, with the random effects at zero, as the table {@code predictions.csv}. */
    public static Output predict(Path modelFile, Options options) {
        return new Job(modelFile, options, Study.Purpose.PREDICT).predict();
    }

    /** Draws new subjects and observations on the same design, as the table {@code data.csv}. */
    public static Output simulate(Path modelFile, Options options) {
        return new Job(modelFile, options, Study.Purpose.SIMULATE).simulate();
    }

    /** Draws each subject's parameters given its data, as the table {@code draws.csv}. */
    public static Output sample(Path modelFile, Options options) {
        return new Job(modelFile, options, Study.Purpose.FIT).sample();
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
