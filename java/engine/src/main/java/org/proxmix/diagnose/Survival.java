package org.proxmix.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.proxmix.infer.Simulator;
import org.proxmix.math.Matrices;
import org.proxmix.math.Quantiles;
import org.proxmix.model.Response;
import org.proxmix.study.FollowUp;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/** Kaplan-Meier curves of the data, beside those of simulated studies with the same follow-up. In both, an event that ends the time at risk of another cause censors it. */
final class Survival {

    /** Of time on a curve. */
    private static final int POINTS = 60;

    private static final List<String> ORDINALS = List.of("first", "second", "third");

    private final Study study;
    private final int series;
    private final int endpoint;
    private final String stratum;
    private final IntPredicate takesRow;

    /** One study, by subject or lifetime: when the event happens, or infinity, and when the time at risk ends. */
    private record Sample(double[] events, double[] ends) {
        /** Of the chosen units, but for any whose time at risk ends before it starts. */
        double[] curve(int[] units, double[] entries, double[] times) {
            int[] atRisk = Arrays.stream(units)
                    .filter(i -> entries[i] == 0 || ends[i] > entries[i])
                    .toArray();
            return Survival.curve(
                    Matrices.select(events, atRisk),
                    Matrices.select(entries, atRisk),
                    Matrices.select(ends, atRisk),
                    times);
        }
    }

    /** A subject is in the stratum of its first row, since a later one may depend on its events. */
    Survival(Study study, int series, int endpoint, String stratum, IntPredicate takesRow) {
        this.series = series;
        this.study = study;
        this.endpoint = endpoint;
        this.stratum = stratum;
        this.takesRow = takesRow;
    }

    List<Check> checks(List<Simulator.Replicate> replicates) {
        Observations observations = study.observations();
        FollowUp followUp = new FollowUp(study, endpoint);
        int[] own = observations.of(endpoint);
        String name = study.model().endpoints().get(endpoint).variable().name();
        if (study.model().endpoints().get(endpoint).response() == Response.LIFETIME) {
            int[] units = Matrices.indices(own.length, m -> takesRow.test(observations.row(own[m])));
            if (units.length == 0) return List.of();
            double[] ends = Arrays.stream(own)
                    .mapToDouble(k -> observations.value(k) == 1 ? followUp.longest() : observations.time(k))
                    .toArray();
            double[] observed = Arrays.stream(own)
                    .mapToDouble(k -> observations.value(k) == 1 ? observations.time(k) : Double.POSITIVE_INFINITY)
                    .toArray();
            return List.of(check(
                    units,
                    name + ": lifetimes",
                    new double[ends.length],
                    ends,
                    new Sample(observed, ends),
                    replicates.stream()
                            .map(each -> new Sample(Matrices.select(each.values(), own), ends))
                            .toList()));
        }
        int[] units = Matrices.indices(
                study.subjects().size(),
                i -> takesRow.test(study.subjects().get(i).rows()[0]));
        if (units.length == 0) return List.of();
        List<List<Double>> observed = Stream.<List<Double>>generate(ArrayList::new)
                .limit(study.subjects().size())
                .toList();
        for (int k : own) {
            if (observations.value(k) == 1)
                observed.get(observations.subject(k)).add(observations.time(k));
        }
        return IntStream.range(0, followUp.repeated() ? ORDINALS.size() : 1)
                .mapToObj(n -> check(
                        units,
                        name + ": time to " + (followUp.repeated() ? "the " + ORDINALS.get(n) + " " : "") + "event",
                        followUp.entries(),
                        followUp.ends(),
                        new Sample(nth(observed, n), followUp.observedEnds()),
                        replicates.stream()
                                .map(each -> new Sample(
                                        nth(Objects.requireNonNull(each.events().get(endpoint)), n),
                                        IntStream.range(0, followUp.ends().length)
                                                .mapToDouble(
                                                        i -> Math.min(followUp.ends()[i], each.stops()[endpoint][i]))
                                                .toArray()))
                                .toList()))
                .toList();
    }

    private static double[] nth(List<List<Double>> events, int n) {
        return events.stream()
                .mapToDouble(times -> n < times.size() ? times.get(n) : Double.POSITIVE_INFINITY)
                .toArray();
    }

    /** Of the chosen subjects or lifetimes; the arrays have them all. */
    private Check check(
            int[] units, String title, double[] entries, double[] allEnds, Sample observed, List<Sample> simulated) {
        double[] sortedEnds = Quantiles.sorted(Matrices.select(allEnds, units));
        double[] times = IntStream.rangeClosed(0, POINTS)
                .mapToDouble(p -> sortedEnds[sortedEnds.length - 1] * p / POINTS)
                .toArray();
        return new Check(
                series,
                title,
                stratum,
                false,
                "share without it",
                times,
                Check.Kind.SURVIVAL,
                List.of(Check.Band.of(
                        "Kaplan-Meier",
                        observed.curve(units, entries, times),
                        simulated.stream()
                                .map(sample -> sample.curve(units, entries, times))
                                .toArray(double[][]::new))));
    }

    /** A unit is at risk only after its entry, and an event after its end is censored there. */
    static double[] curve(double[] events, double[] entries, double[] ends, double[] times) {
        double[] entered = Quantiles.sorted(entries);
        double[] happened = Quantiles.sorted(IntStream.range(0, ends.length)
                .mapToDouble(i -> events[i] <= ends[i] ? events[i] : Double.NaN)
                .toArray());
        double[] censored = Quantiles.sorted(IntStream.range(0, ends.length)
                .mapToDouble(i -> events[i] <= ends[i] ? Double.NaN : ends[i])
                .toArray());
        double[] curve = new double[times.length];
        double surviving = 1;
        for (int p = 0, passed = 0, left = 0, joined = 0; p < times.length; p++) {
            for (; passed < happened.length && happened[passed] <= times[p]; passed++) {
                while (left < censored.length && censored[left] < happened[passed]) left++;
                while (joined < entered.length && (entered[joined] < happened[passed] || entered[joined] == 0))
                    joined++;
                surviving *= 1 - 1.0 / Math.max(1, joined - passed - left);
            }
            curve[p] = surviving;
        }
        return curve;
    }
}
