package org.proxmix.draft;

import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.compute.Workers;
import org.proxmix.data.event.Dose;
import org.proxmix.data.event.DoseClock;
import org.proxmix.data.event.Role;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.math.Matrices;
import org.proxmix.math.Quantiles;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;
import org.proxmix.timeline.Timeline;

/**
 * One curve through all subjects' concentrations, by least squares on their square roots. That scale lies between a constant and a
 * proportional error, and allows zeros. The rate constants run over a grid, and the volume has a closed form.
 */
final class PooledFit {
    private static final int MOST_SUBJECTS = 128;

    /** Between neighbours on the grid. */
    private static final double RATIO = 1.3;

    /** In -2 log-likelihood. */
    private static final double LEAST_GAIN = 10;

    private static final Map<String, String> MEANINGS = Map.of(
            "ka", "absorption rate constant",
            "V", "volume",
            "CL", "clearance",
            "Tinf", "duration of the doses with RATE -2",
            "Rinf", "rate of the doses with RATE -1");

    private final DataFile data;
    private final Route route;
    private final @Nullable String kind;
    private final Study study;
    private final double[] roots;
    private final double dose;

    private double squares = Double.POSITIVE_INFINITY;
    private Map<String, Double> best = Map.of();
    private double[] predictions = {};

    /** Whether the rate of input ever changed a prediction. */
    private boolean inputMatters;

    /** The kind is the DVID of the concentrations, or null if there is no other. */
    PooledFit(DataFile data, Route route, @Nullable String kind, Function<Timeline, Workspace> opener) {
        this.data = data;
        this.route = route;
        this.kind = kind;
        Sketch plain = route.sketch(data).observed("error", "constant", "").of(kind);
        route.parameters(1, 1, 2, 1).forEach((name, value) -> plain.parameter(name, value, "", "random", false));
        Study whole = data.study(plain);
        int count = Math.min(MOST_SUBJECTS, whole.subjects().size());
        study = whole.of(
                IntStream.range(0, count)
                        .map(i -> Workers.start(i, count, whole.subjects().size()))
                        .toArray(),
                Study.Purpose.FIT);
        Observations observations = study.observations();
        roots = IntStream.range(0, observations.count())
                .mapToDouble(
                        k -> Math.sqrt(Math.max(0, observations.value(k)) / (observations.censoring(k) > 0 ? 2 : 1)))
                .toArray();
        dose = data.rows()
                .filter(data.records::doses)
                .mapToDouble(row -> data.records.roles().number(Role.AMT, row, 0))
                .average()
                .orElse(1);
        // A dose that the route cannot take may belong to any subject.
        Timeline all = new Timeline(whole);
        try (Workspace workspace = opener.apply(count == whole.subjects().size() ? all : new Timeline(study))) {
            search(new Predictor(workspace));
        }
    }

    /** The grid spans the rates that the times after a dose can show. Input is faster than elimination. */
    private void search(Predictor predictor) {
        double[] since = DoseClock.byRow(study.records(), study.subjects());
        Observations observations = study.observations();
        double[] times = Quantiles.sorted(IntStream.range(0, roots.length)
                .mapToDouble(k -> route.doseColumn().isEmpty() ? since[observations.row(k)] : observations.time(k))
                .filter(time -> time > 0)
                .toArray());
        if (times.length == 0) return;
        double fastest = 4 / Quantiles.of(times, 0.02);
        for (double elimination = 0.02 / times[times.length - 1]; elimination < fastest; elimination *= RATIO) {
            double[] previous = {};
            for (double input = Math.max(fastest, RATIO * elimination); input > 1.1 * elimination; input /= RATIO) {
                double[] shape = predict(predictor, route.parameters(1, elimination, input, dose));
                inputMatters |= previous.length > 0 && !Arrays.equals(previous, shape);
                consider(shape, elimination, input);
                previous = shape;
                if (!route.hasInputRate()) break;
            }
        }
    }

    private double[] predict(Predictor predictor, Map<String, Double> parameters) {
        Theta start = study.start();
        double[] natural = start.natural();
        parameters.forEach((name, value) -> natural[start.indexOf(name)] = value);
        return predictor.population(start.withNatural(natural)).values();
    }

    /** For predictions g at a volume of 1, the best 1 / sqrt(V) is sum(sqrt(y g)) / sum(g). */
    private void consider(double[] shape, double elimination, double input) {
        double[] own =
                Arrays.stream(shape).map(value -> Math.sqrt(Math.max(0, value))).toArray();
        double factor = Matrices.dot(roots, own) / Matrices.dot(own, own);
        double[] residuals = Matrices.plus(roots, -factor, own);
        double sum = Matrices.dot(residuals, residuals);
        if (!(sum < squares && factor > 0)) return;
        squares = sum;
        best = route.parameters(1 / (factor * factor), elimination, input, dose);
        predictions = shape;
    }

    boolean exists() {
        return !best.isEmpty();
    }

    /** The share of the values' variance that the curve leaves; above 1, their mean does better. */
    double unexplained() {
        return squares / roots.length / Math.pow(Matrices.spread(roots), 2);
    }

    /** Whether it gains enough on a simpler route. An infusion explains a rise by itself, so there the gain must be a large one. */
    boolean beats(PooledFit simpler) {
        boolean infused = data.rows()
                .anyMatch(row -> data.records.doses(row)
                        && Dose.read(data.records.roles(), row).isInfusion());
        return roots.length * Math.log(simpler.squares / squares) > LEAST_GAIN
                && (!infused || squares < 0.9 * simpler.squares);
    }

    /** Whether the values rise and fall with the curve at all. */
    boolean follows() {
        double[] own = Arrays.stream(predictions)
                .map(value -> Math.sqrt(Math.max(0, value)))
                .toArray();
        return Matrices.dot(own, roots) / roots.length > Matrices.mean(own) * Matrices.mean(roots);
    }

    @Nullable
    String kind() {
        return kind;
    }

    Sketch sketch() {
        Sketch sketch = route.sketch(data);
        boolean sparse = roots.length < 3 * study.subjects().size();
        best.forEach((name, value) -> {
            String meaning = Objects.requireNonNull(MEANINGS.get(name));
            if (name.equals("V") || name.equals("CL") || (inputMatters && !sparse))
                sketch.parameter(name, value, meaning);
            else if (inputMatters)
                sketch.parameter(name, value, meaning + "; too few samples to let it vary", "random", false);
            else
                sketch.parameter(
                        name,
                        1,
                        "no dose enters the depot, which only keeps the numbers in CMT",
                        "fixed",
                        true,
                        "random",
                        false);
        });
        // Where predictions of 0 meet only zeros, the additive part of a combined error would shrink to nothing.
        int[] empty = Matrices.indices(
                roots.length, k -> predictions[k] == 0 && study.observations().censoring(k) == 0);
        boolean zeros = empty.length > 0
                && Arrays.stream(empty).allMatch(k -> study.observations().value(k) == 0);
        return (zeros
                        ? sketch.observed("error", "constant", "without the zeros before a dose, try \"combined\"")
                        : sketch.observed("error", "combined", "standard deviation = add + prop * cp"))
                .of(kind);
    }
}
