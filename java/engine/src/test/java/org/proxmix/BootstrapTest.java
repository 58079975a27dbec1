package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertRefused;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Averaging;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.Penalty;
import org.proxmix.api.PowerLaw;
import org.proxmix.api.Sampler;
import org.proxmix.math.Matrices;
import org.proxmix.run.Settings;

class BootstrapTest {
    private static final Options OPTIONS = Options.defaults().withReport(false);

    @TempDir
    Path folder;

    private final double[] means = new double[50];

    /** Two samples of each subject; only subject 0 is in group 1. */
    private Path study(String effects) {
        SplittableRandom random = new SplittableRandom(1);
        StringBuilder data = new StringBuilder("ID,TIME,DV,GROUP\n");
        for (int id = 0; id < means.length; id++) {
            means[id] = random.nextGaussian(5, 1);
            double half = 0.2 * random.nextGaussian();
            for (int row = 0; row < 2; row++)
                data.append(id + "," + row + "," + (means[id] + (2 * row - 1) * half) + "," + (id == 0 ? 1 : 0) + "\n");
        }
        return Fixtures.study(
                folder,
                Fixtures.model(
                        "y = a",
                        "a = { init = 3, distribution = 'normal', effects = [" + effects + "] }",
                        "error = 'constant'"),
                data);
    }

    /** The estimate is the mean of the subjects' means. With 200 replicates its spread has an error of 5%, and a percentile one of 0.2 SE. */
    @Test
    void theBootstrapOfAMeanHasItsKnownSpread() {
        Fit fit = Proxmix.bootstrap(study(""), OPTIONS);
        double error = Matrices.spread(means) / Math.sqrt(means.length);
        assertEquals(error, Matrices.spread(Fixtures.column(fit, "replicates.csv", "a")), 0.2 * error);
        assertEquals(
                Matrices.mean(means) - 1.96 * error,
                fit.estimates().get("a").lower().orElseThrow(),
                0.8 * error);
        assertEquals(
                Matrices.mean(means) + 1.96 * error,
                fit.estimates().get("a").upper().orElseThrow(),
                0.8 * error);
    }

    @Test
    void failuresAreShownAndStrataPreventThese() {
        Path model = study("'GROUP'");
        Fit plain = Proxmix.bootstrap(model, OPTIONS.withReplicates(20));
        List<List<Object>> failed = plain.table("replicates.csv").stream()
                .skip(1)
                .filter(row -> !row.get(5).equals(""))
                .toList();
        assertTrue(failed.size() > 1 && failed.stream().allMatch(row -> ((Double) row.get(1)).isNaN()));
        assertTrue(plain.warnings().get(0).startsWith(failed.size() + " of 20 replicates failed"));
        assertTrue(Proxmix.bootstrap(model, OPTIONS.withReplicates(20).withStratify("GROUP"))
                .toJson()
                .contains("\"failed\": 0"));
        assertRefused(() -> Proxmix.bootstrap(model, OPTIONS.withStratify("TIME")), "2 values for ID");
        assertRefused(() -> Proxmix.bootstrap(model, OPTIONS.withSpark("local")), "not installed");
    }

    @Test
    void anInterruptedBootstrapRunsOnlyWhatIsLeft() {
        Path model = study("");
        Options options = OPTIONS.withReplicates(12).withThreads(1).withCheckpoint(folder.resolve("checkpoint"));
        assertThrows(
                IllegalStateException.class,
                () -> Proxmix.bootstrap(model, options.withProgress((stage, done, total) -> {
                    if (stage.equals("Replicates") && done == 7) throw new IllegalStateException();
                })));
        List<Integer> steps = new ArrayList<>();
        Fit resumed = Proxmix.bootstrap(
                model,
                options.withResume(true)
                        .withProgress((stage, done, total) -> steps.add(stage.equals("Replicates") ? done : 0)));
        assertEquals(
                List.of(8, 9, 10, 11, 12),
                steps.stream().filter(done -> done > 0).toList());
        assertEquals(
                Proxmix.bootstrap(model, OPTIONS.withReplicates(12)).table("replicates.csv"),
                resumed.table("replicates.csv"));
    }

    @Test
    void aSimulationStudyRecoversTheInitialValues() {
        double[] estimates = Fixtures.column(Proxmix.sse(study(""), OPTIONS.withReplicates(30)), "replicates.csv", "a");
        assertEquals(3, Matrices.mean(estimates), 4 * 3.2 / Math.sqrt(50 * 30));
        assertEquals(3.1 / Math.sqrt(50), Matrices.spread(estimates), 0.23);
    }

    @Test
    void everySettingSurvivesTheTripToACluster() {
        Options options = OPTIONS.withSeed(-7)
                .withAlgorithm(Algorithm.SAPG)
                .withSampler(Sampler.MALA)
                .withBatch(0.3)
                .withStep(new PowerLaw(0.5, -0.8))
                .withSmoothing(new PowerLaw(0.4, -0.2))
                .withSweeps(new PowerLaw(2, 0.1))
                .withChains(3)
                .withLambda(1e-5)
                .withIterations(4, 5)
                .withPolish(false)
                .withPenalty(Penalty.GROUP)
                .withLassoShare(0.2)
                .withEbicGamma(0.5)
                .withPlainEbic(true)
                .withAveraging(Averaging.UNIFORM)
                .withStratify("a,b")
                .withEncoding(StandardCharsets.ISO_8859_1);
        assertEquals(Settings.of(options), Settings.of(Settings.restore(Settings.of(options))));
    }
}
