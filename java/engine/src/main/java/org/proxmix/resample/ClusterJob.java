package org.proxmix.resample;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Backend;
import org.proxmix.api.Columns;
import org.proxmix.api.Options;
import org.proxmix.candidate.Candidates;
import org.proxmix.data.genotype.CovariateSource;
import org.proxmix.infer.Outcome;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Limits;
import org.proxmix.run.Inputs;
import org.proxmix.run.ModelSource;
import org.proxmix.run.Provenance;
import org.proxmix.run.Settings;
import org.proxmix.study.Study;

/** All that another machine needs to run replicates: the inputs, the settings and the starting values. */
final class ClusterJob implements Cluster.Work {
    private static final long serialVersionUID = 1;

    private final Replicates.Kind kind;
    private final Backend backend;
    private final HashMap<String, String> settings;

    private final String model;
    private final @Nullable Columns dataColumns;
    private final @Nullable Columns covariateColumns;

    /** The files of the data and of any covariates, for those that are not in memory. */
    private final String[] names;

    private final byte[][] contents;
    private final String[] selected;
    private final double[] values;
    private transient @Nullable Replicates unpacked;

    ClusterJob(Replicates replicates, ModelSource source) {
        kind = replicates.kind;
        Options options = replicates.options;
        backend = options.backend();
        settings = new HashMap<>(Settings.of(options));
        model = source.text(options);
        dataColumns = options.dataColumns().orElse(null);
        covariateColumns = options.covariateColumns().orElse(null);
        List<Path> files = new ArrayList<>();
        Optional.ofNullable(Inputs.dataFile(replicates.study.analysis(), options))
                .ifPresent(files::add);
        Optional.ofNullable(Inputs.covariatesFile(replicates.study.analysis(), options))
                .ifPresent(file -> files.addAll(CovariateSource.files(file)));

        names = files.stream().map(file -> String.valueOf(file.getFileName())).toArray(String[]::new);
        contents = files.stream().map(ClusterJob::bytes).toArray(byte[][]::new);
        selected = replicates.selected().toArray(String[]::new);
        values = replicates.theta.values();
    }

    private static byte[] bytes(Path file) {
        try {
            Limits.require(file.toString(), Files.size(file), Integer.MAX_VALUE - 8, "bytes to send to a cluster");
            return Files.readAllBytes(file);
        } catch (IOException cause) {
            throw InputFiles.unreadable(file, cause);
        }
    }

    @Override
    public Outcome run(int number) {
        return replicates().run(number);
    }

    private synchronized Replicates replicates() {
        try {
            if (unpacked == null) unpacked = unpack(Files.createTempDirectory("proxmix"));
            return unpacked;
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }

    /** Only the names' endings are kept, since they give a genotype file's format. */
    private Replicates unpack(Path folder) throws IOException {
        List<Path> files = new ArrayList<>();
        int firstCovariates = dataColumns == null ? 1 : 0;
        try {
            for (int i = 0; i < names.length; i++) {
                String ending = names[i].replaceFirst("(?is).*?((\\.[a-z0-9]+)?(\\.b?gz)?)$", "$1");
                files.add(Files.write(
                        folder.resolve((i < firstCovariates ? "data" : "covariates") + ending), contents[i]));
            }
            Options options = Settings.restore(settings).withBackend(backend);
            options = dataColumns == null ? options.withData(files.get(0)) : options.withData(dataColumns);
            if (covariateColumns != null) options = options.withCovariates(covariateColumns);
            if (files.size() > firstCovariates) options = options.withCovariates(files.get(firstCovariates));
            Study study = Inputs.read(
                    new ModelSource.OfText(model),
                    options,
                    kind == Replicates.Kind.SIMULATION ? Study.Purpose.SIMULATE : Study.Purpose.FIT,
                    new Provenance(options));
            return new Replicates(
                    kind,
                    study,
                    options,
                    study.start()
                            .withTerms(Candidates.named(study, List.of(selected)))
                            .with(values));
        } finally {
            for (Path file : files) Files.delete(file);
            Files.delete(folder);
        }
    }
}
