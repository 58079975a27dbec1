package org.proxmix.report;

import java.util.Arrays;
import java.util.Objects;
import org.proxmix.infer.Individuals;
import org.proxmix.math.Matrices;
import org.proxmix.math.Normal;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.record.Parameters;
import org.proxmix.nonmem.record.VarianceBlock;
import org.proxmix.tabulate.Etas;

/** NONMEM's summaries of the subjects' ETAs and residuals. An ETA or an EPS without a variance has zeros, and a P value of 1. */
final class StreamShrinkage {
    /** The rows in a listing's order. Shrinkage is in percent, of a standard deviation or of a variance. */
    enum Row {
        MEAN("ETABAR:", 1),
        ERROR("SE:", 2),
        SUBJECTS("N:", 7),
        CHANCE("P VAL.:", 3),
        ETA_DEVIATION("ETASHRINKSD(%)", 4),
        ETA_VARIANCE("ETASHRINKVR(%)", 8),
        /** From the subjects' conditional variances, and not from the spread of their ETAs. */
        BAYES_DEVIATION("EBVSHRINKSD(%)", 6),
        BAYES_VARIANCE("EBVSHRINKVR(%)", 9),
        EPS_DEVIATION("EPSSHRINKSD(%)", 5),
        EPS_VARIANCE("EPSSHRINKVR(%)", 10);

        final String label;
        /** Its number in a .shk file. */
        final int type;

        Row(String label, int type) {
            this.label = label;
            this.type = type;
        }
    }

    /** As [row][effect]. */
    private final double[][] values = new double[Row.values().length][];

    StreamShrinkage(FitResult fitted, Translation stream, StreamEstimates estimates) {
        Individuals individuals = fitted.inference().individuals();
        Etas etas = new Etas(fitted.study(), stream, fitted.inference().theta());
        double[][] modes = etas.modes(individuals);
        Arrays.setAll(values, row -> new double[modes.length]);
        for (int eta = 0; eta < modes.length; eta++) {
            double variance = estimates.value(estimates.column(Parameters.OMEGA, eta, eta));
            int count = modes[eta].length;
            double spread = Matrices.spread(modes[eta]);
            double error = spread / Math.sqrt(count);
            of(Row.MEAN)[eta] = Matrices.mean(modes[eta]);
            of(Row.ERROR)[eta] = error;
            of(Row.CHANCE)[eta] = error > 0 ? 2 * Normal.above(Math.abs(of(Row.MEAN)[eta]) / error) : 1;
            if (variance == 0) continue;
            of(Row.SUBJECTS)[eta] = count;
            set(Row.ETA_DEVIATION, Row.ETA_VARIANCE, eta, spread * spread * count / Math.max(1, count - 1) / variance);
            set(
                    Row.BAYES_DEVIATION,
                    Row.BAYES_VARIANCE,
                    eta,
                    Math.max(0, 1 - Matrices.mean(etas.covariance(individuals, eta, eta)) / variance));
        }
        addResiduals(fitted, stream, estimates);
    }

    /** Every EPS has the shrinkage of all the individual weighted residuals together. */
    private void addResiduals(FitResult fitted, Translation stream, StreamEstimates estimates) {
        double[] residuals = Arrays.stream(
                        Objects.requireNonNull(fitted.predictions().get("IWRES")))
                .filter(Double::isFinite)
                .toArray();
        int effects = residuals.length < 2 ? 0 : VarianceBlock.rows(stream.parameters.sigma());
        values[Row.EPS_DEVIATION.ordinal()] = new double[effects];
        values[Row.EPS_VARIANCE.ordinal()] = new double[effects];
        for (int eps = 0; eps < effects; eps++) {
            if (estimates.value(estimates.column(Parameters.SIGMA, eps, eps)) > 0)
                set(Row.EPS_DEVIATION, Row.EPS_VARIANCE, eps, Matrices.dot(residuals, residuals) / residuals.length);
        }
    }

    /** From the share of an effect's variance that its estimates keep. */
    private void set(Row deviation, Row variance, int effect, double kept) {
        of(deviation)[effect] = 100 * (1 - Math.sqrt(kept));
        of(variance)[effect] = 100 * (1 - kept);
    }

    /** By ETA, or by EPS. */
    double[] of(Row row) {
        return values[row.ordinal()];
    }
}
