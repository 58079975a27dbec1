package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.special.Gamma;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.api.Backend;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.math.Matrices;
import org.proxmix.scan.JointTest;
import org.proxmix.select.Criterion;

/**
 * Terms that move two correlated parameters. Each subject has two observations of a + F and two of b + F, so its two means are
 * bivariate normal, and least squares gives the maximum-likelihood effects.
 */
class JointSelectionTest {
    private static final int SUBJECTS = 200;
    private static final Options OPTIONS = Options.defaults().withReport(false);
    private static final String FIXED = "F = { init = 0, distribution = 'normal', fixed = true, random = false }";
    private static final String CORRELATED = "correlated = [['a', 'b']]\n";

    @TempDir
    Path folder;

    private final SplittableRandom random = new SplittableRandom(1);
    private final double[][] means = new double[2][SUBJECTS];

    private double[][] genotypes(int variants) {
        double[][] copies = new double[variants][SUBJECTS];
        for (double[] variant : copies)
            Arrays.setAll(variant, i ->
                    (double) random.doubles(2).filter(draw -> draw < 0.4).count());
        return copies;
    }

    /** The random effects have a standard deviation of about 1, and correlate at 0.92. */
    private Path study(double[][] copies, IntToDoubleFunction onA, IntToDoubleFunction onB, String shift, String select)
            throws IOException {
        StringBuilder data = new StringBuilder("ID,TIME,DV\n");
        for (int i = 0; i < SUBJECTS; i++) {
            double common = random.nextGaussian();
            for (int k = 0; k < 2; k++) {
                means[k][i] = (k == 0 ? onA : onB).applyAsDouble(i) + common + 0.3 * random.nextGaussian();
                double half = 0.05 * random.nextGaussian();
                data.append(i + "," + 2 * k + "," + (means[k][i] + half) + "\n");
                data.append(i + "," + (2 * k + 1) + "," + (means[k][i] - half) + "\n");
            }
        }
        GeneticSelectionTest.writePlink(folder, copies);
        String model = Fixtures.model(
                "y = F + if(t < 2, a, b)",
                "a = { init = 1, distribution = 'normal' }; b = { init = 1, distribution = 'normal' }; " + shift,
                "error = 'constant'");
        return Fixtures.study(
                folder,
                "covariates = 'g.bed'\n"
                        + (shift.equals(FIXED) ? model.replace("[model]\n", "[model]\n" + CORRELATED) : model)
                        + "[select]\n" + select,
                data);
    }

    private Path shared(double[][] copies, String shift, String select) throws IOException {
        return study(copies, i -> copies[7][i], i -> copies[7][i], shift, select);
    }

    private static SimpleRegression line(double[] x, double[] y) {
        SimpleRegression line = new SimpleRegression();
        for (int i = 0; i < x.length; i++) line.addData(x[i], y[i]);
        return line;
    }

    /** Bartlett's chi-squared of Wilks' lambda, which for one term is 1 - R^2 of the term on both means. */
    private double wilks(double[] term) {
        OLSMultipleLinearRegression reverse = new OLSMultipleLinearRegression();
        reverse.newSampleData(term, Matrices.transposed(means));
        return -(SUBJECTS - 3) * Math.log1p(-reverse.calculateRSquared());
    }

    /** There are more variants than a search holds, and neither single test of the true one passes. */
    @Test
    void aVariantThatMovesBothParametersEntersOnBoth() throws IOException {
        double[][] copies = genotypes(2500);
        Fit fit = Proxmix.select(shared(copies, FIXED, ""), OPTIONS);
        assertEquals(Set.of("a~rs7", "b~rs7"), Set.copyOf(fit.selected()));
        double[] singles = Fixtures.column(fit, "scan.csv", "p");
        assertTrue(Math.min(singles[7], singles[2507]) > 1e-4);
        for (int k = 0; k < 2; k++) {
            SimpleRegression exact = line(copies[7], means[k]);
            assertEquals(
                    exact.getSlope(),
                    fit.estimates().get("ab".charAt(k) + "~rs7").value(),
                    0.05 * exact.getSlopeStdErr());
        }
        // The scan ranks the scores, which moves a root of chi-squared by about 0.1.
        double[] joint = Fixtures.column(fit, "joint-scan.csv", "chisq");
        for (int j = 0; j < copies.length; j++)
            assertEquals(Math.sqrt(wilks(copies[j])), Math.sqrt(joint[j]), 0.5, "variant " + j);
        // Four standard errors of the mean of 2,500 chi-squared values.
        assertEquals(2, Matrices.mean(joint), 0.16);
    }

    @Test
    void aVariantThatMovesOneParameterStaysOnIt() throws IOException {
        double[][] copies = genotypes(300);
        assertEquals(
                List.of("b~rs7"),
                Proxmix.select(study(copies, i -> 0, i -> copies[7][i], FIXED, ""), OPTIONS.withAlpha(0.05))
                        .selected());
    }

    @Test
    void parametersThatShareARandomEffectAreTestedTogetherToo() throws IOException {
        String shift = "F = { init = 0, distribution = 'normal', fixed = true }";
        Fit fit = Proxmix.select(shared(genotypes(300), shift, "parameters = ['a', 'b']"), OPTIONS.withFdr(0.05));
        assertEquals(Set.of("a~rs7", "b~rs7"), Set.copyOf(fit.selected()));
    }

    /** The effect on F is that on the mean of a and b, whose variances are equal. F needs no components of its own. */
    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#backends")
    void aFixedParameterTakesTheTermForBoth(Backend backend) throws IOException {
        double[][] copies = genotypes(5000);
        Fit fit = Proxmix.select(
                shared(copies, FIXED, "parameters = ['a', 'b', 'F']\nancestry = 1"), OPTIONS.withBackend(backend));
        assertEquals(List.of("F~rs7"), fit.selected());
        assertTrue(fit.converged());
        assertTrue(fit.estimates().containsKey("a~PC1"));
        assertFalse(fit.estimates().containsKey("F~PC1"));
        SimpleRegression exact = line(copies[7], Matrices.plus(means[0], 1, means[1]));
        double error = exact.getSlopeStdErr() / 2;
        // The component and the fitted variances each move it by a small part of its error.
        assertEquals(exact.getSlope() / 2, fit.estimates().get("F~rs7").value(), 0.3 * error);
        assertEquals(error, fit.estimates().get("F~rs7").standardError().orElseThrow(), 0.1 * error);
        double[] chances = Arrays.copyOfRange(Fixtures.column(fit, "scan.csv", "p"), 10_000, 15_000);
        // Four binomial standard errors.
        assertEquals(0.05, (double) Arrays.stream(chances).filter(p -> p < 0.05).count() / 5000, 0.0125);
    }

    @Test
    void aMeasurementIsCentredOnAFixedParameter() throws IOException {
        double[] years = random.doubles(SUBJECTS, 2005, 2015).toArray();
        IntToDoubleFunction effect = i -> 0.3 * (years[i] - 2010);
        Path model = study(genotypes(1), effect, effect, FIXED, "parameters = ['a', 'b', 'F']\nforms = ['linear']");
        StringBuilder table = new StringBuilder("ID,YEAR\n");
        for (int i = 0; i < SUBJECTS; i++) table.append(i + "," + years[i] + "\n");
        Fit fit =
                Proxmix.select(model, OPTIONS.withCovariateFiles(List.of(Fixtures.write(folder, "years.csv", table))));
        assertEquals(List.of("F~YEAR-2010"), fit.selected());
        SimpleRegression exact = line(years, Matrices.plus(means[0], 1, means[1]));
        assertEquals(exact.getSlope() / 2, fit.estimates().get("F~YEAR-2010").value(), 0.15 * exact.getSlopeStdErr());
        fit.write(folder.resolve("out"));
        // Three Monte Carlo errors of the difference.
        assertEquals(
                fit.minus2LogLik(),
                Proxmix.fit(folder.resolve("out/model.toml"), OPTIONS).minus2LogLik(),
                0.3);
    }

    /** The subject is 25 standard deviations out along a and b together. */
    @Test
    void aJointTermOfOneOutlierIsSetAside() throws IOException {
        double[][] copies = genotypes(300);
        Arrays.setAll(copies[7], i -> i < 3 ? 1 : 0);
        IntToDoubleFunction wrong = i -> i == 0 ? 25 : 0;
        Fit fit = Proxmix.select(study(copies, wrong, wrong, FIXED, ""), OPTIONS);
        assertEquals(List.of(), fit.selected());
        Fixtures.assertWarns(fit, "a~rs7 with b~rs7", "ID 0");
        Fixtures.assertWarns(fit, "Outlying in a with b", "ID 0");
        assertTrue(Fixtures.column(fit, "joint-scan.csv", "p")[7] > 1e-3);
    }

    @ParameterizedTest
    @CsvSource({"0.3, 1", "5, 2", "5, 3", "40, 4", "40, 7", "900, 2", "1200, 5"})
    void theTailIsThatOfChiSquared(double value, int freedom) {
        assertEquals(Math.log(Gamma.regularizedGammaQ(freedom / 2.0, value / 2)), JointTest.logP(value, freedom), 1e-5);
    }

    /** By the union bound over every false term: alone, on any subset of the correlated parameters, and as an extension of a true term. */
    @ParameterizedTest
    @CsvSource({"0.05, 2, 1000000", "0.05, 5, 1000", "0.001, 2, 30000", "0.01, 3, 200"})
    void theChanceOfAnyFalseTermStaysUnderAlpha(double alpha, int parameters, int terms) {
        long pairs = (long) parameters * terms;
        Criterion criterion = new Criterion(OPTIONS.withAlpha(alpha), 1_000_000, parameters, 1, 0, pairs, pairs, 1);
        int openings = parameters - 1;
        double extension = criterion.penalty(new Criterion.Size(2, 1, openings)) - criterion.threshold(1);
        double chance = openings * Gamma.regularizedGammaQ(0.5, extension / 2);
        double subsets = 1;
        for (int size = 1; size <= parameters; size++) {
            subsets *= (double) (parameters - size + 1) / size;
            double charge = criterion.penalty(new Criterion.Size(size, size - 1, openings));
            chance += terms * subsets * Gamma.regularizedGammaQ(size / 2.0, charge / 2);
        }
        assertTrue(chance > 0.95 * alpha && chance < alpha, "the chance is " + chance);
    }
}
