package org.proxmix.nonmem.record;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.nonmem.data.Dataset;

/** The reserved variables that count records, subjects and parameters. Records and subjects are numbered from 1. */
public final class Counters {
    private final Events events;
    private final Dataset data;
    private final int[] subjects;
    /** The first record of each subject, and then the number of records. */
    private final int[] starts;

    private Counters(Events events) {
        this.events = events;
        data = events.data;
        subjects = data.subjects();
        starts = IntStream.rangeClosed(0, data.size())
                .filter(row -> row == data.size() || data.startsSubject(row))
                .toArray();
    }

    /** A variable's value on each record; null if it is no counter. Records that the estimation passes over keep their numbers. */
    public static double @Nullable [] of(String name, Events events, Parameters parameters) {
        double[] values = new Counters(events.whole()).values(name, parameters);
        return values == null ? null : events.data.each(row -> values[events.inWhole(row)]);
    }

    private double @Nullable [] values(String name, Parameters parameters) {
        return switch (name) {
            case "NIREC", "NINDREC" -> bySubject(subject -> subject + 1);
            case "NDREC", "NDATINDR" -> data.each(row -> row - starts[subjects[row]] + 1);
            case "LIREC", "NRECIND" -> bySubject(subject -> starts[subject + 1] - starts[subject]);
            case "IRECIDX" -> bySubject(subject -> starts[subject]);
            case "NOBSIND" -> bySubject(this::observations);
            case "NOBSIND_MAX" ->
                everywhere(observed().map(this::observations).max().orElse(0));
            case "NIND" -> everywhere(starts.length - 1);
            case "NINDR", "NINDOBS" -> everywhere((int) observed().count());
            case "INDR1" -> everywhere(observed().min().orElse(-1) + 1);
            case "INDR2" -> everywhere(observed().max().orElse(-1) + 1);
            case "NTHES_", "NTHETA" ->
                everywhere(Math.max(1, parameters.thetas().size()));
            case "NETAS_" -> everywhere(Math.max(1, VarianceBlock.rows(parameters.omega())));
            case "NEPSS_" -> everywhere(Math.max(1, VarianceBlock.rows(parameters.sigma())));
            default -> name.matches("E?(FIRST|LAST)(REC|OBS|DOS)") ? position(name) : null;
        };
    }

    /** FIRSTOBS and its kin, which are -1 where a subject has no such record. Those with an E pass over an MDV of 100 or more. */
    private double[] position(String name) {
        IntPredicate kind = row -> name.endsWith("REC")
                || (name.endsWith("DOS")
                        ? events.doses.get(row)
                        : events.evid[row] == 0 && events.mdv[row] % Events.UNFITTED == 0);
        IntPredicate counted = name.startsWith("E") ? kind.and(row -> events.mdv[row] < Events.UNFITTED) : kind;
        return bySubject(subject -> {
            IntStream numbers = rows(subject).filter(counted).map(row -> row - starts[subject] + 1);
            return (name.contains("FIRST") ? numbers.min() : numbers.max()).orElse(-1);
        });
    }

    private IntStream rows(int subject) {
        return IntStream.range(starts[subject], starts[subject + 1]);
    }

    private int observations(int subject) {
        return (int) rows(subject).filter(events.observations::get).count();
    }

    private IntStream observed() {
        return IntStream.range(0, starts.length - 1).filter(subject -> observations(subject) > 0);
    }

    private double[] bySubject(IntUnaryOperator value) {
        int[] values = new int[starts.length - 1];
        Arrays.setAll(values, value);
        return data.each(row -> values[subjects[row]]);
    }

    private double[] everywhere(int value) {
        return data.each(row -> value);
    }
}
