package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.api.Backend;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.Progress;

/** Covariates that change within subjects, and that show only beside other terms. */
class VaryingSelectionTest {
    private static final int SUBJECTS = 60;
    private static final int ROWS = 4;
    private static final Options OPTIONS = Options.defaults().withReport(false);

    @TempDir
    Path folder;

    /**
     * B is A times the given overlap, plus a part of its own. Both are centred within subjects, and that part is orthogonal to A, so
     * least squares gives the maximum-likelihood effects. C is noise.
     */
    private void assertBothAreFound(double overlap, double onA, double onB, Options options) {
        SplittableRandom random = new SplittableRandom(2);
        StringBuilder data = new StringBuilder("ID,TIME,DV,A,B,C\n");
        double[][] terms = new double[SUBJECTS * ROWS][];
        double[] values = new double[terms.length];
        for (int id = 0; id < SUBJECTS; id++) {
            double level = random.nextGaussian(5, 0.3);
            double first = random.nextGaussian();
            double second = random.nextGaussian();
            for (int time = 0, row = id * ROWS; time < ROWS; time++, row++) {
                double a = time < 2 ? first : -first;
                double b = overlap * a + (time % 2 == 0 ? second : -second);
                terms[row] = new double[] {a, b};
                values[row] = level + onA * a + onB * b + random.nextGaussian(0, 0.1);
                data.append(
                        id + "," + time + "," + values[row] + "," + a + "," + b + "," + random.nextGaussian() + "\n");
            }
        }
        Path model = Fixtures.study(
                folder,
                Fixtures.model("y = m", "m = { init = 5, distribution = 'normal' }", "error = 'constant'")
                        + "[select]\ncandidates = ['A', 'B', 'C']",
                data);
        Fit fit = Proxmix.select(model, options);
        assertEquals(Set.of("m~A", "m~B"), Set.copyOf(fit.selected()));
        assertTrue(Fixtures.column(fit, "scan.csv", "p")[1] > 0.05, "B alone shows nothing");
        OLSMultipleLinearRegression exact = new OLSMultipleLinearRegression();
        exact.newSampleData(values, terms);
        for (int k = 0; k < 2; k++) {
            String name = "m~" + "AB".charAt(k);
            assertEquals(
                    exact.estimateRegressionParameters()[k + 1],
                    fit.estimates().get(name).value(),
                    0.05 * fit.estimates().get(name).standardError().orElseThrow());
        }
    }

    @Test
    void aTermThatItsCompanionCancelsIsFound() {
        assertBothAreFound(1, 1, -0.5, OPTIONS);
    }

    /** No expansion about the empty model foresees this: the residual error falls twentyfold once A is in. */
    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#backends")
    void aTermThatALargerOneDrownsIsFoundByTheNextScreen(Backend backend) {
        AtomicInteger searches = new AtomicInteger();
        Progress counting = (stage, done, total) -> {
            if (stage.equals("Penalty path") && done == 0) searches.incrementAndGet();
        };
        assertBothAreFound(
                0,
                2,
                0.06,
                OPTIONS.withBackend(backend).withProgress(counting).withCheckpoint(folder.resolve("checkpoint")));
        assertEquals(2, searches.get());
    }

    @Test
    void twoTermsThatHideEachOtherEnterTogether() {
        assertBothAreFound(30, -3, 0.1, OPTIONS);
    }
}
