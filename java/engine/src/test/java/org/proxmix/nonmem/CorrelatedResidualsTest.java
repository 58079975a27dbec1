package org.proxmix.nonmem;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.Backend;
import org.proxmix.api.Fit;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;

/** L2 and CORRL2, against each method's formula with the whole covariance matrix of a subject's residuals. */
class CorrelatedResidualsTest {
    @TempDir
    Path folder;

    private static final int SUBJECTS = 12;
    private static final double OMEGA = 0.09;
    private static final double STEP = 1e-4;

    /** Groups of three, one and two observations, whose kinds choose the EPS. */
    private static final int[] GROUPS = {1, 1, 1, 2, 3, 3};

    private static final int[] KINDS = {0, 1, 2, 1, 2, 0};
    private static final double[] TIMES = {1, 1, 1, 2, 4, 4.5};
    private static final double[][] SIGMA = {{0.04, 0.02, -0.01}, {0.02, 0.05, 0.01}, {-0.01, 0.01, 0.03}};

    private static final String MEAN = "\n$PRED\nF = 10 * EXP(-THETA(1) * EXP(ETA(1)) * TIME) * (KIND + 1)\n";
    private static final String SHARED = MEAN + """
            IF (KIND.EQ.0) Y = F + F * EPS(1)
            IF (KIND.EQ.1) Y = F + F * EPS(2)
            IF (KIND.EQ.2) Y = F + F * EPS(3)
            $THETA 0.2
            $OMEGA 0.09 FIX
            $SIGMA BLOCK(3) FIX 0.04 0.02 0.05 -0.01 0.01 0.03
            """;
    private static final String SERIAL = MEAN + """
            IF (NEWIND.NE.2) I = 0
            IF (MDV.EQ.0) THEN
              I = I + 1
              T(I) = TIME + KIND
              J = 1
              DO WHILE (J.LE.I)
                CORRL2(J,1) = EXP(-THETA(2) * ABS(TIME + KIND - T(J) + 0.1 * (I - J)))
                J = J + 1
              ENDDO
            ENDIF
            Y = F + F * EPS(1)
            $THETA 0.2 (0.7 FIX)
            $OMEGA 0.09 FIX
            $SIGMA 0.04 FIX
            """;

    /** The covariance of two observations' relative errors. */
    private enum Errors {
        BY_L2(SHARED, "L2", (i, j) -> GROUPS[i] == GROUPS[j] ? SIGMA[KINDS[i]][KINDS[j]] : 0),
        BY_CORRL2(
                SERIAL,
                "SAMPLE",
                (i, j) -> 0.04 * Math.exp(-0.7 * Math.abs(TIMES[i] + KINDS[i] - TIMES[j] - KINDS[j] + 0.1 * (i - j))));

        private final String stream;
        private final String item;

        @SuppressWarnings("ImmutableEnumChecker")
        private final BiFunction<Integer, Integer, Double> covariance;

        Errors(String stream, String item, BiFunction<Integer, Integer, Double> covariance) {
            this.stream = stream;
            this.item = item;
            this.covariance = covariance;
        }
    }

    private final List<RealVector> observed = simulate();

    private static RealVector mean(double rate, double eta) {
        return new ArrayRealVector(IntStream.range(0, TIMES.length)
                .mapToDouble(i -> 10 * Math.exp(-rate * Math.exp(eta) * TIMES[i]) * (KINDS[i] + 1))
                .toArray());
    }

    private static List<RealVector> simulate() {
        SplittableRandom random = new SplittableRandom(1);
        return IntStream.range(0, SUBJECTS)
                .mapToObj(subject ->
                        mean(0.25, 0.3 * random.nextGaussian()).map(f -> f * (1 + 0.15 * random.nextGaussian())))
                .toList();
    }

    /** A record that is no observation opens each subject's last group. */
    private Fit fit(Errors errors, String steps, Options options) {
        StringBuilder data = new StringBuilder("ID,TIME," + errors.item + ",KIND,MDV,DV\n");
        for (int subject = 0; subject < SUBJECTS; subject++) {
            for (int i = 0; i < TIMES.length; i++) {
                String row = subject + "," + TIMES[i] + "," + GROUPS[i] + "," + KINDS[i];
                if (i == 4) data.append(row + ",1,.\n");
                data.append(row + ",0," + observed.get(subject).getEntry(i) + "\n");
            }
        }
        return Proxmix.fit(Fixtures.stream(folder, errors.stream + steps, data), options.withReport(false));
    }

    private static RealMatrix covariance(Errors errors, RealVector mean) {
        RealMatrix matrix = mean.outerProduct(mean);
        for (int i = 0; i < TIMES.length; i++) {
            for (int j = 0; j < TIMES.length; j++) matrix.multiplyEntry(i, j, errors.covariance.apply(i, j));
        }
        return matrix;
    }

    private static double deviance(RealVector residuals, RealMatrix covariance) {
        LUDecomposition factor = new LUDecomposition(covariance);
        return Math.log(factor.getDeterminant())
                + residuals.dotProduct(factor.getSolver().solve(residuals));
    }

    private static double least(DoubleUnaryOperator function, double from, double to) {
        return new BrentOptimizer(1e-12, 1e-12)
                .optimize(
                        new UnivariateObjectiveFunction(function::applyAsDouble),
                        GoalType.MINIMIZE,
                        new SearchInterval(from, to),
                        MaxEval.unlimited())
                .getPoint();
    }

    private static double objective(Errors errors, LikelihoodMethod method, double rate, RealVector values) {
        DoubleFunction<RealMatrix> residual =
                eta -> covariance(errors, mean(rate, method == LikelihoodMethod.FOCE ? 0 : eta));
        DoubleFunction<RealVector> slope =
                eta -> mean(rate, eta + STEP).subtract(mean(rate, eta - STEP)).mapDivide(2 * STEP);
        if (method == LikelihoodMethod.FO)
            return deviance(
                    values.subtract(mean(rate, 0)),
                    residual.apply(0)
                            .add(slope.apply(0).outerProduct(slope.apply(0)).scalarMultiply(OMEGA)));
        DoubleUnaryOperator joint = eta ->
                deviance(values.subtract(mean(rate, eta)), residual.apply(eta)) + eta * eta / OMEGA + Math.log(OMEGA);
        if (method == LikelihoodMethod.EXACT)
            return -2
                    * Math.log(IntStream.rangeClosed(-200, 200)
                                    .mapToDouble(k -> 0.01 * Math.exp(-joint.applyAsDouble(0.01 * k) / 2))
                                    .sum()
                            / Math.sqrt(2 * Math.PI));
        double mode = least(joint, -2, 2);
        double value = joint.applyAsDouble(mode);
        if (method == LikelihoodMethod.LAPLACE)
            return value
                    + Math.log((joint.applyAsDouble(mode + STEP) + joint.applyAsDouble(mode - STEP) - 2 * value)
                            / (2 * STEP * STEP));
        RealMatrix inverse = MatrixUtils.inverse(residual.apply(mode));
        RealMatrix change = inverse.multiply(residual.apply(mode + STEP)
                .subtract(residual.apply(mode - STEP))
                .scalarMultiply(0.5 / STEP));
        return value
                + Math.log(1 / OMEGA
                        + slope.apply(mode).dotProduct(inverse.operate(slope.apply(mode)))
                        + change.multiply(change).getTrace() / 2);
    }

    private double objective(Errors errors, LikelihoodMethod method, double rate) {
        return observed.stream()
                .mapToDouble(values -> objective(errors, method, rate, values))
                .sum();
    }

    /** The exact likelihood is sampled, to a standard error of about 0.03. */
    @ParameterizedTest
    @EnumSource(LikelihoodMethod.class)
    void eachMethodFindsTheMinimumOfItsObjective(LikelihoodMethod method) {
        Fit fit = fit(Errors.BY_L2, "$EST METHOD=1", Options.defaults().withLikelihood(method));
        double rate = least(each -> objective(Errors.BY_L2, method, each), 0.1, 0.5);
        boolean sampled = method == LikelihoodMethod.EXACT;
        assertEquals(objective(Errors.BY_L2, method, rate), fit.objective(), sampled ? 0.2 : 1e-4);
        assertEquals(rate, fit.estimates().get("THETA1").value(), sampled ? 3e-3 : 1e-4);
    }

    @ParameterizedTest
    @EnumSource(Errors.class)
    void everyBackEndHasTheObjective(Errors errors) {
        for (Backend backend : Fixtures.backends()) {
            Fit fit = fit(
                    errors,
                    "$EST METHOD=1 INTERACTION MAXEVAL=0",
                    Options.defaults().withBackend(backend));
            assertEquals(objective(errors, LikelihoodMethod.FOCEI, 0.2), fit.objective(), 1e-5);
            Fixtures.assertWarns(fit, "CWRES", "independent");
        }
    }

    @Test
    void observationsThatShareTheOnlyEpsAreRefused() {
        Path model = Fixtures.stream(
                folder,
                "\n$PRED\nY = THETA(1) + ETA(1) + EPS(1)\n$THETA 1\n$OMEGA 1\n$SIGMA 1\n",
                "ID,L2,DV\n1,1,3\n1,1,4\n");
        Fixtures.assertRefused(() -> Proxmix.check(model, Options.defaults()), "line 3", "L2");
    }
}
