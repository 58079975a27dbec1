package org.proxmix.kernel;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.Backend;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;

/**
 * Derivatives where an event that a parameter moves falls exactly on another, where the states are exactly at rest, or where the equations switch with them. The prediction of y is smooth in the parameter there, so
 * FO's objective must equal that from a central difference, both of whose points are clear of the tie.
 */
class TieTest {
    private static final String CLOSED = "y = pk(V = 10, k = 0.3)\n";
    private static final String SATURABLE = "d/dt(central) = -40 * central / (50 + central)\ny = central / 10\n";
    private static final String INPUT = "d/dt(y) = -4 * y / (5 + y) + ";

    /** Equations with the parameter p, its value, and rows of TIME, EVID, AMT, RATE, II, ADDL and SS before the observation at 7.3. */
    private static final List<List<String>> CASES = List.of(
            List.of(CLOSED + "dur(central) = p", "2", "0,1,100,-2,2,2,0"),
            List.of(CLOSED + "dur(central) = p", "6", "3,1,100,-2,6,0,1"),
            List.of(CLOSED + "lag(central) = p", "6", "3,1,100,0,6,0,1"),
            List.of(CLOSED + "lag(central) = p\ndur(central) = 2", "4", "0,1,100,-2,6,0,1"),
            List.of(CLOSED + "f(central) = p", "1", "0,1,100,50,0,0,0 2,1,30,0,0,0,0"),
            List.of(SATURABLE + "rate(central) = p", "100", "0,1,100,-1,0,0,0 1,1,100,-1,1,1,0"),
            List.of(SATURABLE + "dur(central) = p", "6", "3,1,100,-2,6,0,1"),
            List.of(SATURABLE + "lag(central) = p", "2", "0,1,100,0,0,0,0 2,1,100,0,1,1,0"),
            List.of(INPUT + "if(t < p, 9, 0)", "2", "2,1,5,0,0,0,0"),
            List.of(INPUT + "if(t < p, 9, if(t >= p and t < 5, 3, 0))", "2", "2,1,5,0,0,0,0"),
            List.of(INPUT + "if(t > 3, 5, 0) + if(t < p, 9, 0)", "3", "0,1,5,0,0,0,0"),
            List.of(INPUT + "if(t < 2, 9, 0)\ndur(y) = p", "2", "0,1,5,-2,0,0,0"),
            List.of(INPUT + "if(t - p - 3 * floor((t - p) / 3) < 1, 9, 0)", "1", "1,1,5,0,0,0,0 5,1,5,0,0,0,0"),
            List.of("d/dt(y) = 8 * p - 2 * y^2\ny(0) = 2", "1", "0,2,0,0,0,0,0"),
            List.of("d/dt(y) = 9 - 0.1 * y - max(0, y - p)", "40", "0,2,0,0,0,0,0"),
            List.of("d/dt(y) = if(y < p, 9, 1) - 0.01 * y", "20", "0,2,0,0,0,0,0"),
            List.of("cp = pk(V = 10, k = 0.3)\nd/dt(y) = if(cp > p, 1, 0)", "2", "0,1,100,0,0,0,0"),
            List.of("d/dt(y) = -0.3 * y + if(t < p, 9, 0)", "2", "2,1,5,0,0,0,0"));

    @TempDir
    Path folder;

    /** Each case on the fastest back end, and two on each of the others. */
    static Stream<Arguments> cases() {
        return Stream.concat(
                CASES.stream().map(each -> Arguments.of(each, Backend.AUTO)),
                Fixtures.backends().stream()
                        .flatMap(backend -> Stream.of(0, 9).map(k -> Arguments.of(CASES.get(k), backend))));
    }

    private Path model(List<String> tie, double eta) {
        return Fixtures.study(
                folder,
                Fixtures.model(
                                tie.get(0),
                                "p = { init = " + Double.parseDouble(tie.get(1)) * Math.exp(eta) + ", omega = 0.5 }",
                                "error = 'constant'\nadd = 0.1")
                        .replace("[model]\n", "[model]\ntolerance = { relative = 1e-10 }\n"),
                "ID,TIME,EVID,AMT,RATE,II,ADDL,SS,DV\n1," + tie.get(2).replace(" ", ",.\n1,")
                        + ",.\n1,7.3,0,0,0,0,0,0,1\n");
    }

    private double prediction(List<String> tie, double eta) {
        return Fixtures.column(Proxmix.predict(model(tie, eta), Options.defaults()), "predictions.csv", "PRED")[0];
    }

    @ParameterizedTest
    @MethodSource("cases")
    void aTieLosesNoDerivative(List<String> tie, Backend backend) {
        double slope = (prediction(tie, 1e-4) - prediction(tie, -1e-4)) / 2e-4;
        double variance = 0.25 * slope * slope + 0.01;
        double expected = Math.log(variance) + Math.pow(1 - prediction(tie, 0), 2) / variance;
        Options options = Options.defaults()
                .withLikelihood(LikelihoodMethod.FO)
                .withEvaluate(true)
                .withReport(false)
                .withBackend(backend);
        assertEquals(expected, Proxmix.fit(model(tie, 0), options).objective(), 2e-3 * (1 + Math.abs(expected)));
    }
}
