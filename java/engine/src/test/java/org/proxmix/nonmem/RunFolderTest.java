package org.proxmix.nonmem;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;

/** The files by which other tools read the fit of a control stream. */
class RunFolderTest {
    private static final Options QUICK = Options.defaults().withReport(false).withThreads(1);
    private static final String MODEL = """

            $SUBROUTINES ADVAN2 TRANS2
            $PK
            KA = THETA(1)
            V = THETA(2) * EXP(ETA(1))
            CL = THETA(3) * EXP(ETA(2))
            S2 = V
            $ERROR
            Y = F * (1 + EPS(1))
            $THETA (0, 1) (0, 25) (0, 2)
            $OMEGA BLOCK(2) 0.1 0.01 0.1
            $SIGMA 0.05
            $ESTIMATION METHOD=1 INTERACTION
            $TABLE ID TIME NOPRINT FILE=../tables/sdtab1
            """;

    @TempDir
    Path folder;

    private Fit fit(String model, Options options) {
        Fit fit = Proxmix.fit(Fixtures.stream(folder, model, Fixtures.oralData(20, 4)), options);
        fit.write(folder.resolve("out"));
        return fit;
    }

    /** A file's rows, without their first fields. */
    private double[][] rows(String ending) {
        return Fixtures.read(folder.resolve("out/run" + ending))
                .lines()
                .skip(2)
                .map(line -> Arrays.stream(line.strip().split(" +"))
                        .skip(1)
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toArray(double[][]::new);
    }

    /** With the standard errors, the .ext file ends in all the summaries. */
    private double[] summary(ExtFile.Summary kind) {
        double[][] rows = rows(".ext");
        return rows[rows.length - 1 + ExtFile.Summary.GRADIENT.iteration() - kind.iteration()];
    }

    private String assertListingHas(String... lines) {
        String listing = Fixtures.read(folder.resolve("out/run.lst"));
        int at = 0;
        for (String line : lines) {
            Matcher found = Pattern.compile("(?m)^" + line).matcher(listing);
            assertTrue(found.find(at), line + " is not in its place in\n" + listing);
            at = found.end();
        }
        return listing;
    }

    @Test
    void theListingNamesProxmixAndHasItsReadersHeadingsInOrder() {
        Fit fit = fit(MODEL.replace("$EST", "$ESTIMATION METHOD=0\n$EST"), QUICK);
        String listing = assertListingHas(
                ";; Proxmix .* NONMEM did not run",
                "\\$PROBLEM test",
                "NM-TRAN MESSAGES",
                "1NONLINEAR MIXED EFFECTS MODEL PROGRAM \\(NONMEM\\) VERSION 7.* Proxmix",
                " PROBLEM NO\\.: +1$",
                " TOT\\. NO\\. OF INDIVIDUALS: +20$",
                "0OMEGA HAS BLOCK FORM:\n  1\n  1  1$",
                " #METH: None",
                " #TBLN: +1\n #METH: First Order Conditional Estimation with Interaction$",
                "0ITERATION NO\\.: +\\d+ +OBJECTIVE VALUE: +\\S+ +NO\\. OF FUNC\\. EVALS\\.: +\\d+$",
                " GRADIENT:",
                " #TERM:\n0MINIMIZATION SUCCESSFUL\n NO\\. OF FUNCTION EVALUATIONS USED: +\\d",
                " #TERE:\n Elapsed estimation .*\n Elapsed covariance",
                " #OBJV:",
                " \\*+ +FINAL PARAMETER ESTIMATE",
                " \\*+ +STANDARD ERROR OF ESTIMATE");
        assertEquals(
                fit.objective(), Double.parseDouble(listing.replaceFirst("(?s).*#OBJV:\\*+ +(\\S+).*", "$1")), 5e-4);
        assertFalse(listing.contains("NEAR ITS BOUNDARY"));
    }

    @Test
    void anEvaluationClaimsNoSearchAndABoundaryIsNamed() {
        fit(MODEL, QUICK.withEvaluate(true));
        String listing = assertListingHas("0COVARIANCE STEP OMITTED: +YES", " #METH: .*\\(Evaluation\\)");
        assertFalse(listing.matches("(?s).*(MINIMIZATION|GRADIENT|Elapsed covariance|STANDARD ERROR).*"));
        assertFalse(Files.exists(folder.resolve("out/run.grd")));
        fit(MODEL.replace("(0, 1)", "(0, 0.5, 0.8)"), QUICK);
        assertListingHas("0PARAMETER ESTIMATE IS NEAR ITS BOUNDARY");
    }

    @Test
    void theCopyRunsWhereItStandsAndShowsWhatRan() {
        Fit fit = fit(MODEL + "$PROBLEM later\n$INPUT ID\n", QUICK.withEvaluate(true));
        String copy = Fixtures.read(folder.resolve("out/run.mod"));
        for (String part : List.of("$DATA ../data.csv IGNORE=@", "FILE=sdtab1\n", "; not run: $PROBLEM later"))
            assertTrue(copy.contains(part), copy);
        assertEquals(
                fit.objective(),
                Proxmix.fit(folder.resolve("out/run.mod"), QUICK.withEvaluate(true))
                        .objective());
    }

    @Test
    void theMatricesAndTheShrinkageFollowFromTheOtherFiles() {
        Fit fit = fit(MODEL, QUICK);
        double[][] correlations = rows(".cor");
        double[][] covariance = rows(".cov");
        for (int k = 0; k < correlations.length; k++) {
            assertEquals(1, correlations[k][k] / Math.sqrt(covariance[k][k]), 1e-5);
            correlations[k][k] = 1;
        }
        double[] eigenvalues = new EigenDecomposition(MatrixUtils.createRealMatrix(correlations)).getRealEigenvalues();
        Arrays.sort(eigenvalues);
        assertArrayEquals(eigenvalues, Arrays.copyOf(summary(ExtFile.Summary.EIGENVALUES), 7), 1e-4);
        assertEquals(1, summary(ExtFile.Summary.CONDITION)[0] * eigenvalues[0] / eigenvalues[6], 1e-3);
        RealMatrix product =
                MatrixUtils.createRealMatrix(covariance).multiply(MatrixUtils.createRealMatrix(rows(".coi")));
        for (int k = 0; k < covariance.length; k++) assertEquals(1, product.getEntry(k, k), 1e-3);
        double[] etas = Arrays.stream(rows(".phi")).mapToDouble(row -> row[1]).toArray();
        double omega = fit.estimates().get("OMEGA(1,1)").value();
        assertEquals(100 * (1 - Math.sqrt(StatUtils.variance(etas) / omega)), rows(".shk")[3][1], 1e-3);
    }

    /** A bound keeps the search from the maximum, so that the gradient is not 0. */
    @Test
    void theGradientIsThatOfTheLogLikelihoodByTheReportedValues() {
        Fit fit = fit(MODEL.replace("(0, 1)", "(0, 0.5, 0.8)"), QUICK);
        Map<String, Double> values = ExtFile.read(folder.resolve("out/run.ext"));
        double[] objectives = new double[2];
        for (int side = 0; side < 2; side++) {
            values.merge("THETA1", -1e-4, Double::sum);
            Path moved = Fixtures.write(
                    folder,
                    "moved.ext",
                    "ITERATION " + String.join(" ", values.keySet()) + "\n0 "
                            + values.values().toString().replaceAll("[\\[\\]]", ""));
            objectives[side] = Proxmix.fit(
                            folder.resolve("run.mod"), QUICK.withFrom(moved).withEvaluate(true))
                    .objective();
        }
        assertTrue(objectives[0] > fit.objective());
        double slope = (objectives[0] - objectives[1]) / 1e-4;
        assertEquals(1, rows(".grd")[0][0] / slope, 0.01);
        assertEquals(-0.5, summary(ExtFile.Summary.GRADIENT)[0] / slope, 0.005);
    }
}
