package org.proxmix.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.proxmix.math.Matrices;
import org.proxmix.math.Probit;
import org.proxmix.model.Response;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/**
 * NPDE (Brendel and others 2006): the rank of each observation among simulated ones, after a subject's continuous values
 * are decorrelated, as a normal quantile. The observed values join the simulated ones in the covariance, which makes the
 * ranks exactly uniform under the model, however few the simulations. A value beyond a limit of censoring, observed or
 * simulated, is first replaced by a draw from the simulated ones beyond it (Nguyen, Comets and Mentre 2012).
 */
final class PredictionErrors {

    /** Keeps a share off 0 and 1, where its normal quantile is infinite. */
    private static final double MARGIN = 1e-3;

    private final Study study;
    private final Observations observations;
    private final Measurements measurements;
    /** As [observation][replicate]. */
    private final double[][] simulated;

    private final SplittableRandom random;

    /** For a subject's values, by their place among those that are decorrelated. */
    private final List<double[]> rooms = new ArrayList<>();

    /** The simulated studies and the observed one. */
    private final int studies;

    PredictionErrors(Study study, Measurements measurements, double[][] simulated, SplittableRandom random) {
        this.measurements = measurements;
        this.study = study;
        observations = study.observations();
        this.simulated = simulated;
        this.random = random;
        studies = simulated[0].length + 1;
    }

    static double onNormalScale(Study study, int observation, double value) {
        return study.model()
                                .endpoints()
                                .get(study.observations().endpoint(observation))
                                .response()
                        == Response.LOGNORMAL
                ? Math.log(value)
                : value;
    }

    /** Fills in those of a range of subjects, by observation; NaN for events, and for rows that cannot be simulated. */
    void find(int first, int end, double[] errors) {
        double[] constant = new double[studies];
        Arrays.fill(constant, 1 / Math.sqrt(studies));
        for (int i = first; i < end; i++) {
            List<double[]> earlier = new ArrayList<>(List.of(constant));
            for (int k = observations.first(i); k < observations.first(i + 1); k++) {
                Response response =
                        study.model().endpoints().get(observations.endpoint(k)).response();
                // A long series is decorrelated in stretches, which the simulations can support.
                if (earlier.size() > 1 + studies / 4)
                    earlier.subList(1, earlier.size()).clear();
                double[] values = response.isHazard() || !measurements.isChecked(observations.row(k))
                        ? null
                        : values(k, earlier.size());

                if (values != null && response.isContinuous()) decorrelate(values, earlier);
                errors[k] = values == null ? Double.NaN : Probit.of(share(values));
            }
        }
    }

    /** The simulated values and last the observed one. Null if none is finite. */
    private double @Nullable [] values(int k, int place) {
        while (rooms.size() <= place) rooms.add(new double[studies]);
        double[] values = rooms.get(place);
        int count = studies - 1;
        System.arraycopy(simulated[k], 0, values, 0, count);
        boolean logarithmic =
                study.model().endpoints().get(observations.endpoint(k)).response() == Response.LOGNORMAL;
        for (int r = 0; logarithmic && r < count; r++) values[r] = Math.log(values[r]);
        values[count] = 0;
        int finite = count;
        double sum = 0;
        if (!Double.isFinite(product(values, values))) {
            for (int r = 0; r < count; r++) {
                if (Double.isFinite(values[r])) sum += values[r];
                else finite--;
            }
        }
        if (finite == 0) return null;
        for (int r = 0; r < count && finite < count; r++) {
            if (!Double.isFinite(values[r])) values[r] = sum / finite;
        }
        values[count] = onNormalScale(study, k, measurements.value(observations.row(k)));
        impute(values, k, 1);
        impute(values, k, -1);
        return values;
    }

    /** Draws anew the values beyond the limit on one side, so that none says more about its study than a censored value does. */
    private void impute(double[] values, int k, int side) {
        int row = observations.row(k);
        if (Double.isInfinite(measurements.limit(row, side))) return;
        double limit = onNormalScale(study, k, measurements.limit(row, side));
        int[] beyond = Matrices.indices(studies - 1, r -> side * (limit - values[r]) > 0);
        double[] pool = Matrices.select(values, beyond);
        if (pool.length == 0) return;
        for (int r : beyond) values[r] = pool[random.nextInt(pool.length)];
        if (measurements.isBeyond(row, side)) values[studies - 1] = pool[random.nextInt(pool.length)];
    }

    /** Gram and Schmidt's step, which over the rows is the Cholesky root of their covariance. The first of the earlier ones is the constant. */
    private static void decorrelate(double[] values, List<double[]> earlier) {
        int next = 0;
        for (; next + 3 <= earlier.size(); next += 3)
            project(values, earlier.get(next), earlier.get(next + 1), earlier.get(next + 2));
        for (double[] unit : earlier.subList(next, earlier.size())) subtract(values, product(values, unit), unit);
        double length = Math.sqrt(product(values, values));
        if (!(length > 0)) return;
        double scale = 1 / length;
        for (int r = 0; r < values.length; r++) values[r] *= scale;
        earlier.add(values);
    }

    /** Takes out three orthonormal vectors in two passes. */
    private static void project(double[] values, double[] a, double[] b, double[] c) {
        double alongA = 0;
        double alongB = 0;
        double alongC = 0;
        for (int r = 0; r < values.length; r++) {
            double value = values[r];
            alongA += value * a[r];
            alongB += value * b[r];
            alongC += value * c[r];
        }
        for (int r = 0; r < values.length; r++) values[r] -= alongA * a[r] + alongB * b[r] + alongC * c[r];
    }

    private static void subtract(double[] values, double factor, double[] other) {
        for (int r = 0; r < values.length; r++) values[r] -= factor * other[r];
    }

    /** In four sums, so that no addition waits for the last. */
    private static double product(double[] a, double[] b) {
        double first = 0;
        double second = 0;
        double third = 0;
        double fourth = 0;
        int r = 0;
        for (; r + 3 < a.length; r += 4) {
            first += a[r] * b[r];
            second += a[r + 1] * b[r + 1];
            third += a[r + 2] * b[r + 2];
            fourth += a[r + 3] * b[r + 3];
        }
        for (; r < a.length; r++) first += a[r] * b[r];
        return first + second + third + fourth;
    }

    /** Where the last value lies among all, at random within its own rank and those of its equals. */
    private double share(double[] values) {
        double observed = values[values.length - 1];
        int below = 0;
        int equal = 0;
        for (double value : values) {
            below += value < observed ? 1 : 0;
            equal += value == observed ? 1 : 0;
        }
        return (below + equal * random.nextDouble(MARGIN, 1 - MARGIN)) / studies;
    }
}
