package org.proxmix.draft;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.data.event.Records;
import org.proxmix.math.Matrices;
import org.proxmix.math.Quantiles;

/** A first model for observations that no dose explains: events, yes or no, counts, or measurements along a line. */
final class Trend {
    private final Records records;

    /** Each subject's observations. */
    private final List<int[]> rows;

    private final double[] values;
    private final double[] times;

    /** The kind is the DVID to take, or null for all. */
    Trend(DataFile data, @Nullable String kind) {
        records = data.records;
        boolean levels = data.hasDoseLevels();
        rows = records.subjects().stream()
                .map(subject -> Arrays.stream(subject.rows())
                        .filter(row -> (records.observes(row) || (levels && !Double.isNaN(records.value(row))))
                                && (kind == null
                                        || records.roles()
                                                .get(data.kindColumn())
                                                .matches(row, kind)))
                        .toArray())
                .filter(own -> own.length > 0)
                .toList();
        values = rows.stream()
                .flatMapToInt(Arrays::stream)
                .mapToDouble(records::value)
                .toArray();
        times = rows.stream()
                .flatMapToInt(Arrays::stream)
                .mapToDouble(records::time)
                .toArray();
    }

    boolean isEmpty() {
        return values.length == 0;
    }

    private boolean isBinary() {
        return Arrays.stream(values).allMatch(value -> value == 0 || value == 1);
    }

    private boolean isCount() {
        return Arrays.stream(values).allMatch(value -> value >= 0 && value == Math.rint(value))
                && Arrays.stream(values).anyMatch(value -> value == 0)
                && Quantiles.of(Quantiles.sorted(values), 0.5) <= 10;
    }

    /** A few negative values may be noise about 0. */
    boolean mayBeConcentrations() {
        return !isBinary()
                && 5 * Arrays.stream(values).filter(value -> value < 0).count() < values.length;
    }

    Sketch sketch() {
        double mean = Matrices.mean(values);
        if (isBinary()) {
            if (mean > 0 && (areLifetimes() || marksEvents())) return events();
            double share = Math.max(0.01, Math.min(0.99, mean));
            return new Sketch("The chance of a 1, with a trend in time.", List.of("p = expit(base + slope * t)"))
                    .parameter(
                            "base",
                            Math.log(share / (1 - share)),
                            "log odds at time 0",
                            "distribution",
                            "normal",
                            "omega",
                            1.0)
                    .parameter("slope", 0, "their change in a unit of time", "distribution", "normal", "random", false)
                    .observed("distribution", "bernoulli", "");
        }
        if (isCount())
            return new Sketch(
                            "Counts, with a trend in time. If the values are ordered categories, see distribution = \"ordinal\".",
                            List.of("mean = base * exp(slope * t)"))
                    .parameter("base", mean, "mean count at time 0")
                    .parameter(
                            "slope",
                            0,
                            "its relative change in a unit of time",
                            "distribution",
                            "normal",
                            "random",
                            false)
                    .observed("distribution", "poisson", "");
        Line straight = new Line(value -> value, value -> value);
        Line curved = Arrays.stream(values).allMatch(value -> value > 0) ? new Line(Math::log, Math::exp) : straight;
        return curved.squares < 0.9 * straight.squares
                ? curved.sloped(new Sketch("Exponential change in time.", List.of("y = base * exp(slope * t)"))
                                .parameter("base", Math.exp(curved.intercept), "value at time 0"))
                        .observed("error", "proportional", "")
                : straight.sloped(new Sketch("A straight line in time.", List.of("y = base + slope * t"))
                                .parameter(
                                        "base",
                                        straight.intercept,
                                        "value at time 0",
                                        "distribution",
                                        "normal",
                                        "omega",
                                        Matrices.spread(values)))
                        .observed("error", "constant", "");
    }

    /** Each row has a duration of its own, and so they come in no order. */
    private boolean areLifetimes() {
        return 2 * records.disordered().size() > rows.size()
                && Arrays.stream(times).allMatch(time -> time > 0)
                && 2 * Arrays.stream(times).distinct().count() > times.length;
    }

    /** In event data, a 0 only opens or closes a subject's follow-up; or else rows of 0 lead up to one last 1. */
    private boolean marksEvents() {
        return Arrays.stream(times).allMatch(time -> time >= 0)
                && (rows.stream()
                                .allMatch(own ->
                                        IntStream.range(1, own.length - 1).allMatch(m -> records.value(own[m]) == 1))
                        || rows.stream()
                                .allMatch(own ->
                                        IntStream.range(0, own.length - 1).allMatch(m -> records.value(own[m]) == 0)));
    }

    private Sketch events() {
        double exposure = areLifetimes()
                ? Arrays.stream(times).sum()
                : rows.stream()
                        .mapToDouble(own -> records.time(own[own.length - 1]))
                        .sum();
        double events = Arrays.stream(values).sum();
        boolean repeated = rows.stream()
                .anyMatch(own -> Arrays.stream(own).mapToDouble(records::value).sum() > 1);
        Sketch sketch = new Sketch(
                "Times to an event, with a Weibull hazard.",
                List.of("hazard = shape / scale * (t / scale)^(shape - 1)"));
        return (repeated
                        ? sketch.parameter("scale", exposure / events, "typical time to an event")
                        : sketch.parameter(
                                "scale",
                                exposure / events,
                                "typical time to the event; one event cannot show that it varies",
                                "random",
                                false))
                .parameter("shape", 1, "above 1, the hazard grows with time", "random", false)
                .observed(
                        "distribution",
                        areLifetimes() ? "lifetime" : "event",
                        "a DV of 1 is an event, and 0 the end of follow-up");
    }

    /** Least squares on some scale, with one slope and an intercept for each subject. */
    private final class Line {
        final double slope;
        final double intercept;

        /** On the values' own scale. */
        final double squares;

        private final double reach;

        Line(DoubleUnaryOperator forth, DoubleUnaryOperator back) {
            List<double[]> xs = rows.stream()
                    .map(own -> Arrays.stream(own).mapToDouble(records::time).toArray())
                    .toList();
            List<double[]> ys = rows.stream()
                    .map(own -> Arrays.stream(own)
                            .mapToDouble(records::value)
                            .map(forth)
                            .toArray())
                    .toList();
            double across = 0;
            double along = 0;
            for (int i = 0; i < xs.size(); i++) {
                double centre = Matrices.mean(xs.get(i));
                double[] centred =
                        Arrays.stream(xs.get(i)).map(time -> time - centre).toArray();
                across += Matrices.dot(centred, ys.get(i));
                along += Matrices.dot(centred, centred);
            }
            slope = along > 0 ? across / along : 0;
            double[] scaled = Arrays.stream(values).map(forth).toArray();
            intercept = Matrices.mean(scaled) - slope * Matrices.mean(times);
            reach = Matrices.spread(scaled) / Matrices.spread(times);
            double sum = 0;
            for (int i = 0; i < xs.size(); i++) {
                double own = Matrices.mean(ys.get(i)) - slope * Matrices.mean(xs.get(i));
                for (int m = 0; m < xs.get(i).length; m++)
                    sum += Math.pow(
                            back.applyAsDouble(ys.get(i)[m]) - back.applyAsDouble(own + slope * xs.get(i)[m]), 2);
            }
            squares = sum;
        }

        Sketch sloped(Sketch sketch) {
            boolean varies = values.length >= 3 * rows.size() && Double.isFinite(reach);
            return sketch.parameter(
                    "slope",
                    slope,
                    "change in a unit of time",
                    "distribution",
                    "normal",
                    varies ? "omega" : "random",
                    varies ? (Object) (reach / 2) : (Object) false);
        }
    }
}
