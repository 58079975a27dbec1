package org.proxmix;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Backend;
import org.proxmix.api.Options;
import org.proxmix.data.Covariates;
import org.proxmix.data.InputFiles;
import org.proxmix.data.Limits;
import org.proxmix.infer.Outcome;
import org.proxmix.language.ModelFile;
import org.proxmix.model.Candidates;
import org.proxmix.model.Study;
import org.proxmix.report.Provenance;
import org.proxmix.report.Settings;
import org.proxmix.resample.Cluster;

/** All that another machine needs to run replicates: the input files, the settings and the starting values. */
final class Order implements Cluster.Work {
    private static final long serialVersionUID = 1;

    private final Replicates.Kind kind;
    private final Backend backend;
    private final HashMap<String, String> settings;

    /** The model, the data and any covariates, with their files' names. */
    private final String[] names;

    private final byte[][] contents;
    private final String[] selected;
    private final double[] values;
    private transient @Nullable Replicates unpacked;

    Order(Replicates replicates) {
        kind = replicates.kind;
        Options options = replicates.options;
        backend = options.backend();
        settings = new HashMap<>(Settings.of(options));
        ModelFile model = replicates.study.model();
        List<Path> files = new ArrayList<>(List.of(
                model.path(),
                Objects.requireNonNull(options.data().orElse(model.data().file()))));
        options.covariates()
                .or(() -> Optional.ofNullable(model.data().covariates()))
                .ifPresent(file -> files.addAll(Covariates.files(file)));
        names = files.stream().map(file -> String.valueOf(file.getFileName())).toArray(String[]::new);
        contents = files.stream().map(Order::bytes).toArray(byte[][]::new);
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
        try {
            for (int i = 0; i < names.length; i++) {
                String ending = names[i].replaceFirst("(?is).*?((\\.[a-z0-9]+)?(\\.b?gz)?)$", "$1");
                files.add(Files.write(
                        folder.resolve(List.of("model", "data", "covariates").get(Math.min(i, 2)) + ending),
                        contents[i]));
            }
            Options options = Settings.restore(settings).withBackend(backend).withData(files.get(1));
            if (files.size() > 2) options = options.withCovariates(files.get(2));
            Study study = Inputs.read(
                    files.get(0),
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
