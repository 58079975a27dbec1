package org.proxmix.tabulate;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.compute.Pending;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.infer.Inference;
import org.proxmix.input.Limits;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.math.Matrices;
import org.proxmix.math.Philox;
import org.proxmix.nonmem.record.TableRecord;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/**
 * NONMEM's predictions and residuals for tables, by observation. A weighted residual is DV less its mean, times the inverse symmetric
 * root of the covariance of the subject's observations. The letters in front of PRED, RES and WRES say how those moments are found:
 *
 * <pre>
 * none, N      by linearizing at ETA = 0
 * C            by linearizing at the subject's own ETAs, which after FO are 0
 * E, EC        over draws of the ETAs; with EC, the residual variance is that of C
 * NI, CI, EI   likewise, but with the residual variance alone, as if the ETAs were known
 * </pre>
 *
 * With a C, the residual variance is at the subject's own ETAs if the estimation has INTERACTION, or if the item ends in an I. That I
 * also adds {@link Linearization#interaction}, as INTERACTION does to WRES.
 */
final class Residuals {
    private static final int USUAL_SAMPLES = 300;

    private final Study study;
    private final double[] observed;
    private final boolean interaction;
    private final Whitening.Root root;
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
        double[][] zero = Diagnostics.typical(theta, inference.individuals().latent());
        double[][] modes = inference.plan().evaluation().method() == LikelihoodMethod.FO
                ? zero
                : inference.individuals().latent();
        observed = IntStream.range(0, observations.count())
                .mapToDouble(observations::value)
                .toArray();
        interaction = inference.plan().evaluation().interaction();
        root = tables.stream().anyMatch(table -> table.has("WRESCHOL"))
                ? Whitening.Root.CHOLESKY
                : Whitening.Root.SYMMETRIC;
        own = predictor.individual(theta, modes);
        typical = predictor.individual(theta, zero);
        atZero = new Pending<>(() -> new Linearization(observations, predictor, theta, zero));
        atModes = new Pending<>(() -> new Linearization(observations, predictor, theta, modes));
        sampled = new Pending<>(() -> {
            int draws = draws(tables);
            Limits.requireMemory("ESAMPLE", (long) Double.BYTES * draws * observed.length, "Ask for fewer samples");
            return new SampledMoments(observations, predictor, theta, zero, draws, random(tables, 0));
        });
        for (int i = 0; i < study.subjects().size(); i++) {
            int[] shown = ofSubject(i).filter(hidden.negate()).toArray();
            // As in NONMEM, one likelihood that is not hidden costs the subject all its residuals.
            if (Arrays.stream(shown).noneMatch(k -> Double.isNaN(own.deviations()[k])))
                Arrays.stream(shown).forEach(counted::set);
        }
    }

    /** How many draws of the ETAs ESAMPLE asks for. */
    static int draws(List<TableRecord> tables) {
        return Integer.parseInt(option(tables, "ESAMPLE", Integer.toString(USUAL_SAMPLES)));
    }

    /** One of the independent sources of those draws. */
    static SplittableRandom random(List<TableRecord> tables, int source) {
        return Philox.stream(option(tables, "SEED", "").hashCode(), source, 0, RandomStream.RESIDUALS.ordinal());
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

    /** A residual, which is 0 where there is none, or the mean that it is taken from. */
    double[] of(String item) {
        if (item.equals("NPD")) return whereCounted(sampled.get().quantiles);
        String kind = item.replaceFirst("(PRED|W?RES)I?$", "");
        double[] means = switch (kind) {
            case "C" -> atModes.get().means;
            case "CI" -> own.values();
            case "E", "EC", "EI" -> sampled.get().means;
            default -> typical.values();
        };
        if (item.contains("PRED")) return means;
        double[] residuals = Matrices.plus(observed, -1, means);
        if (!item.contains("WRES")) return whereCounted(residuals);
        boolean interacts = item.endsWith("I") || (interaction && kind.isEmpty());
        double[] variances = switch (kind) {
            case "E", "EI" -> sampled.get().variances;
            case "C", "CI", "EC" -> squares((interacts || interaction ? own : typical).deviations());
            default -> squares(typical.deviations());
        };
        if (kind.endsWith("I")) {
            Arrays.setAll(residuals, k -> residuals[k] / Math.sqrt(variances[k]));
            return whereCounted(residuals);
        }
        if (kind.startsWith("E")) return weighted(residuals, sampled.get().departures, variances);
        Linearization model = (kind.equals("C") ? atModes : atZero).get();
        return weighted(
                residuals, model.factor(), interacts ? Matrices.plus(variances, 1, model.interaction()) : variances);
    }

    private static double[] squares(double[] values) {
        return Arrays.stream(values).map(value -> value * value).toArray();
    }

    double[] whereCounted(double[] values) {
        return IntStream.range(0, values.length)
                .mapToDouble(k -> counted.get(k) ? values[k] : 0)
                .toArray();
    }

    /** See {@link Whitening}. */
    private double[] weighted(double[] residuals, double[][] factor, double[] variances) {
        double[] weighted = new double[residuals.length];
        for (int i = 0; i < study.subjects().size(); i++) {
            int[] rows = ofSubject(i)
                    .filter(k -> counted.get(k)
                            && Double.isFinite(residuals[k] + variances[k])
                            && Matrices.allFinite(factor[k]))
                    .toArray();
            if (rows.length == 0) continue;
            double[] whitened = new Whitening(
                            Arrays.stream(rows).mapToObj(k -> factor[k]).toArray(double[][]::new),
                            Matrices.select(variances, rows))
                    .apply(root, Matrices.select(residuals, rows));
            for (int m = 0; m < rows.length; m++) weighted[rows[m]] = whitened[m];
        }
        return weighted;
    }
}
