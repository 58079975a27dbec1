package org.proxmix.kernel;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.Fixtures;
import org.proxmix.compute.Engine;

@ParameterizedClass
@MethodSource("org.proxmix.Fixtures#engines")
class IntegralTest {
    private static final double[][] VALUES = {{7.1, 5.2, 2.9}, {9.4, 8.8, 6.1}, {6.0, 3.1, 0.9}};
    private static final String DATA = "ID,TIME,DV,X\n"
            + IntStream.range(0, 9)
                    .mapToObj(i -> i / 3 + "," + (1 + 2 * (i % 3)) + "," + VALUES[i / 3][i % 3] + ","
                            + (Math.floorDiv(i, 3) - 0.5) + "\n")
                    .collect(Collectors.joining());

    @Parameter
    Engine engine;

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "constant, lognormal",
        "proportional, logit",
        "combined, probit",
        "combined2, lognormal",
        "lognormal, normal"
    })
    void errorModelsAndDistributionsMatchQuadrature(String error, String distribution) {
        String parameters = "A = { init = 9, random = false }; k = { init = 0.2, omega = 0.3, distribution = '"
                + distribution + "', effects = [{ term = 'X', init = 0.05 }] }";
        Path model = Fixtures.study(
                folder, Fixtures.model("y = A * exp(-k * t)", parameters, "error = '" + error + "'"), DATA);
        NormalDistribution normal = new NormalDistribution(null, 0, 1);
        Quadrature.verify(
                model,
                engine,
                (values, subject, z) -> {
                    double typical = values.applyAsDouble("k");
                    double shift = values.applyAsDouble("k~X") * (subject - 0.5) + values.applyAsDouble("omega(k)") * z;
                    double k = switch (distribution) {
                        case "lognormal" -> typical * Math.exp(shift);
                        case "logit" -> 1 / (1 + (1 - typical) / typical * Math.exp(-shift));
                        case "probit" ->
                            normal.cumulativeProbability(normal.inverseCumulativeProbability(typical) + shift);
                        default -> typical + shift;
                    };
                    double sum = 0;
                    for (int j = 0; j < 3; j++) {
                        double f = values.applyAsDouble("A") * Math.exp(-k * (1 + 2 * j));
                        double y = VALUES[subject][j];
                        sum += switch (error) {
                            case "constant" -> Quadrature.logNormal(y, f, values.applyAsDouble("add(y)"));
                            case "proportional" -> Quadrature.logNormal(y, f, values.applyAsDouble("prop(y)") * f);
                            case "combined" ->
                                Quadrature.logNormal(
                                        y, f, values.applyAsDouble("add(y)") + values.applyAsDouble("prop(y)") * f);
                            case "combined2" ->
                                Quadrature.logNormal(
                                        y,
                                        f,
                                        Math.hypot(
                                                values.applyAsDouble("add(y)"), values.applyAsDouble("prop(y)") * f));
                            default ->
                                Quadrature.logNormal(Math.log(y), Math.log(f), values.applyAsDouble("logsd(y)"))
                                        - Math.log(y);
                        };
                    }
                    return sum;
                },
                1e-4);
    }

    /** Both signs of b fit equally well, and the two modes are about 50 of their own widths apart. */
    @Test
    void aSecondModeIsFoundAndCounted() {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "y = b^2",
                        "b = { init = 0.5, omega = 2, distribution = 'normal' }",
                        "error = 'constant'\nadd = 0.9"),
                DATA);
        Quadrature.verify(
                model,
                engine,
                (values, subject, z) -> Arrays.stream(VALUES[subject])
                        .map(y -> Quadrature.logNormal(
                                y,
                                Math.pow(values.applyAsDouble("b") + values.applyAsDouble("omega(b)") * z, 2),
                                values.applyAsDouble("add(y)")))
                        .sum(),
                1e-4);
    }
}
