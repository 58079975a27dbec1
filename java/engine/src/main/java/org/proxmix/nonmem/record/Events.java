package org.proxmix.nonmem.record;

import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.proxmix.data.event.Role;
import org.proxmix.input.Words;
import org.proxmix.nonmem.data.Dataset;

/** What each record is to PREDPP, with the items that NM-TRAN adds where the data lack them. With $PRED, MDV alone has a meaning. */
public final class Events {
    /** Starts the name of a column that is worked out, and that no item can have. */
    public static final String DERIVED = "$";

    /** An MDV that is this much higher keeps its meaning, but the record is passed over during the estimation. */
    public static final int UNFITTED = 100;

    public final Dataset data;
    public final double[] evid;
    public final double[] mdv;
    public final BitSet observations;
    public final BitSet doses;
    public final BitSet resets;
    /** The compartment that a record doses, observes or switches; negative where it turns it off. */
    public final double[] compartment;
    /** That whose scaled amount is F. */
    public final double[] predicted;

    private final @Nullable Advan advan;
    private final double[] steady;
    private final double[] levelTwo;

    /** The events that these are a part of; null if they are the whole. */
    private final @Nullable Events whole;
    /** The number that each record has among those. */
    private final int[] records;

    public Events(Dataset data, @Nullable Advan advan) {
        this(data, advan, null, new int[0]);
    }

    private Events(Dataset data, @Nullable Advan advan, @Nullable Events whole, int[] records) {
        this.whole = whole;
        this.records = records;
        this.data = data;
        this.advan = advan;
        if (!data.has("DV"))
            throw data.input.line.fault("$INPUT has no DV", "Name the item that holds the observations DV");
        if (advan != null && !data.has("TIME"))
            throw data.input.line.fault("$INPUT has no TIME", "Name the item that holds the times TIME");
        double[] missing = data.get("MDV");
        steady = item("SS");
        levelTwo = data.has("L2") ? data.get("L2") : new double[0];
        double[] amounts = item("AMT");
        double[] rates = item("RATE");
        evid = advan != null && data.has("EVID")
                ? data.get("EVID")
                : data.each(row -> amounts[row] != 0 || rates[row] != 0 || steady[row] != 0
                        ? 1
                        : advan != null && missing[row] % UNFITTED != 0 ? 2 : 0);
        mdv = data.has("MDV") ? missing : data.each(row -> evid[row] == 0 ? 0 : 1);
        observations = data.where(row -> evid[row] == 0 && mdv[row] == 0);
        doses = data.where(row -> evid[row] == 1 || evid[row] == 4);
        resets = data.where(row -> evid[row] == 3 || evid[row] == 4);
        double[] written = compartments("CMT");
        double[] other = compartments("PCMT");
        int observed = advan == null ? 0 : advan.defaultObservation();
        compartment = data.each(row -> written[row] == 0 && doses.get(row) && advan != null
                ? advan.defaultDose()
                : evid[row] == 3 ? 0 : written[row]);
        predicted = data.each(row -> {
            double own = Math.abs(evid[row] == 0 ? written[row] : other[row]);
            return own == 0 ? observed : own;
        });
        if (advan != null) check(advan);
        checkObservations();
    }

    /** An item of PREDPP's; without that, zeros. */
    public double[] item(String name) {
        return advan == null ? new double[data.size()] : data.get(name);
    }

    /** 100 and 1000 stand for the output compartment. */
    private double[] compartments(String name) {
        double[] numbers = item(name);
        for (int row = 0; advan != null && row < numbers.length; row++) {
            double size = Math.abs(numbers[row]);
            if (size == 100 || size == 1000) numbers[row] = Math.signum(numbers[row]) * advan.output();
            else if (size != Math.rint(size) || size > advan.output())
                throw data.fault(
                        row,
                        name + " is " + Words.number(numbers[row]) + ", but the model has "
                                + Words.count(advan.compartments.size(), "compartment"),
                        "Correct it, or exclude the row with IGNORE");
        }
        return numbers;
    }

    private void check(Advan model) {
        double[] times = data.get("TIME");
        double[] continued = data.get("CONT");
        for (int row = 0; row < times.length; row++) {
            if (!data.startsSubject(row) && !resets.get(row) && times[row] < times[row - 1])
                throw data.fault(
                        row,
                        "TIME is " + Words.number(times[row]) + ", which is before the record above",
                        "Sort each subject's records by time, or start again with EVID 3 or 4");
            if (doses.get(row) && (compartment[row] < 0 || compartment[row] == model.output()))
                throw data.fault(
                        row,
                        "a dose has CMT " + Words.number(compartment[row]),
                        "Give it to one of the model's own compartments");
            if (continued[row] != 0)
                throw data.fault(
                        row,
                        "CONT spreads an event over several records, which is not supported",
                        "Put each event on one line");
        }
    }

    private void checkObservations() {
        double[] values = data.withGaps("DV");
        data.get("DV");
        BitSet empty = data.where(row -> observations.get(row) && Double.isNaN(values[row]));
        if (!empty.isEmpty() && empty.cardinality() < observations.cardinality())
            data.notes.warn("DV has no value on " + Words.count(empty.cardinality(), "observation") + ", first on line "
                    + data.line(empty.nextSetBit(0))
                    + ". As in NONMEM, it counts as 0; to leave such rows out, set MDV to 1.");
    }

    /** The records that the estimation sees. A subject who would have none keeps its first, which is no observation. */
    public Events fitted() {
        BitSet kept = data.where(row -> mdv[row] < UNFITTED);
        for (int row = 0, start = 0; row < data.size(); row++) {
            if (data.startsSubject(row)) start = row;
            if (data.endsSubject(row) && kept.previousSetBit(row) < start) kept.set(start);
        }
        if (kept.cardinality() == data.size()) return this;
        int[] chosen = kept.stream().toArray();
        return new Events(data.only(chosen), advan, this, chosen);
    }

    /** All the records, of which {@link #fitted} may have left some out. */
    Events whole() {
        return whole == null ? this : whole;
    }

    /** The number that a record has in {@link #whole}. */
    public int inWhole(int row) {
        return whole == null ? row : records[row];
    }

    /** Whether a record has the EPSs of the one before it, since they share a value of the item L2. */
    public boolean continuesLevelTwo(int row) {
        return data.has("L2") && !data.startsSubject(row) && levelTwo[row] == levelTwo[row - 1];
    }

    /** The records that the compartments are advanced to, or brought to a steady state at. */
    public BitSet advancing() {
        return data.where(row -> (!data.startsSubject(row) && !resets.get(row)) || steady[row] != 0);
    }

    /** 1 where a compartment that starts off is on during the advance to a record. */
    public double[] isOn(int number) {
        double[] on = new double[data.size()];
        boolean now = false;
        for (int row = 0; row < on.length; row++) {
            now &= !data.startsSubject(row) && !resets.get(row);
            on[row] = now || (steady[row] != 0 && compartment[row] == number) ? 1 : 0;
            if (Math.abs(compartment[row]) == number) now = compartment[row] > 0 && (now || evid[row] != 0);
        }
        return on;
    }

    /**
     * The values of the columns that have a role, by role.
     *
     * @param states how many compartments the equations have; a record that names another does nothing to it
     */
    public Map<Role, double[]> roles(int states) {
        Map<Role, double[]> roles = new EnumMap<>(Role.class);
        roles.put(Role.TIME, data.get("TIME"));
        roles.put(Role.DV, data.get("DV"));
        roles.put(Role.MDV, mdv);
        roles.put(Role.EVID, evid);
        if (advan == null) return roles;
        roles.put(Role.CMT, data.each(row -> Math.abs(compartment[row]) > states ? 0 : compartment[row]));
        // SS 3 only gives NONMEM's search for the steady state another start.
        roles.put(Role.SS, data.each(row -> steady[row] == 3 ? 1 : steady[row]));
        for (Role role : List.of(Role.AMT, Role.RATE, Role.II, Role.ADDL)) roles.put(role, data.get(role.name()));
        roles.keySet().removeIf(role -> role.compareTo(Role.RATE) >= 0 && !data.has(role.name()));
        return roles;
    }
}
