package org.proxmix.kernel;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.proxmix.Fixtures.assertRefused;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.Backend;
import org.proxmix.api.Estimate;
import org.proxmix.api.Options;
import org.proxmix.compute.Engine;
import org.proxmix.math.Matrices;

/** Each kind of observation against quadrature, with one random effect on a and a fixed effect b. */
class ObservationTest {
    private static final String PARAMETERS = "a = { init = 0.8, omega = 0.4 }; b = { init = 1.3, random = false }";
    private static final double[] TIMES = {0.3, 0.9, 1.4, 2};

    interface RowLikelihood {
        double of(double a, double b, int row, double value, ToDoubleFunction<String> values);
    }

    @TempDir
    Path folder;

    /** Every subject has the four times, and the given values turned round by its number. */
    private void verify(
            Engine engine, String equations, String observation, String extra, double[] dv, RowLikelihood each) {
        StringBuilder data = new StringBuilder("ID,TIME,DV,X,CENS,LIMIT,DVID\n");
        for (int subject = 0; subject < 3; subject++) {
            for (int row = 0; row < TIMES.length; row++)
                data.append(subject + "," + TIMES[row] + "," + dv[(row + subject) % 4] + "," + row + ","
                        + (extra.isEmpty() ? "0,.,1" : extra.split(";", -1)[row]) + "\n");
        }
        Path model = Fixtures.study(folder, Fixtures.model(equations, PARAMETERS, observation), data);
        Quadrature.verify(
                model,
                engine,
                (values, subject, z) -> {
                    double a = values.applyAsDouble("a") * Math.exp(values.applyAsDouble("omega(a)") * z);
                    return IntStream.range(0, 4)
                            .mapToDouble(
                                    row -> each.of(a, values.applyAsDouble("b"), row, dv[(row + subject) % 4], values))
                            .sum();
                },
                2e-3);
    }

    private static double expit(double x) {
        return 1 / (1 + Math.exp(-x));
    }

    private static double under(double x) {
        return Erf.erfc(-x / Math.sqrt(2)) / 2;
    }

    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#engines")
    void counts(Engine engine) {
        RowLikelihood poisson =
                (a, b, row, y, values) -> y * Math.log(a + b * TIMES[row]) - a - b * TIMES[row] - Gamma.logGamma(y + 1);
        double[] counts = {0, 2, 5, 1};
        verify(engine, "y = a + b * t", "distribution = 'poisson'", "", counts, poisson);
        verify(
                engine,
                "m = a + b * t\ny = DV * log(m) - m - lgamma(DV + 1)",
                "distribution = 'loglik'",
                "",
                counts,
                poisson);
    }

    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#engines")
    void binaryAndOrderedOutcomes(Engine engine) {
        verify(
                engine,
                "y = expit(a * t - b)",
                "distribution = 'bernoulli'",
                "",
                new double[] {0, 1, 1, 0},
                (a, b, row, y, values) -> Math.log(expit((2 * y - 1) * (a * TIMES[row] - b))));
        verify(
                engine,
                "y = a * t\nlow = 0.2\nhigh = low + b",
                "distribution = 'ordinal'\nthresholds = ['low', 'high']\nlevels = [1, 2, 5]",
                "",
                new double[] {1, 2, 5, 2},
                (a, b, row, y, values) -> {
                    double first = expit(0.2 - a * TIMES[row]);
                    double second = expit(0.2 + b - a * TIMES[row]);
                    return Math.log(y == 1 ? first : y == 2 ? second - first : 1 - second);
                });
    }

    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#engines")
    void censoredValues(Engine engine) {
        verify(
                engine,
                "y = a + b * t",
                "error = 'combined'\nadd = 0.6\nprop = 0.2",
                "0,.,1;1,.,1;-1,.,1;1,0.5,1",
                new double[] {1.5, 2, 2.5, 3},
                (a, b, row, y, values) -> {
                    double mean = a + b * TIMES[row];
                    double sd = values.applyAsDouble("add(y)") + values.applyAsDouble("prop(y)") * mean;
                    return switch (row) {
                        case 0 -> Quadrature.logNormal(y, mean, sd);
                        case 1 -> Math.log(under((y - mean) / sd));
                        case 2 -> Math.log(under((mean - y) / sd));
                        default -> Math.log(under((y - mean) / sd) - under((0.5 - mean) / sd));
                    };
                });
    }

    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#engines")
    void severalEndpoints(Engine engine) {
        verify(
                engine,
                "y = a * t\nn = a * b",
                "dvid = 1\nerror = 'lognormal'\n[observations.n]\ndvid = 'count'\ndistribution = 'poisson'",
                "0,.,1;0,.,count;0,.,unobserved;0,.,1",
                new double[] {1, 1, 1, 1},
                (a, b, row, y, values) -> row == 2
                        ? 0
                        : row == 1
                                ? Math.log(a * b) - a * b
                                : Quadrature.logNormal(0, Math.log(a * TIMES[row]), values.applyAsDouble("logsd(y)")));
    }

    /** Each hazard is a (b / 2) t^(b / 2 - 1), which is singular at 0; max hides that form, so the solver integrates it. */
    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#engines")
    void eventsAndLifetimesWithASingularHazard(Engine engine) {
        double[] happened = {1, 0, 1, 0};
        for (String time : List.of("t", "max(t, 0)")) {
            String hazard = "y = a * b / 2 * " + time + "^(b / 2 - 1)";
            verify(
                    engine,
                    hazard,
                    "distribution = 'event'",
                    "",
                    happened,
                    (a, b, row, y, values) -> y * Math.log(a * b / 2 * Math.pow(TIMES[row], b / 2 - 1))
                            - (row == 3 ? a * Math.pow(2, b / 2) : 0));
            verify(
                    engine,
                    hazard + " * (1 + X)",
                    "distribution = 'lifetime'",
                    "",
                    happened,
                    (a, b, row, y, values) -> y * Math.log((1 + row) * a * b / 2 * Math.pow(TIMES[row], b / 2 - 1))
                            - (1 + row) * a * Math.pow(TIMES[row], b / 2));
        }
    }

    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#engines")
    void hazardsThatFollowAStateOrAColumn(Engine engine) {
        double[] happened = {1, 0, 1, 1};
        verify(
                engine,
                "d/dt(x) = -b * x\nx(0) = 2\ny = a * x",
                "distribution = 'event'",
                "",
                happened,
                (a, b, row, y, values) ->
                        y * (Math.log(2 * a) - b * TIMES[row]) + (row == 3 ? 2 * a / b * Math.expm1(-2 * b) : 0));
        verify(
                engine,
                "y = a * b^X",
                "distribution = 'event'",
                "",
                happened,
                (a, b, row, y, values) -> y * Math.log(a * Math.pow(b, row))
                        - a * Math.pow(b, row) * (TIMES[row] - (row == 0 ? 0 : TIMES[row - 1])));
    }

    /** In a balanced nested design, the maximum is that of the analysis of variance. */
    @ParameterizedTest
    @EnumSource(
            value = Backend.class,
            names = {"JAVA", "AUTO"})
    void variabilityBetweenOccasions(Backend backend) {
        SplittableRandom random = new SplittableRandom(3);
        StringBuilder data = new StringBuilder("ID,TIME,OCC,DV\n");
        double[] subjects = new double[40];
        double within = 0;
        double between = 0;
        for (int id = 0; id < subjects.length; id++) {
            double own = 5 + random.nextGaussian();
            double[] occasions = new double[3];
            for (int occasion = 0; occasion < 3; occasion++) {
                double level = own + 0.6 * random.nextGaussian();
                double[] y = {level + 0.4 * random.nextGaussian(), level + 0.4 * random.nextGaussian()};
                for (int row = 0; row < 2; row++)
                    data.append(id + "," + row + "," + (7 - occasion) + "," + y[row] + "\n");
                occasions[occasion] = Matrices.mean(y);
                within += 2 * Math.pow(Matrices.spread(y), 2) / 120;
            }
            subjects[id] = Matrices.mean(occasions);
            between += 3 * Math.pow(Matrices.spread(occasions), 2) / 80;
        }
        Path model = Fixtures.study(
                folder,
                Fixtures.model("y = a", "a = { init = 3, distribution = 'normal', iov = 1 }", "error = 'constant'"),
                data);
        Map<String, Estimate> fit =
                Proxmix.fit(model, Options.defaults().withBackend(backend)).estimates();
        Map.of(
                        "add(y)",
                        within,
                        "iov(a)",
                        between - within / 2,
                        "omega(a)",
                        Math.pow(Matrices.spread(subjects), 2) - between / 3)
                .forEach((name, variance) -> assertEquals(
                        Math.sqrt(variance),
                        fit.get(name).value(),
                        0.15 * fit.get(name).standardError().orElseThrow(),
                        name));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "distribution = 'poisson'|1.5,0|whole",
                "distribution = 'bernoulli'|2,0|0 or 1",
                "distribution = 'event'|2,0|event",
                "distribution = 'poisson'|1,1|continuous",
                "error = 'constant'|1,2|CENS"
            })
    void refusesImpossibleValuesWithTheirLine(String observation, String cells, String word) {
        Path model = Fixtures.study(
                folder,
                Fixtures.model("y = a * b", PARAMETERS, observation),
                "ID,TIME,DV,CENS\n1,1,1,0\n2,1," + cells + "\n");
        assertRefused(() -> Proxmix.fit(model, Options.defaults()), "line 3", word);
    }
}
