package org.proxmix.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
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

    private final Study study;
    private final Observations observations;
    private final int endpoint;
    private final String name;

    /** As [observation][replicate]. */
    private final double[][] simulated;

    private final List<int[]> bins;
    private final double[] observed;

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

    private Checks(Study study, int endpoint, double[][] simulated, View view) {
        this.view = view;
        this.study = study;
        observations = study.observations();
        this.endpoint = endpoint;
        name = study.model().endpoints().get(endpoint).variable().name();
        this.simulated = simulated;
        members = Arrays.stream(observations.of(endpoint))
                .filter(k -> view.takesRow().test(observations.row(k)) && !Double.isNaN(time(k)))
                .toArray();
        subjects = Arrays.stream(members).map(observations::subject).distinct().toArray();
        bins = bins();
        observed = IntStream.range(0, observations.count())
                .mapToDouble(observations::value)
                .toArray();
    }

    /**
     * Of every endpoint.
     *
     * @param simulated as [observation][replicate]
     * @param replicates with their hazards; empty if there are none
     * @param predictions the population's, by observation
     */
    static List<Check> of(
            Study study,
            double[][] simulated,
            List<Simulator.Replicate> replicates,
            double[] predictions,
            Strata strata) {
        Records records = study.records();
        double[] sinceDose = DoseClock.byRow(records, study.subjects());
        List<Check> checks = new ArrayList<>();
        for (int s = -1; s < strata.names().size(); s++) {
            int number = s;
            String stratum = s < 0 ? "" : strata.names().get(s);
            IntPredicate takesRow = row -> number < 0 || strata.ofRow()[row] == number;
            for (int e = 0; e < study.model().endpoints().size(); e++) {
                Response response = study.model().endpoints().get(e).response();
                int[] rows = Arrays.stream(study.observations().of(e))
                        .map(study.observations()::row)
                        .toArray();
                if (response == Response.LOGLIK || rows.length == 0) continue;
                if (response.isHazard()) {
                    checks.addAll(new Survival(study, e, stratum, takesRow).checks(replicates));
                    continue;
                }
                checks.addAll(new Checks(study, e, simulated, new View(stratum, takesRow, false, records::time))
                        .all(predictions));
                if (Arrays.stream(rows).anyMatch(row -> Math.abs(sinceDose[row] - records.time(row)) > 0))
                    checks.addAll(
                            new Checks(study, e, simulated, new View(stratum, takesRow, true, row -> sinceDose[row]))
                                    .all(predictions));
            }
        }
        return checks;
    }

    private List<Check> all(double[] predictions) {
        if (members.length == 0) return List.of();
        return study.model().endpoints().get(endpoint).response().isContinuous()
                ? List.of(percentiles(predictions))
                : frequencies();
    }

    private double time(int observation) {
        return view.clock().applyAsDouble(observations.row(observation));
    }

    private Check check(String title, String measure, List<Check.Band> bands) {
        double[] times =
                bins.stream().mapToDouble(bin -> time(bin[bin.length / 2])).toArray();
        return new Check(endpoint, title, view.stratum(), view.afterDose(), measure, times, false, bands);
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

    /** Where doses differ, values are scaled to their bin's median prediction (Bergstrand and others 2011). */
    private Check percentiles(double[] predictions) {
        boolean corrected = dosesDiffer();
        double[] factors = new double[predictions.length];
        Arrays.fill(factors, 1);
        if (corrected) bins.forEach(bin -> correct(bin, predictions, factors));
        double[] limits = observations.limits(endpoint);
        int[] percents = bins.get(0).length < 40 ? new int[] {10, 50, 90} : new int[] {5, 50, 95};
        double[] shares =
                Arrays.stream(percents).mapToDouble(percent -> percent / 100.0).toArray();
        // As [percentile][study][bin].
        double[][][] found = new double[shares.length][studies()][bins.size()];
        for (int b = 0; b < bins.size(); b++) {
            double[][] values = values(bins.get(b), factors, limits[0], limits[1]);
            QuantileFinder finder = new QuantileFinder(bins.get(b).length);
            for (int r = 0; r < values.length; r++) {
                double[] quantiles = finder.of(values[r], shares);
                for (int q = 0; q < shares.length; q++) found[q][r][b] = quantiles[q];
            }
        }
        List<Check.Band> bands = new ArrayList<>();
        for (int q = 0; q < shares.length; q++) bands.add(band(percents[q] + "th percentile", found[q]));
        return check(name + (corrected ? ", prediction-corrected" : ""), name, bands);
    }

    private void correct(int[] bin, double[] predictions, double[] factors) {
        double median = Quantiles.of(Quantiles.sorted(Matrices.select(predictions, bin)), 0.5);
        double[] scatters = new double[bin.length];
        for (int m = 0; m < bin.length; m++) {
            int k = bin[m];
            if (median > 0 && predictions[k] > 0) factors[k] = median / predictions[k];
            scatters[m] = factors[k] * Matrices.spread(Arrays.copyOf(simulated[k], SCATTER_DRAWS));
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

    /** A bin's values as [study][member], cut at the limits of censoring and then scaled. */
    private double[][] values(int[] bin, double[] factors, double lower, double upper) {
        double[][] values = new double[studies()][bin.length];
        double[] own = new double[values.length];
        for (int m = 0; m < bin.length; m++) {
            System.arraycopy(simulated[bin[m]], 0, own, 0, own.length - 1);
            own[own.length - 1] = observed[bin[m]];
            scatter(own, factors[bin[m]], lower, upper, values, m);
        }
        return values;
    }

    private static void scatter(
            double[] own, double factor, double lower, double upper, double[][] values, int member) {
        for (int r = 0; r < own.length; r++)
            values[r][member] = factor * (own[r] < lower ? lower : own[r] > upper ? upper : own[r]);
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
        double[] sorted = Quantiles.sorted(Matrices.select(observed, observations.of(endpoint)));
        double[] cuts = Arrays.stream(sorted).distinct().toArray();
        if (cuts.length > MOST_CATEGORIES)
            cuts = IntStream.range(0, MOST_CATEGORIES)
                    .mapToDouble(c -> sorted[c * sorted.length / MOST_CATEGORIES])
                    .distinct()
                    .toArray();
        Response response = study.model().endpoints().get(endpoint).response();
        List<Check> checks = new ArrayList<>();
        for (int c = response == Response.BERNOULLI ? cuts.length - 1 : 0; c < cuts.length; c++) {
            double from = cuts[c];
            double to = response != Response.POISSON
                    ? from
                    : c + 1 < cuts.length ? cuts[c + 1] - 1 : Double.POSITIVE_INFINITY;
            double[][] shares = new double[studies()][bins.size()];
            for (int b = 0; b < bins.size(); b++) {
                for (int k : bins.get(b)) {
                    for (int r = 0; r < shares.length; r++) {
                        double value = r + 1 < shares.length ? simulated[k][r] : observed[k];
                        if (value >= from && value <= to) shares[r][b]++;
                    }
                }
                for (double[] own : shares) own[b] /= bins.get(b).length;
            }
            String range = Words.number(from)
                    + (to == from ? "" : Double.isInfinite(to) ? " or more" : " to " + Words.number(to));
            checks.add(check(name + " = " + range, "frequency", List.of(band("frequency", shares))));
        }
        return checks;
    }
}
