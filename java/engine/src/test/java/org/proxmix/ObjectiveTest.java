package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.proxmix.data.format.TableReader;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Evaluation;
import org.proxmix.optimize.Newton;
import org.proxmix.optimize.Optimum;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;
import org.proxmix.toml.ModelReader;

/** The Newton method on an objective that samples nothing: the likelihood of normal values with a known variance of 1. */
class ObjectiveTest {
    @TempDir
    Path folder;

    private static final double[] VALUES = {1, 2, 6};

    private static Evaluation closedForm(Theta theta) {
        int mean = theta.indexOf("y");
        double[] gradient = new double[theta.size()];
        double[][] information = Matrices.identity(theta.size());
        double logLikelihood = 0;
        for (double value : VALUES) {
            logLikelihood -= Math.pow(value - theta.values()[mean], 2) / 2;
            gradient[mean] += value - theta.values()[mean];
        }
        information[mean][mean] = VALUES.length;
        return new Evaluation(
                theta,
                logLikelihood,
                0,
                gradient,
                information,
                new double[0][],
                Matrices.diagonal(information),
                new double[0],
                1,
                null);
    }

    @ParameterizedTest
    @CsvSource({"100, true, 3", "2.5, true, 2.5", "100, false, -40"})
    void climbsToTheMaximumWithinTheBounds(double upper, boolean moves, double expected) {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "",
                        "y = { init = -40, distribution = 'normal', random = false, upper = " + upper + " }",
                        "sd = 1"),
                "ID,TIME,DV\n1,1,0\n");
        Theta start = new Study(
                        ModelReader.read(model),
                        TableReader.read(folder.resolve("data.csv")),
                        List.of(),
                        Study.Purpose.FIT)
                .start();
        Optimum optimum = new Newton((stage, done, total) -> {}, moves)
                .climb(ObjectiveTest::closedForm, closedForm(start), Newton.FINE);
        assertEquals(expected, optimum.theta().coefficientNamed("y"), 1e-9);
        assertEquals(moves ? 0 : 3 * 43 * 43, optimum.decrement(), 1e-6);
    }
}
