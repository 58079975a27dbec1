package org.proxmix.reference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One subject under a control stream, with given random effects: PREDPP's calls of $PK, $DES and $ERROR (Guide VI, III.B.2 and III.H). */
final class StreamSubject implements Dynamics {
    /** At a dose that is not a record, these items are the dose's own, and all others the next record's. */
    private static final List<String> OF_THE_DOSE =
            List.of("DV", "MDV", "EVID", "AMT", "RATE", "SS", "II", "CMT", "ADDL");

    private final ControlStream stream;
    private final Names names;
    private final double[] values;
    private final double[][] sigma;

    /** The index of the output compartment, which is the last. */
    private final int output;

    private final int[] amountPlaces;
    private final int[] slopePlaces;
    private final boolean[] past;
    private boolean calledWithRow;
    private double previousTime = Double.NaN;

    StreamSubject(ControlStream stream, double[] values, double[][] sigma) {
        this.stream = stream;
        this.values = values;
        this.sigma = sigma;
        names = stream.names;
        output = stream.advan.attributes().size();
        amountPlaces = IntStream.rangeClosed(1, output + 1)
                .map(i -> names.add("A(" + i + ")"))
                .toArray();
        slopePlaces = IntStream.rangeClosed(1, output)
                .map(i -> names.add("DADT(" + i + ")"))
                .toArray();
        int modelTimes = 0;
        while (names.has("MTIME(" + (modelTimes + 1) + ")")) modelTimes++;
        past = new boolean[modelTimes];
    }

    List<Outcome> walk(List<Row> subject) {
        Walk walk = new Walk(this);
        List<Outcome> outcomes = new ArrayList<>();
        for (Row row : subject) {
            names.set(values, "NEWIND", outcomes.isEmpty() ? 1 : 2);
            calledWithRow = false;
            if (outcomes.isEmpty() || row.event() >= 3 || output == 0) walk.restart(row, row.time());
            else walk.advance(row);
            if (outcomes.isEmpty() || row.event() >= 3) settleAtStart(walk, row);
            int compartment = (int) row.get("CMT");
            if (output > 0 && (row.event() == 1 || row.event() == 4)) walk.give(row);
            if (output > 0 && row.event() == 2) walk.turn(compartment);
            outcomes.add(outcome(row, walk.amounts()));
            if (output > 0 && row.event() == 0 && compartment < 0) walk.turn(compartment);
            previousTime = row.time();
        }
        return outcomes;
    }

    /** I_SS acts as a steady-state record without a dose. */
    private void settleAtStart(Walk walk, Row row) {
        double kind = names.get(values, "I_SS", 0);
        if (kind > 0)
            walk.give(row.with("SS", kind).with("AMT", 0).with("RATE", 0).with("CMT", 0));
    }

    private Outcome outcome(Row row, double[] amounts) {
        stream.load(values, row);
        setAmounts(amounts);
        int observed = Math.abs((int) row.get(row.event() == 0 ? "CMT" : "PCMT"));
        int central = stream.advan.find("DEFOBS", "CENTRAL");
        if (observed == 0) observed = central;
        if (output > 0) {
            double alias = observed == central
                    ? names.get(values, "SC", 1)
                    : observed > output ? names.get(values, "S0", 1) : 1;
            names.set(values, "F", amounts[observed - 1] / names.get(values, "S" + observed, alias));
        }
        double[] before = values.clone();
        stream.error.run(values);
        double[] kept = values.clone();
        double y = names.get(values, "Y");
        return new Outcome(row, y, density(row, y, before), name -> names.get(kept, name));
    }

    private Outcome.Density density(Row row, double y, double[] before) {
        if (row.event() != 0 || row.get("MDV") != 0) return new Outcome.Unobserved();
        String estimation = stream.text("ESTIMATION");
        double flag =
                estimation.contains("-2LL") ? 2 : estimation.contains("LIKE") ? 1 : names.get(values, "F_FLAG", 0);
        if (flag != 0) return new Outcome.Other(flag == 1 ? -2 * Math.log(y) : y);
        double step = 1e-3;
        double[] h = new double[sigma.length];
        Arrays.setAll(h, k -> (8 * across(before, k, step) - across(before, k, 2 * step)) / (12 * step));
        double variance = 0;
        for (int i = 0; i < h.length; i++) for (int j = 0; j < h.length; j++) variance += h[i] * sigma[i][j] * h[j];
        return new Outcome.Normal(row.get("DV"), y, variance, 0);
    }

    /** Y with one EPS at a step above 0, less Y with it a step below. */
    private double across(double[] before, int k, double step) {
        double difference = 0;
        for (int sign : new int[] {1, -1}) {
            double[] moved = before.clone();
            names.set(moved, "EPS(" + (k + 1) + ")", sign * step);
            stream.error.run(moved);
            difference += sign * names.get(moved, "Y");
        }
        return difference;
    }

    private void setAmounts(double[] amounts) {
        for (int i = 0; i <= output; i++) values[amountPlaces[i]] = amounts[i];
    }

    private void callPk(Row row, @Nullable Dose due) {
        stream.load(values, row);
        if (due != null)
            for (String item : OF_THE_DOSE) names.set(values, item, due.row().get(item));
        names.set(values, "DOSTIM", due == null ? 0 : due.time());
        for (int i = 0; i < past.length; i++) names.set(values, "MPAST(" + (i + 1) + ")", past[i] ? 1 : 0);
        stream.pk.run(values);
        calledWithRow = true;
    }

    @Override
    public int compartments() {
        return output + 1;
    }

    @Override
    public double[] start(Row row, double time) {
        double[] amounts = new double[output + 1];
        setAmounts(amounts);
        Arrays.fill(past, false);
        names.set(values, "A_0FLG", 1);
        // The guide does not say whether a reset overrides CALLFL. Here it does if the code has anything to start
        // afresh.
        boolean restarts =
                past.length > 0 || names.has("I_SS") || stream.text("PK").contains("A_0");
        if (restarts || Double.isNaN(previousTime)) callPk(row, null);
        else prepare(row, null, amounts);
        names.set(values, "A_0FLG", 0);
        pass(row.time());
        for (int i = 0; i < output; i++) amounts[i] = names.get(values, "A_0(" + (i + 1) + ")", 0);
        return amounts;
    }

    @Override
    public boolean startsOff(int compartment) {
        return compartment == output
                || stream.advan.attributes().get(compartment).contains("INITIALOFF");
    }

    @Override
    public void prepare(Row row, @Nullable Dose due, double[] amounts) {
        setAmounts(amounts);
        int protocol = (int) names.get(values, "CALLFL", past.length > 0 || names.has("DOSTIM") ? -2 : -1);
        if (protocol == -2) callPk(row, due);
        else if (!calledWithRow && (protocol == -1 || (protocol == 0 && row.time() != previousTime))) callPk(row, null);
        else stream.load(values, row);
    }

    @Override
    public double nextModelTime() {
        return IntStream.range(0, past.length)
                .filter(i -> !past[i])
                .mapToDouble(this::modelTime)
                .min()
                .orElse(Double.POSITIVE_INFINITY);
    }

    @Override
    public void pass(double time) {
        for (int i = 0; i < past.length; i++) past[i] |= modelTime(i) <= time;
    }

    private double modelTime(int i) {
        return names.get(values, "MTIME(" + (i + 1) + ")");
    }

    @Override
    public boolean timed() {
        return names.has("T");
    }

    @Override
    public void slopes(double time, double[] amounts, double[] slopes) {
        setAmounts(amounts);
        names.set(values, "T", time);
        stream.des.run(values);
        for (int i = 0; i < output; i++) slopes[i] = values[slopePlaces[i]];
    }

    /** The output compartment gets a share of whatever the others lose together. */
    @Override
    public void balance(double[] slopes) {
        slopes[output] = 0;
        for (int i = 0; i < output; i++) slopes[output] -= slopes[i];
        slopes[output] *= names.get(values, "F0", 1);
    }

    @Override
    public Dose dose(Row row) {
        int compartment = row.get("CMT") > 0 ? (int) row.get("CMT") : stream.advan.find("DEFDOSE", "DEPOT");
        return new Dose(row, compartment - 1, row.time(), values);
    }

    @Override
    public double property(Property property, Dose dose) {
        int number = dose.compartment() + 1;
        return switch (property) {
            case LAG -> names.get(values, "ALAG" + number, 0);
            case FRACTION -> names.get(values, "F" + number, 1);
            case RATE -> names.get(values, "R" + number);
            case DURATION -> names.get(values, "D" + number);
            case TRANSITS, TRANSIT_TIME -> 0;
        };
    }
}
