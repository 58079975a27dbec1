package org.proxmix.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.infer.Simulator;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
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

    /** A prediction under this share of its bin's median is not corrected, since the factor would swamp the bin. */
    private static final double LEAST_CORRECTED = 1e-3;

    private final Study study;
    private final Observations observations;
    private final int endpoint;
    private final String name;
    private final List<double[]> simulated;
    private final List<int[]> bins;
    private final double[] observed;

    private Checks(Study study, int endpoint, List<Simulator.Replicate> replicates) {
        this.study = study;
        observations = study.observations();
        this.endpoint = endpoint;
        name = study.model().endpoints().get(endpoint).variable().name();
        simulated = replicates.stream().map(Simulator.Replicate::values).toList();
        bins = bins();
        observed = IntStream.range(0, observations.count())
                .mapToDouble(observations::value)
                .toArray();
    }

    /** The population predictions are by observation. */
    static List<Check> of(Study study, List<Simulator.Replicate> all, double[] predictions) {
        List<Simulator.Replicate> replicates = all.subList(0, Math.min(REPLICATES, all.size()));
        List<Check> checks = new ArrayList<>();
        for (int e = 0; e < study.model().endpoints().size(); e++) {
            Response response = study.model().endpoints().get(e).response();
            if (response == Response.LOGLIK || study.observations().of(e).length == 0) continue;
            checks.addAll(
                    response.isHazard()
                            ? Survival.checks(study, e, replicates)
                            : response.isContinuous()
                                    ? List.of(new Checks(study, e, replicates).percentiles(predictions))
                                    : new Checks(study, e, replicates).frequencies());
        }
        return checks;
    }

    /** Of about equal counts, each ending at the widest gap in time near there. */
    private List<int[]> bins() {
        int[] sorted = Arrays.stream(observations.of(endpoint))
                .boxed()
                .sorted(Comparator.comparingDouble(observations::time))
                .mapToInt(k -> k)
                .toArray();
        int least = Math.max(Math.min(10, study.subjects().size()), (int) (LEAST_SHARE * sorted.length / BINS));
        List<int[]> found = new ArrayList<>();
        IntToDoubleFunction gapBefore =
                place -> observations.time(sorted[place]) - observations.time(sorted[place - 1]);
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

    private double[] times() {
        return bins.stream()
                .mapToDouble(bin -> observations.time(bin[bin.length / 2]))
                .toArray();
    }

    /** Where doses differ, values are scaled to their bin's median prediction (Bergstrand and others 2011). */
    private Check percentiles(double[] predictions) {
        boolean corrected = dosesDiffer();
        double[] factors = new double[predictions.length];
        for (int[] bin : bins) {
            double median = Quantiles.of(Quantiles.sorted(Matrices.select(predictions, bin)), 0.5);
            for (int k : bin)
                factors[k] = corrected && median > 0 && predictions[k] > LEAST_CORRECTED * median
                        ? median / predictions[k]
                        : 1;
        }
        double[] limits = observations.limits(endpoint);
        Function<double[], double[][]> sortedBins = values -> {
            double[][] sorted = new double[bins.size()][];
            for (int b = 0; b < sorted.length; b++) {
                int[] bin = bins.get(b);
                double[] own = new double[bin.length];
                for (int m = 0; m < own.length; m++)
                    own[m] = factors[bin[m]] * Math.max(limits[0], Math.min(limits[1], values[bin[m]]));
                sorted[b] = Quantiles.sorted(own);
            }
            return sorted;
        };
        double[][] data = sortedBins.apply(observed);
        List<double[][]> model = simulated.stream().map(sortedBins).toList();
        List<Check.Band> bands = new ArrayList<>();
        for (int percent : bins.get(0).length < 40 ? new int[] {10, 50, 90} : new int[] {5, 50, 95}) {
            Function<double[][], double[]> statistic = sorted -> Arrays.stream(sorted)
                    .mapToDouble(values -> Quantiles.of(values, percent / 100.0))
                    .toArray();
            bands.add(Check.Band.of(
                    percent + "th percentile",
                    statistic.apply(data),
                    model.stream().map(statistic).toArray(double[][]::new)));
        }
        return new Check(endpoint, name + (corrected ? ", prediction-corrected" : ""), name, times(), false, bands);
    }

    private boolean dosesDiffer() {
        Records records = study.records();
        return study.subjects().stream()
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
            Function<double[], double[]> shares = values -> bins.stream()
                    .mapToDouble(bin -> (double) Arrays.stream(bin)
                                    .filter(k -> values[k] >= from && values[k] <= to)
                                    .count()
                            / bin.length)
                    .toArray();
            String range = Words.number(from)
                    + (to == from ? "" : Double.isInfinite(to) ? " or more" : " to " + Words.number(to));
            checks.add(new Check(
                    endpoint,
                    name + " = " + range,
                    "frequency",
                    times(),
                    false,
                    List.of(Check.Band.of(
                            "frequency",
                            shares.apply(observed),
                            simulated.stream().map(shares).toArray(double[][]::new)))));
        }
        return checks;
    }
}
