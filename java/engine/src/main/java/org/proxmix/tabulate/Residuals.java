package org.proxmix.tabulate;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.proxmix.compute.Pending;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.infer.Inference;
import org.proxmix.input.Limits;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Philox;
import org.proxmix.math.Spectrum;
import org.proxmix.nonmem.record.TableRecord;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/**
 * NONMEM's predictions and residuals for tables, by observation. A weighted residual is DV less its mean, times the inverse symmetric
 * root of the covariance of the subject's observations. The letters in front of PRED, RES and WRES say how those moments are found:
 *
 * <pre>
 * none, N   by linearizing at ETA = 0
 * C         by linearizing at the subject's own ETAs
 * CI        at those ETAs, as if they were known
 * E, EC     over draws of the ETAs; with EC, the residual variance is that of C
 * </pre>
 *
 * An I at the end lets the residual variance follow the ETAs. Without it, all but NWRES do as the estimation did.
 */
final class Residuals {
    /** The symmetric root takes the cube of a subject's observations in time. With more than this, it is Cholesky's. */
    private static final int MOST_FOR_ROOT = 200;

    private static final int USUAL_SAMPLES = 300;

    private final Study study;
    private final double[] observed;
    private final boolean interaction;
    private final boolean cholesky;
    private final Predictor.Predictions own;
    private final Predictor.Predictions typical;
    private final Pending<Linearization> atZero;
    private final Pending<Linearization> atModes;
    private final Pending<SampledMoments> sampled;
    /** The observations that have residuals. */
    private final BitSet counted = new BitSet();

    /** The test says which observations MDVRES hides. ESAMPLE, SEED and WRESCHOL hold for all the tables. */
    Residuals(Study study, Inference inference, Predictor predictor, List<TableRecord> tables, IntPredicate hidden) {
        this.study = study;
        Observations observations = study.observations();
        Theta theta = inference.theta();
        double[][] modes = inference.individuals().latent();
        double[][] zero = Diagnostics.typical(theta, modes);
        observed = IntStream.range(0, observations.count())
                .mapToDouble(observations::value)
                .toArray();
        interaction = inference.plan().evaluation().interaction();
        cholesky = tables.stream().anyMatch(table -> table.has("WRESCHOL"));
        own = predictor.individual(theta, modes);
        typical = predictor.individual(theta, zero);
        atZero = new Pending<>(() -> new Linearization(observations, predictor, theta, zero));
        atModes = new Pending<>(() -> new Linearization(observations, predictor, theta, modes));
        sampled = new Pending<>(() -> {
            int draws = Integer.parseInt(option(tables, "ESAMPLE", Integer.toString(USUAL_SAMPLES)));
            Limits.requireMemory("ESAMPLE", (long) Double.BYTES * draws * observed.length, "Ask for fewer samples");
            return new SampledMoments(
                    observations,
                    predictor,
                    theta,
                    zero,
                    draws,
                    Philox.stream(option(tables, "SEED", "").hashCode(), 0, 0, RandomStream.RESIDUALS.ordinal()));
        });
        for (int i = 0; i < study.subjects().size(); i++) {
            int[] shown = ofSubject(i).filter(hidden.negate()).toArray();
            // As in NONMEM, one likelihood that is not hidden costs the subject all its residuals.
            if (Arrays.stream(shown).noneMatch(k -> Double.isNaN(own.deviations()[k])))
                Arrays.stream(shown).forEach(counted::set);
        }
    }

    private static String option(List<TableRecord> tables, String name, String usual) {
        return tables.stream()
                .filter(table -> table.has(name))
                .findFirst()
                .map(table -> table.options().get(name))
                .orElse(usual);
    }

    private IntStream ofSubject(int subject) {
        return IntStream.range(
                study.observations().first(subject), study.observations().first(subject + 1));
    }

    /** A residual is 0 where there is none. */
    double[] of(String item) {
        if (item.equals("NPD")) return whereCounted(sampled.get().quantiles);
        String kind = item.replaceFirst("(PRED|W?RES)I?$", "");
        double[] means = switch (kind) {
            case "C" -> atModes.get().means;
            case "CI" -> own.values();
            case "E", "EC" -> sampled.get().means;
            default -> typical.values();
        };
        if (item.contains("PRED")) return means;
        double[] residuals = Matrices.plus(observed, -1, means);
        if (!item.contains("WRES")) return whereCounted(residuals);
        boolean interacts = item.endsWith("I") || (interaction && !kind.equals("N"));
        double[] conditional = squares((interacts ? own : typical).deviations());
        return switch (kind) {
            case "C" -> weighted(residuals, atModes.get(), conditional);
            case "CI" -> {
                Arrays.setAll(residuals, k -> residuals[k] / Math.sqrt(conditional[k]));
                yield whereCounted(residuals);
            }
            case "E" -> weighted(residuals, sampled.get()::covariance, sampled.get().variances);
            case "EC" -> weighted(residuals, sampled.get()::covariance, conditional);
            default -> {
                double[] variances = squares(typical.deviations());
                yield weighted(
                        residuals,
                        atZero.get(),
                        interacts ? Matrices.plus(variances, 1, atZero.get().interaction()) : variances);
            }
        };
    }

    private static double[] squares(double[] values) {
        return Arrays.stream(values).map(value -> value * value).toArray();
    }

    double[] whereCounted(double[] values) {
        return IntStream.range(0, values.length)
                .mapToDouble(k -> counted.get(k) ? values[k] : 0)
                .toArray();
    }

    private double[] weighted(double[] residuals, Linearization model, double[] variances) {
        Arrays.setAll(residuals, k -> model.isFinite(k) ? residuals[k] : Double.NaN);
        return weighted(residuals, model::covariance, variances);
    }

    /** The function gives the covariance that the random effects cause among some observations. */
    private double[] weighted(double[] residuals, Function<int[], double[][]> between, double[] variances) {
        double[] weighted = new double[residuals.length];
        for (int i = 0; i < study.subjects().size(); i++) {
            int[] rows = ofSubject(i)
                    .filter(k -> counted.get(k) && Double.isFinite(residuals[k] + variances[k]))
                    .toArray();
            if (rows.length == 0) continue;
            double[][] covariance = between.apply(rows);
            for (int m = 0; m < rows.length; m++)
                covariance[m][m] = Math.max(Matrices.TINY, covariance[m][m] + variances[rows[m]]);
            double[] whitened = whitened(covariance, Matrices.select(residuals, rows));
            for (int m = 0; m < rows.length; m++) weighted[rows[m]] = whitened[m];
        }
        return weighted;
    }

    private double[] whitened(double[][] covariance, double[] residuals) {
        if (cholesky || residuals.length > MOST_FOR_ROOT)
            return Cholesky.damped(covariance, Matrices.diagonal(covariance), 0).whiten(residuals);
        double[] ones = new double[residuals.length];
        Arrays.fill(ones, 1);
        return Matrices.times(Spectrum.of(covariance, ones).inverse(value -> 1 / Math.sqrt(value)), residuals);
    }
}
