package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.api.Backend;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.data.format.TableReader;
import org.proxmix.data.table.Table;
import org.proxmix.math.Matrices;

/** A column that is named after a variable holds that variable. */
class NamedColumnsTest {
    private static final String DATA = "ID,TIME,DV,WT\n1,0,2,70\n2,0,0,50\n";

    @TempDir
    Path folder;

    /** Y is ETA(1) plus noise of the same variance, so the first subject's ETA(1) has mean 1 and deviation 0.71. */
    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#backends")
    void drawsHoldAStreamsVariablesAndItsEtas(Backend backend) {
        Output draws = Proxmix.sample(
                Fixtures.stream(folder, """

$PRED
MU_1 = THETA(1)
CL = EXP(MU_1 + ETA(1))
V = (THETA(2) + 0.1 * WT) * EXP(ETA(2))
Y = LOG(CL) - 0.5 + 1E-9 * V + EPS(1)
$THETA 0.5 13
$OMEGA 1 0.04
$SIGMA 1
$ESTIMATION METHOD=1
""", DATA), Options.defaults().withBackend(backend));
        assertEquals(
                List.of("ID", "chain", "draw", "CL", "V", "ETA1", "ETA2"),
                draws.table("draws.csv").get(0));
        double[] first = Fixtures.column(draws, "draws.csv", "ETA1");
        double[] second = Fixtures.column(draws, "draws.csv", "ETA2");
        assertEquals(1, Matrices.mean(Arrays.copyOf(first, 2000)), 0.12);
        Fixtures.assertClose(
                Arrays.stream(first).map(eta -> Math.exp(0.5 + eta)).toArray(),
                Fixtures.column(draws, "draws.csv", "CL"),
                1e-9);
        Fixtures.assertClose(
                IntStream.range(0, 4000)
                        .mapToDouble(line -> (line < 2000 ? 20 : 18) * Math.exp(second[line]))
                        .toArray(),
                Fixtures.column(draws, "draws.csv", "V"),
                1e-9);
    }

    @Test
    void aVariableThatDependsOnTheSubpopulationIsNotDrawn() {
        Output draws = Proxmix.sample(
                Fixtures.stream(folder, """

$PRED
A = THETA(1) * MIXNUM + ETA(1)
B = THETA(2) + ETA(2)
Y = A + B + EPS(1)
$MIX
NSPOP = 2
P(1) = 0.5
P(2) = 0.5
$THETA 1 1
$OMEGA 1 1
$SIGMA 1
$ESTIMATION METHOD=1
""", DATA), Options.defaults().withDraws(10));
        assertEquals(
                List.of("ID", "chain", "draw", "B", "ETA1", "ETA2"),
                draws.table("draws.csv").get(0));
    }

    /** The prediction is the parameter itself. */
    @Test
    void patabFollowsAParameterThatChangesWithinASubject() {
        for (String more : List.of("effects = [{ term = 'WT', init = 0.01 }]", "iov = 0.3")) {
            Fit fit = Proxmix.fit(
                    Fixtures.study(
                            folder,
                            Fixtures.model("y = a", "a = { init = 2, " + more + " }", "sd = 0.1"),
                            "ID,TIME,DV,WT,OCC\n1,0,2,10,1\n1,1,3,40,2\n2,0,1,20,1\n2,1,2,30,2\n"),
                    Options.defaults().withEvaluate(true).withReport(false));
            Path out = folder.resolve(more.substring(0, 3));
            fit.write(out);
            Table table = TableReader.read(out.resolve("patab"));
            assertArrayEquals(
                    Fixtures.column(fit, "predictions.csv", "IPRED"),
                    IntStream.range(0, 4).mapToDouble(table.find("a")::number).toArray(),
                    1e-6);
        }
    }
}
