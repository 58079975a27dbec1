package org.proxmix.resample;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Backend;
import org.proxmix.api.Columns;
import org.proxmix.api.InputException;
import org.proxmix.api.Kernels;
import org.proxmix.api.Options;
import org.proxmix.candidate.Additions;
import org.proxmix.compute.Cluster;
import org.proxmix.data.genotype.CovariateSource;
import org.proxmix.data.table.Codebook;
import org.proxmix.infer.Outcome;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Limits;
import org.proxmix.nonmem.Translation;
import org.proxmix.run.Inputs;
import org.proxmix.run.ModelSource;
import org.proxmix.run.Provenance;
import org.proxmix.run.Settings;
import org.proxmix.study.Study;

/** All that another machine needs to run replicates: the inputs, the settings and the starting values. */
final class ClusterJob implements Cluster.Work<Integer, Outcome> {
    private static final long serialVersionUID = 1;

    private final Replicates.Kind kind;
    private final Backend backend;
    private final Kernels kernels;
    private final int device;
    private final HashMap<String, String> settings;

    private final String model;
    /** The values that a control stream was read with. */
    private final HashMap<String, Double> starts;

    private final Codebook codebook;
    private final @Nullable Columns dataColumns;
    private final @Nullable Columns covariateColumns;

    /** The files of the data and of any covariates, for those that are not in memory. */
    private final String[] names;

    /** For each, the number of the covariates file that it is part of; -1 for the data. */
    private final int[] owners;

    private final Additions[] additions;

    private final byte[][] contents;
    private final String[] selected;
    private final double[] values;
    private transient @Nullable Replicates unpacked;

    ClusterJob(Replicates replicates, ModelSource source) {
        kind = replicates.kind;
        Options options = replicates.options;
        backend = options.backend();
        kernels = options.kernels();
        device = options.device();
        settings = new HashMap<>(Settings.of(options));
        model = source.text(options);
        codebook = replicates.study.analysis().data().codebook();
        starts = new HashMap<>();
        if (replicates.study.analysis().stream() instanceof Translation stream) {
            starts.putAll(stream.parameters.values());
            if (!stream.stream.scaled.isEmpty())
                settings.putIfAbsent("parameters", String.join(",", stream.stream.scaled));
            if (stream.stream.simulation != null && kind != Replicates.Kind.SIMULATION)
                throw new InputException(
                        "--spark",
                        "the observations were simulated here, and a cluster would read the file's",
                        "Run simulate, and remove $SIMULATION");
        }
        dataColumns = options.dataColumns().orElse(null);
        covariateColumns = options.covariateColumns().orElse(null);
        List<Path> files = new ArrayList<>();
        Optional.ofNullable(Inputs.dataFile(replicates.study.analysis(), options))
                .ifPresent(files::add);
        List<Integer> numbers = new ArrayList<>(Collections.nCopies(files.size(), -1));
        List<Path> covariates = Inputs.covariateFiles(replicates.study.analysis(), options);
        for (int number = 0; number < covariates.size(); number++) {
            files.addAll(CovariateSource.files(covariates.get(number)));
            numbers.addAll(Collections.nCopies(files.size() - numbers.size(), number));
        }
        owners = numbers.stream().mapToInt(number -> number).toArray();
        additions = replicates.additions.toArray(Additions[]::new);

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
    public Outcome run(Integer number) {
        return replicates().runRemotely(number);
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
        List<Path> covariates = new ArrayList<>();
        try {
            for (int i = 0; i < names.length; i++) {
                String ending = names[i].replaceFirst("(?is).*?((\\.[a-z0-9]+)?(\\.b?gz)?)$", "$1");
                files.add(Files.write(folder.resolve("input" + owners[i] + ending), contents[i]));
                if (owners[i] == covariates.size()) covariates.add(files.get(i));
            }
            Options options = Settings.restore(settings)
                    .withBackend(backend)
                    .withKernels(kernels)
                    .withDevice(device);
            options = dataColumns == null ? options.withData(files.get(0)) : options.withData(dataColumns);
            options = covariateColumns == null
                    ? options.withCovariateFiles(covariates)
                    : options.withCovariates(covariateColumns);

            Study study = Replicates.apply(
                    List.of(additions),
                    Inputs.read(
                            new ModelSource.OfText(model),
                            starts,
                            codebook,
                            options,
                            kind == Replicates.Kind.SIMULATION ? Study.Purpose.SIMULATE : Study.Purpose.FIT,
                            new Provenance(options)));
            return new Replicates(
                    kind,
                    study,
                    List.of(additions),
                    new Provenance(options),
                    study.start()
                            .withTerms(Additions.named(study, List.of(selected)))
                            .with(values));
        } finally {
            for (Path file : files) Files.delete(file);
            Files.delete(folder);
        }
    }
}
