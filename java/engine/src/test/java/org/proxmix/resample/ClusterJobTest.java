package org.proxmix.resample;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.Fixtures;
import org.proxmix.api.Backend;
import org.proxmix.api.Columns;
import org.proxmix.api.Kernels;
import org.proxmix.api.Options;
import org.proxmix.infer.Outcome;
import org.proxmix.run.Inputs;
import org.proxmix.run.ModelSource;
import org.proxmix.run.Provenance;
import org.proxmix.study.Study;

class ClusterJobTest {
    @TempDir
    Path folder;

    @Test
    void aModelAndDataInMemoryReachAnotherMachine() throws IOException, ClassNotFoundException {
        ModelSource model =
                new ModelSource.OfText(Fixtures.model("", "y = { init = 2, effects = ['X'] }", "error = 'constant'"));
        SplittableRandom random = new SplittableRandom(1);
        Columns data = Columns.builder()
                .add("ID", IntStream.range(0, 60).map(row -> row / 3).toArray())
                .add("TIME", IntStream.range(0, 60).toArray())
                .add(
                        "DV",
                        IntStream.range(0, 60)
                                .mapToDouble(row -> 2 + row / 3 % 5 + random.nextDouble())
                                .toArray())
                .build();
        Path covariates = Fixtures.write(
                folder,
                "x.csv",
                "ID,X\n"
                        + IntStream.range(0, 20)
                                .mapToObj(id -> id + "," + id % 3 + "\n")
                                .collect(Collectors.joining()));
        Options options = Options.defaults()
                .withData(data)
                .withCovariates(covariates)
                .withBackend(Backend.JAVA)
                .withKernels(Kernels.COMPILED);
        Study study = Inputs.read(model, options, Study.Purpose.FIT, new Provenance(options));
        Replicates replicates =
                new Replicates(Replicates.Kind.BOOTSTRAP, study, List.of(), new Provenance(options), study.start());
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(new ClusterJob(replicates, model));
        }
        ClusterJob sent =
                (ClusterJob) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        Outcome here = replicates.run(0);
        assertTrue(here.succeeded(), here.failure());
        Outcome there = sent.run(0);
        assertEquals(here, there.with(List.of()));
        assertTrue(
                there.warnings().toString().contains("--kernels has no effect"),
                there.warnings().toString());
    }
}
