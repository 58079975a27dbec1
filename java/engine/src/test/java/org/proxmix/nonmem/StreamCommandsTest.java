package org.proxmix.nonmem;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.Backend;
import org.proxmix.api.Estimate;
import org.proxmix.api.Fit;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.math.Matrices;
import org.proxmix.output.Json;

/** Every command on a control stream, and the files that they write. */
class StreamCommandsTest {
    @TempDir
    Path folder;

    private static final Options QUICK = Options.defaults().withReport(false);
    private static final String ORAL = """

    $SUBROUTINES ADVAN2 TRANS2
    $PK
    KA = THETA(1) * EXP(ETA(1))
    V = THETA(2) * EXP(ETA(2))
    CL = THETA(3) * EXP(ETA(3))
    S2 = V
    $ERROR
    IPRED = F
    Y = F * (1 + EPS(1))
    $THETA (0, 1) ; absorption
    $THETA (0, 25) (0, 2)
    $OMEGA 0.1
    $OMEGA BLOCK(2) 0.1 0.01 0.1
    $SIGMA 0.05
    $ESTIMATION METHOD=1 INTERACTION NOABORT
    $COVARIANCE MATRIX=R
    $TABLE ID TIME IPRED CL ETA3 OBJI CWRES NOSUCH NOPRINT ONEHEADER FILE=sdtab1
    """;

    private Path oral(int subjects) {
        return Fixtures.stream(folder, ORAL, Fixtures.oralData(subjects, 4));
    }

    /** The columns of a file in NONMEM's layout, by name. */
    private Map<String, double[]> columns(String file) {
        List<String[]> rows = Fixtures.read(folder.resolve(file))
                .lines()
                .skip(1)
                .map(line -> line.strip().split(" +"))
                .toList();
        Map<String, double[]> columns = new HashMap<>();
        for (String name : rows.get(0)) {
            int column = columns.size();
            columns.put(
                    name,
                    rows.stream()
                            .skip(1)
                            .mapToDouble(row -> Double.parseDouble(row[column]))
                            .toArray());
        }
        return columns;
    }

    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#backends")
    void aStreamFitsAsItsModelFileDoes(Backend backend) {
        Fit stream = Proxmix.fit(oral(20), QUICK.withBackend(backend));
        Path toml = Fixtures.study(
                folder,
                Fixtures.model(
                                "y = pk(ka, V, CL)",
                                "ka = { init = 1 }; V = { init = 25 }; CL = { init = 2 }",
                                "error = 'proportional'")
                        .replace("[parameters]", "correlated = [['V', 'CL']]\n[parameters]"),
                Fixtures.oralData(20, 4));
        Fit file = Proxmix.fit(toml, QUICK.withLikelihood(LikelihoodMethod.FOCEI));
        assertEquals(file.objective(), stream.objective(), 1e-3);
        Estimate deviation = file.estimates().get("omega(CL)");
        Estimate variance = stream.estimates().get("OMEGA(3,3)");
        assertEquals(1, variance.value() / Math.pow(deviation.value(), 2), 0.01);
        assertEquals(
                1,
                variance.standardError().orElseThrow()
                        / (2 * deviation.value() * deviation.standardError().orElseThrow()),
                0.02);
    }

    @Test
    void theFilesAgreeWithTheResultAndReadBack() {
        Path model = oral(20);
        Fit fit = Proxmix.fit(model, Options.defaults());
        fit.write(folder);
        assertTrue(fit.summary().contains("THETA1 absorption") && fit.summary().contains("NOABORT"), fit.summary());
        Fixtures.assertWarns(fit, "NaN for NOSUCH");
        Map<String, double[]> table = columns("sdtab1");
        Map<String, double[]> phi = columns("run.phi");
        assertEquals(fit.objective(), Arrays.stream(phi.get("OBJ")).sum(), 1e-6);
        assertEquals(phi.get("OBJ")[0], table.get("OBJI")[0], 1e-3);
        assertEquals(fit.estimates().get("THETA3").value() * Math.exp(phi.get("ETA(3)")[0]), table.get("CL")[0], 1e-3);
        assertEquals(Fixtures.column(fit, "predictions.csv", "IPRED")[0], table.get("IPRED")[1], 1e-3);
        double[] column = columns("run.ext").get("THETA2");
        int last = DoubleStream.of(columns("run.ext").get("ITERATION"))
                .boxed()
                .toList()
                .indexOf(-1e9);
        assertEquals(fit.estimates().get("THETA2").standardError().orElseThrow(), column[last + 1], 1e-4);
        for (String file : List.of("run.ext", "result.json"))
            assertEquals(
                    fit.objective(),
                    Proxmix.fit(model, QUICK.withFrom(folder.resolve(file)).withEvaluate(true))
                            .objective(),
                    1e-4);
    }

    @Test
    void anExtFileMayLackColumns() {
        Path some = Fixtures.write(folder, "some.ext", "TABLE NO. 1\n ITERATION THETA2 OBJ\n -1000000000 31 0\n");
        Map<String, Estimate> estimates =
                Proxmix.fit(oral(5), QUICK.withFrom(some).withEvaluate(true)).estimates();
        assertEquals(31, estimates.get("THETA2").value(), 1e-9);
        assertEquals(2, estimates.get("THETA3").value(), 1e-9);
    }

    @Test
    void theLastStepThatEstimatesChoosesTheMethod() {
        Path model = Fixtures.stream(
                folder,
                ORAL.replace("$ESTIMATION", "$ESTIMATION METHOD=0\n$ESTIMATION")
                        .replace("$COVARIANCE", "$ESTIMATION METHOD=IMP EONLY=1\n$COVARIANCE"),
                Fixtures.oralData(10, 4));
        Map<?, ?> result = assertDoesNotThrow(
                () -> (Map<?, ?>) Json.read(Proxmix.fit(model, QUICK).toJson()));
        assertEquals(List.of("focei", "exact"), List.of(result.get("estimatedBy"), result.get("likelihood")));
    }

    /** The data's volume is proportional to weight. */
    @Test
    void selectionShiftsTheEtas() {
        Path model = oral(80);
        Path covariates = Fixtures.write(
                folder,
                "covariates.csv",
                "ID,SIZE,NOISE\n"
                        + Fixtures.oralData(80, 4)
                                .lines()
                                .filter(line -> line.contains(",320,"))
                                .map(line -> line.split(","))
                                .map(row -> row[0] + "," + Math.log(Double.parseDouble(row[4]) / 70) + ","
                                        + Math.sin(row[0].hashCode()) + "\n")
                                .collect(Collectors.joining()));
        Fit fit = Proxmix.select(model, QUICK.withCovariates(covariates).withParameters(List.of("CL", "V")));
        assertEquals(List.of("V~SIZE"), fit.selected());
        assertEquals(
                1,
                fit.estimates().get("V~SIZE").value(),
                3 * fit.estimates().get("V~SIZE").standardError().orElseThrow());
        fit.write(folder.resolve("out"));
        assertEquals(
                fit.objective(),
                Proxmix.fit(
                                model,
                                QUICK.withCovariates(covariates)
                                        .withFrom(folder.resolve("out/result.json"))
                                        .withEvaluate(true))
                        .objective(),
                1e-4);
        assertEquals(
                List.of(),
                Proxmix.select(model, QUICK.withCovariates(covariates).withParameters(List.of("KA")))
                        .selected());
        Fixtures.assertRefused(
                () -> Proxmix.select(model, QUICK.withCovariates(covariates).withParameters(List.of("Q"))),
                "--parameters",
                "Q");
    }

    @Test
    void replicatesAndDrawsHaveTheStreamsNames() {
        Path model = oral(20);
        Fit bootstrap = Proxmix.bootstrap(model, QUICK.withReplicates(4));
        for (Output output : List.of(
                bootstrap,
                Proxmix.sse(
                        model,
                        QUICK.withReplicates(4).withFrom(Fixtures.write(folder, "truth.json", bootstrap.toJson())))))
            assertEquals(30, Matrices.mean(Fixtures.column(output, "replicates.csv", "THETA2")), 6);
        assertEquals(
                20 * 4 * 5 + 1,
                Proxmix.sample(model, QUICK.withDraws(5)).table("draws.csv").size());
    }

    /** The tolerances are four standard errors. */
    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#backends")
    void simulationRunsTheCodeWithDrawnEffects(Backend backend) {
        Path model = Fixtures.stream(
                folder,
                """

      $PRED
      Y = THETA(1) * EXP(ETA(1) + EPS(1))
      REP = IREP
      $THETA 2
      $OMEGA 0.25
      $SIGMA 0.11
      $SIMULATION (7) ONLYSIM SUBPROBLEMS=20
      $TABLE ID REP DV NOAPPEND ONEHEADERALL NOPRINT FILE=sim
      """,
                "ID,DV\n" + IntStream.range(0, 200).mapToObj(id -> id + ",0\n").collect(Collectors.joining()));
        Proxmix.simulate(model, QUICK.withBackend(backend)).write(folder.resolve("out"));
        double[] logs =
                Arrays.stream(columns("out/sim").get("DV")).map(Math::log).toArray();
        assertEquals(
                "#ID,DV",
                Fixtures.read(folder.resolve("out/data.csv"))
                        .lines()
                        .findFirst()
                        .orElseThrow());
        assertEquals(20, columns("out/sim").get("REP")[3999]);
        assertEquals(Math.log(2), Matrices.mean(logs), 0.038);
        assertEquals(0.6, Matrices.spread(logs), 0.027);
        Fixtures.assertRefused(() -> Proxmix.fit(model, QUICK), "proxmix simulate");
    }

    @Test
    void theExampleFitsWithoutAWarning() {
        Fit fit = Proxmix.fit(Fixtures.EXAMPLES.resolve("theophylline/run1.mod"), Options.defaults());
        assertEquals(List.of(), fit.warnings());
        assertTrue(fit.converged());
    }
}
