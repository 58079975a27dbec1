package org.proxmix.kernel;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.proxmix.Fixtures.assertRefused;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.compute.Engine;

class DosingTest {
    private static final String HEADER = "ID,TIME,EVID,AMT,CMT,RATE,DUR,II,ADDL,SS\n";
    private static final String PARAMETERS = "ka = { init = 0.8 }; V = { init = 20 }; CL = { init = 1.5 }";
    private static final String ODES =
            "y = central / V\nd/dt(depot) = -ka * depot\nd/dt(central) = ka * depot - CL * y\n";
    private static final String MODIFIERS =
            "lag(depot) = 1.3\nf(depot) = 0.7\nf(central) = 0.9\nrate(central) = 40\ndur(central) = 3\n";
    private static final double K = 1.5 / 20;
    private static final double[] TIMES = {0.4, 1.7, 5.1, 12.3, 23.9, 30.2, 71.1, 250.3};

    /** An amount that enters from a time on, over a duration. */
    record Given(double time, double amount, double duration, boolean oral) {
        double concentration(double now) {
            double since = now - time;
            if (since < 0) return 0;
            if (oral) return amount * 0.8 / (20 * (0.8 - K)) * (Math.exp(-K * since) - Math.exp(-0.8 * since));
            if (duration == 0) return amount / 20 * Math.exp(-K * since);
            double ran = Math.min(since, duration);
            return amount / duration / 1.5 * -Math.expm1(-K * ran) * Math.exp(-K * (since - ran));
        }
    }

    /** Dose records, from TIME on, and every single dose that they stand for. */
    record Scenario(String records, List<Given> doses) {}

    static List<Given> train(int first, int last, double interval, Given dose) {
        return IntStream.rangeClosed(first, last)
                .mapToObj(n -> new Given(dose.time + n * interval, dose.amount, dose.duration, dose.oral))
                .toList();
    }

    static final List<Scenario> SCENARIOS = List.of(
            new Scenario("0,1,100,1,0,0,12,3,0", train(0, 3, 12, new Given(1.3, 70, 0, true))),
            new Scenario("0,1,100,depot,0,0,1,400,0", train(0, 400, 1, new Given(1.3, 70, 0, true))),
            new Scenario("0,1,100,1,0,0,12,0,1", train(-200, 0, 12, new Given(1.3, 70, 0, true))),
            new Scenario("0,1,100,1,0,0,1,2,1", train(-900, 2, 1, new Given(1.3, 70, 0, true))),
            new Scenario("0,1,100,2,0,0,8,2,1", train(-200, 2, 8, new Given(0, 90, 0, false))),
            new Scenario("0,1,100,2,10,0,24,40,0", train(0, 40, 24, new Given(0, 90, 9, false))),
            new Scenario("0,1,100,2,5,0,7,3,1", train(-200, 3, 7, new Given(0, 90, 18, false))),
            new Scenario("0,1,100,2,-1,0,6,1,0", train(0, 1, 6, new Given(0, 90, 90.0 / 40, false))),
            new Scenario("0,1,100,2,-2,0,6,0,1", train(-200, 0, 6, new Given(0, 90, 3, false))),
            new Scenario("0,1,100,2,0,4,0,0,0", List.of(new Given(0, 90, 4, false))),
            new Scenario("0,1,0,2,3,0,0,0,1", List.of(new Given(-2000, 6000, 2000, false))),
            new Scenario("0,1,500,2,0,0,1,90,0;0,4,100,2,0,0,0,0,0", List.of(new Given(0, 90, 0, false))),
            new Scenario("0,1,500,2,9,0,0,0,0;0,3,0,2,0,0,0,0,0;0.1,2,0,2,0,0,0,0,0", List.of()),
            new Scenario(
                    "0,1,100,2,0,0,24,0,1;0.2,1,50,2,0,0,12,0,2",
                    Stream.concat(
                                    train(-200, 0, 24, new Given(0, 90, 0, false)).stream(),
                                    train(-200, 0, 12, new Given(0.2, 45, 0, false)).stream())
                            .toList()));

    @TempDir
    Path folder;

    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#engines")
    void closedFormAndOdesEqualTheSumOfSingleDoses(Engine engine) {
        StringBuilder data = new StringBuilder(HEADER);
        List<Double> sums = new ArrayList<>();
        for (int id = 0; id < SCENARIOS.size(); id++) {
            for (String record : SCENARIOS.get(id).records.split(";", -1)) data.append(id + "," + record + "\n");
            for (double time : TIMES) {
                data.append(id + "," + time + ",0,0,2,0,0,0,0,0\n");
                sums.add(SCENARIOS.get(id).doses.stream()
                        .mapToDouble(dose -> dose.concentration(time))
                        .sum());
            }
        }
        double[] expected = sums.stream().mapToDouble(sum -> sum).toArray();
        Fixtures.assertClose(expected, Fixtures.predict(study("y = pk(ka, V, CL)\n" + MODIFIERS, data), engine), 1e-9);
        Fixtures.assertClose(expected, Fixtures.predict(study(ODES + MODIFIERS, data), engine), 1e-7);
        Path numeric =
                Fixtures.write(folder, "model.toml", Fixtures.numeric(Fixtures.read(folder.resolve("model.toml"))));
        Fixtures.assertClose(expected, Fixtures.predict(numeric, engine), 1e-4);
    }

    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#engines")
    void aNonlinearSteadyStateIsTheLimitOfManyDoses(Engine engine) {
        String saturable = ODES.replace("CL * y", "20 * y / (4 + y)");
        double[] values = Fixtures.predict(
                study(
                        saturable,
                        HEADER + "1,0,1,150,1,0,0,12,0,1\n1,5,0,0,2,0,0,0,0,0\n"
                                + "2,0,1,150,1,0,0,12,100,0\n2,1205,0,0,2,0,0,0,0,0\n"),
                engine);
        assertEquals(values[1], values[0], 1e-4 * values[1]);
    }

    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#engines")
    void aLagHasExactDerivatives(Engine engine) {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "y = pk(V, CL)\nlag(central) = delay",
                        "V = { init = 20, random = false }; CL = { init = 1.5, omega = 0.3 }; delay = { init = 1, random = false }",
                        "error = 'constant'\nadd = 0.5"),
                "ID,TIME,DV,AMT,II,SS\n1,0,.,100,12,1\n1,3,7,0,0,0\n2,0,.,100,12,1\n2,3,8,0,0,0\n");
        Quadrature.verify(
                model,
                engine,
                (values, subject, z) -> {
                    double k = values.applyAsDouble("CL")
                            * Math.exp(values.applyAsDouble("omega(CL)") * z)
                            / values.applyAsDouble("V");
                    double mean = 100
                            / values.applyAsDouble("V")
                            * Math.exp(-k * (3 - values.applyAsDouble("delay")))
                            / -Math.expm1(-12 * k);
                    return Quadrature.logNormal(7 + subject, mean, values.applyAsDouble("add(y)"));
                },
                1e-3);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "0,1,100,1,0,0,0,0,1|II", "0,1,100,1,-3,0,0,0,0|RATE", "0,1,100,7,0,0,0,0,0|compartment",
                "0,1,100,gut,0,0,0,0,0|gut", "0,1,100,1,-2,0,0,0,0|dur(depot)", "0,1,100,1,0,0,12,1.5,0|whole",
                "0,1,100,1,0,0,0,2,0|II", "0,1,100,1,0,0,12,0,3|SS", "0,7,100,1,0,0,0,0,0|EVID"
            })
    void refusesImpossibleRecordsWithTheirLine(String record, String word) {
        Path model = study("y = pk(ka, V, CL)", HEADER + "1," + record + "\n1,1,0,0,2,0,0,0,0,0\n");
        assertRefused(() -> Proxmix.predict(model, Options.defaults()), "line 2", word);
    }

    private Path study(String equations, CharSequence data) {
        return Fixtures.study(folder, Fixtures.model(equations, PARAMETERS, "error = 'constant'"), data);
    }
}
