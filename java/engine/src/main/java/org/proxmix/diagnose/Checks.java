package org.proxmix.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.proxmix.covariate.Strata;
import org.proxmix.data.event.DoseClock;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.infer.Simulator;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.math.QuantileFinder;
import org.proxmix.math.Quantiles;
import org.proxmix.model.Response;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/** Visual predictive checks of continuous and discrete endpoints, in bins of time. */
final class Checks {

    /** Enough for the 2.5% and 97.5% quantiles of a band. */
    static final int REPLICATES = 200;

    /** Of time, at most about so many. */
    private static final int BINS = 10;

    private static final int MOST_CATEGORIES = 6;

    /** A bin holds at least this share of an even split, and otherwise ends at a gap in time. */
    private static final double LEAST_SHARE = 0.7;

    /** No value is scaled to more than so many times its bin's median scatter, since noise about a tiny prediction would swamp the bin. */
    private static final double MOST_SCATTER = 3;

    /** The replicates from which that scatter is judged. */
    private static final int SCATTER_DRAWS = 32;

    /** A logarithm this far from its bin's median is a guard against the logarithm of 0, and is not shifted. */
    private static final double FARTHEST_SHIFT = 10;

    /** A prediction under 0 by less than this share of the largest is rounding. */
    private static final double ROUNDING = 1e-6;

    private final Study study;
    private final Observations observations;
    private final Measurements measurements;
    private final int number;
    private final Series series;

    /** As [observation][replicate]; NaN where the simulated subject gave no value. */
    private final double[][] simulated;

    private final List<int[]> bins;

    /**
     * Which observations a check takes, and how it places them.
     *
     * @param clock by row of the data; NaN leaves a row out
     */
    private record View(String stratum, IntPredicate takesRow, boolean afterDose, IntToDoubleFunction clock) {}

    private final View view;
    private final int[] members;

    /** Those that the members are of. */
    private final int[] subjects;

    private Checks(Study study, Measurements measurements, int number, double[][] simulated, View view) {
        this.view = view;
        this.study = study;
        this.measurements = measurements;
        this.number = number;
        observations = study.observations();
        series = measurements.series.get(number);
        this.simulated = simulated;
        members = Arrays.stream(measurements.of(observations, number))
                .filter(k -> view.takesRow().test(observations.row(k)) && !Double.isNaN(time(k)))
                .toArray();
        subjects = Arrays.stream(members).map(observations::subject).distinct().toArray();
        bins = bins();
    }

    /**
     * Of every series that can be simulated as it was observed.
     *
     * @param simulated as [observation][replicate]
     * @param replicates with their hazards; empty if there are none
     * @param predictions the population's, by observation
     */
    static List<Check> of(
            Study study,
            Measurements measurements,
            double[][] simulated,
            List<Simulator.Replicate> replicates,
            double[] predictions,
            Strata strata) {
        Records records = study.records();
        double[] sinceDose = DoseClock.byRow(records, study.subjects());
        double[][] seen = replicates.isEmpty() ? simulated : untilEvents(study, replicates);
        List<Check> checks = new ArrayList<>();
        for (int s = -1; s < strata.names().size(); s++) {
            int number = s;
            String stratum = s < 0 ? "" : strata.names().get(s);
            IntPredicate takesRow = row -> number < 0 || strata.ofRow()[row] == number;
            for (int own = 0; own < measurements.series.size(); own++) {
                Series series = measurements.series.get(own);
                int[] rows = Arrays.stream(measurements.of(study.observations(), own))
                        .map(study.observations()::row)
                        .toArray();
                if (rows.length == 0
                        || !measurements.isChecked(rows[0])
                        || (s >= 0 && measurements.follows(study.observations(), strata, own))) continue;
                if (series.response().isHazard()) {
                    checks.addAll(new Survival(study, own, series.endpoint(), stratum, takesRow).checks(replicates));
                    continue;
                }
                List<View> views = new ArrayList<>(List.of(new View(stratum, takesRow, false, records::time)));
                if (Arrays.stream(rows).anyMatch(row -> Math.abs(sinceDose[row] - records.time(row)) > 0))
                    views.add(new View(stratum, takesRow, true, row -> sinceDose[row]));
                for (View view : views)
                    checks.addAll(new Checks(study, measurements, own, seen, view).all(predictions));
            }
        }
        return checks;
    }

    /** The replicates' values as [observation][replicate], without those that come after an event which ends their observation. */
    private static double[][] untilEvents(Study study, List<Simulator.Replicate> replicates) {
        Observations observations = study.observations();
        double[][] values = new double[observations.count()][replicates.size()];
        for (int k = 0; k < values.length; k++) {
            for (int r = 0; r < replicates.size(); r++) {
                double stop = replicates.get(r).stops()[observations.endpoint(k)][observations.subject(k)];
                values[k][r] = observations.time(k) > stop
                        ? Double.NaN
                        : replicates.get(r).values()[k];
            }
        }
        return values;
    }

    private List<Check> all(double[] predictions) {
        if (members.length == 0) return List.of();
        if (!series.response().isContinuous()) return frequencies();
        List<Check> checks = new ArrayList<>(List.of(percentiles(predictions)));
        for (int side : new int[] {1, -1}) {
            if (Double.isFinite(limit(members[0], side))) checks.add(censored(side));
        }
        return checks;
    }

    private double limit(int observation, int side) {
        return measurements.limit(observations.row(observation), side);
    }

    private double observed(int observation) {
        return measurements.value(observations.row(observation));
    }

    private double time(int observation) {
        return view.clock().applyAsDouble(observations.row(observation));
    }

    private Check check(String title, Check.Kind kind, List<Check.Band> bands) {
        double[] times =
                bins.stream().mapToDouble(bin -> time(bin[bin.length / 2])).toArray();
        return new Check(
                number,
                title,
                view.stratum(),
                view.afterDose(),
                kind == Check.Kind.PERCENTILES ? series.name() : "frequency",
                times,
                kind,
                bands);
    }

    /** Of about equal counts, each ending at the widest gap in time near there. */
    private List<int[]> bins() {
        int[] sorted = Arrays.stream(members)
                .boxed()
                .sorted(Comparator.comparingDouble(this::time))
                .mapToInt(k -> k)
                .toArray();
        int least = Math.max(Math.min(10, subjects.length), (int) (LEAST_SHARE * sorted.length / BINS));
        List<int[]> found = new ArrayList<>();
        IntToDoubleFunction gapBefore = place -> time(sorted[place]) - time(sorted[place - 1]);
        for (int start = 0; start < sorted.length; ) {
            int end = sorted.length;
            for (int place = start + least;
                    place <= sorted.length - least && (end == sorted.length || place < start + 2 * least);
                    place++) {
                if (gapBefore.applyAsDouble(place) > (end == sorted.length ? 0 : gapBefore.applyAsDouble(end)))
                    end = place;
            }
            found.add(Arrays.copyOfRange(sorted, start, end));
            start = end;
        }
        return found;
    }

    /** Where doses differ, values are brought to their bin's median prediction (Bergstrand and others 2011). */
    private Check percentiles(double[] predictions) {
        boolean corrected = dosesDiffer();
        double[] factors = new double[predictions.length];
        double[] shifts = new double[predictions.length];
        Arrays.fill(factors, 1);
        if (corrected && takesRatios(predictions)) bins.forEach(bin -> scale(bin, predictions, factors));
        else if (corrected) bins.forEach(bin -> shift(bin, predictions, shifts));
        int[] percents = bins.get(0).length < 40 ? new int[] {10, 50, 90} : new int[] {5, 50, 95};
        double[] shares =
                Arrays.stream(percents).mapToDouble(percent -> percent / 100.0).toArray();
        // As [percentile][study][bin].
        double[][][] found = new double[shares.length][studies()][bins.size()];
        for (int b = 0; b < bins.size(); b++) {
            double[][] values = values(bins.get(b), factors, shifts);
            QuantileFinder finder = new QuantileFinder(bins.get(b).length);
            for (int r = 0; r < values.length; r++) {
                double[] quantiles = finder.of(values[r], shares);
                for (int q = 0; q < shares.length; q++) found[q][r][b] = quantiles[q];
            }
        }
        List<Check.Band> bands = new ArrayList<>();
        for (int q = 0; q < shares.length; q++) bands.add(band(percents[q] + "th percentile", found[q]));
        return check(series.name() + (corrected ? ", prediction-corrected" : ""), Check.Kind.PERCENTILES, bands);
    }

    /** A ratio of predictions means nothing on a log scale, or on any other that runs under 0. */
    private boolean takesRatios(double[] predictions) {
        double[] sorted = Quantiles.sorted(Matrices.select(predictions, measurements.of(observations, number)));
        return series.scale() == Series.Scale.NATURAL
                && (sorted.length == 0 || sorted[0] >= -ROUNDING * sorted[sorted.length - 1]);
    }

    private static double median(int[] bin, double[] predictions) {
        return Quantiles.of(Quantiles.sorted(Matrices.select(predictions, bin)), 0.5);
    }

    private void shift(int[] bin, double[] predictions, double[] shifts) {
        double median = median(bin, predictions);
        double farthest = series.scale() == Series.Scale.LOGARITHMIC ? FARTHEST_SHIFT : Double.POSITIVE_INFINITY;
        for (int k : bin) {
            if (Math.abs(median - predictions[k]) < farthest) shifts[k] = median - predictions[k];
        }
    }

    private void scale(int[] bin, double[] predictions, double[] factors) {
        double median = median(bin, predictions);
        double[] scatters = new double[bin.length];
        for (int m = 0; m < bin.length; m++) {
            int k = bin[m];
            if (median > 0 && predictions[k] > 0) factors[k] = median / predictions[k];
            scatters[m] = factors[k] * Matrices.spread(Quantiles.sorted(Arrays.copyOf(simulated[k], SCATTER_DRAWS)));
        }
        double most = MOST_SCATTER * Quantiles.of(Quantiles.sorted(scatters), 0.5);
        for (int m = 0; m < bin.length; m++) {
            if (scatters[m] > most && factors[bin[m]] > 1)
                factors[bin[m]] = Math.max(1, factors[bin[m]] * most / scatters[m]);
        }
    }

    /** The simulated ones, and last the observed one. */
    private int studies() {
        return Math.min(REPLICATES, simulated[0].length) + 1;
    }

    private static Check.Band band(String name, double[][] byStudy) {
        return Check.Band.of(name, byStudy[byStudy.length - 1], Arrays.copyOf(byStudy, byStudy.length - 1));
    }

    /** A bin's values as [study][member], cut at the limits of censoring and then corrected. */
    private double[][] values(int[] bin, double[] factors, double[] shifts) {
        double[][] values = new double[studies()][bin.length];
        double[] own = new double[values.length];
        for (int m = 0; m < bin.length; m++) {
            int k = bin[m];
            System.arraycopy(simulated[k], 0, own, 0, own.length - 1);
            own[own.length - 1] = observed(k);
            scatter(own, factors[k], shifts[k], limit(k, 1), limit(k, -1), values, m);
        }
        return values;
    }

    private static void scatter(
            double[] own, double factor, double shift, double lower, double upper, double[][] values, int member) {
        for (int r = 0; r < own.length; r++)
            values[r][member] = shift + factor * (own[r] < lower ? lower : own[r] > upper ? upper : own[r]);
    }

    /** The share of values beyond the limit on one side (Bergstrand and Karlsson 2009). */
    private Check censored(int side) {
        return shares(
                series.name() + (side > 0 ? ", under the limit" : ", above the limit"),
                k -> measurements.isBeyond(observations.row(k), side),
                k -> {
                    double limit = limit(k, side);
                    return value -> side * (limit - value) > 0;
                });
    }

    /** The share of each bin's observations that pass a test. The second test gives, for an observation, that of its simulated values. */
    private Check shares(String title, IntPredicate observedPasses, IntFunction<DoublePredicate> simulatedPasses) {
        int replicates = studies() - 1;
        double[][] shares = new double[studies()][bins.size()];
        for (int b = 0; b < bins.size(); b++) {
            int[] drawn = new int[replicates];
            for (int k : bins.get(b)) {
                DoublePredicate passes = simulatedPasses.apply(k);
                for (int r = 0; r < replicates; r++) {
                    if (!Double.isNaN(simulated[k][r])) drawn[r]++;
                    if (passes.test(simulated[k][r])) shares[r][b]++;
                }
                if (observedPasses.test(k)) shares[replicates][b]++;
            }
            for (int r = 0; r < replicates; r++) shares[r][b] /= drawn[r];
            shares[replicates][b] /= bins.get(b).length;
        }
        return check(title, Check.Kind.FREQUENCIES, List.of(band("frequency", shares)));
    }

    private boolean dosesDiffer() {
        Records records = study.records();
        return Arrays.stream(subjects)
                        .mapToObj(study.subjects()::get)
                        .map(subject -> Arrays.stream(subject.rows())
                                .filter(records::doses)
                                .mapToDouble(row -> records.roles().number(Role.AMT, row, 0)
                                        * (1 + records.roles().number(Role.ADDL, row, 0)))
                                .sum())
                        .distinct()
                        .limit(2)
                        .count()
                > 1;
    }

    /** One check for each value, or with many values, for each range between quantiles. */
    private List<Check> frequencies() {
        double[] sorted = Quantiles.sorted(Arrays.stream(measurements.of(observations, number))
                .mapToDouble(this::observed)
                .toArray());
        double[] cuts = Arrays.stream(sorted).distinct().toArray();
        if (cuts.length > MOST_CATEGORIES)
            cuts = IntStream.range(0, MOST_CATEGORIES)
                    .mapToDouble(c -> sorted[c * sorted.length / MOST_CATEGORIES])
                    .distinct()
                    .toArray();
        Response response = series.response();
        List<Check> checks = new ArrayList<>();
        for (int c = response == Response.BERNOULLI ? cuts.length - 1 : 0; c < cuts.length; c++) {
            double from = cuts[c];
            double to = response != Response.POISSON
                    ? from
                    : c + 1 < cuts.length ? cuts[c + 1] - 1 : Double.POSITIVE_INFINITY;
            DoublePredicate within = value -> value >= from && value <= to;
            String range = Words.number(from)
                    + (to == from ? "" : Double.isInfinite(to) ? " or more" : " to " + Words.number(to));
            checks.add(shares(series.name() + " = " + range, k -> within.test(observed(k)), k -> within));
        }
        return checks;
    }
}
