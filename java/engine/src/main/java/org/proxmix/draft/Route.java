package org.proxmix.draft;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.data.event.Dose;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Roles;
import org.proxmix.data.table.Cells;
import org.proxmix.input.Numbers;
import org.proxmix.toml.Parser;

/**
 * One way for the doses to reach a single compartment.
 *
 * @param absorbed whether there is a depot
 * @param administrations the compartment for each value of ADM; empty unless they differ
 * @param doseColumn as equations write it, where it holds a dose level; otherwise empty
 * @param duration whether some doses ask the model for their duration
 * @param rate likewise for their rate
 */
record Route(boolean absorbed, Map<String, String> administrations, String doseColumn, boolean duration, boolean rate) {
    private static final int MOST_ADMINISTRATIONS = 3;

    /** Those worth trying, the simplest first. */
    static List<Route> all(DataFile data) {
        Records records = data.records;
        String column = data.hasDoseLevels()
                ? Parser.written(records.roles().get(Role.AMT).name())
                : "";
        List<String> rates = data.values(Role.RATE, records::doses);
        boolean duration = rates.stream().anyMatch(text -> Numbers.parse(text) == Dose.MODELLED_DURATION);
        boolean rate = rates.stream().anyMatch(text -> Numbers.parse(text) == Dose.MODELLED_RATE);
        List<Route> routes = new ArrayList<>();
        List<String> types = data.values(Role.ADM, records::doses);
        // By NONMEM's numbering, what is dosed in 1 and observed in 2 is absorbed.
        boolean numbered = rates.stream().allMatch("0"::equals)
                && data.values(Role.CMT, records::doses).equals(List.of("1"))
                && data.values(Role.CMT, records::observes).equals(List.of("2"));
        for (boolean absorbed : numbered ? new boolean[] {true} : new boolean[] {false, true}) {
            // Bit k of a way sends the k-th type of dose past the depot.
            int ways =
                    absorbed && types.size() > 1 && types.size() <= MOST_ADMINISTRATIONS ? (1 << types.size()) - 1 : 1;
            for (int way = 0; way < ways; way++) {
                Map<String, String> administrations = new LinkedHashMap<>();
                for (int k = 0; k < types.size() && !types.equals(List.of("1")); k++)
                    administrations.put(types.get(k), absorbed && (way >> k & 1) == 0 ? "depot" : "central");
                routes.add(new Route(absorbed, administrations, column, duration, rate));
            }
        }
        return routes;
    }

    boolean hasInputRate() {
        return absorbed || duration || rate;
    }

    Sketch sketch(DataFile data) {
        List<String> equations = new ArrayList<>();
        if (doseColumn.isEmpty()) equations.add(absorbed ? "cp = pk(ka, V, CL)" : "cp = pk(V, CL)");
        else
            equations.add("cp = " + doseColumn
                    + (absorbed
                            ? " / V * ka / (ka - CL / V) * (exp(-CL / V * t) - exp(-ka * t))"
                            : " / V * exp(-CL / V * t)"));
        for (String compartment : absorbed ? List.of("depot", "central") : List.of("central")) {
            if (duration && enters(data, compartment, Dose.MODELLED_DURATION))
                equations.add("dur(" + compartment + ") = Tinf");
            if (rate && enters(data, compartment, Dose.MODELLED_RATE))
                equations.add("rate(" + compartment + ") = Rinf");
        }
        Sketch sketch = new Sketch(
                "One compartment, " + (absorbed ? "with" : "without") + " first-order absorption"
                        + (doseColumn.isEmpty()
                                ? ". For a second, add Q and Vp here and as parameters."
                                : ", after a single dose at time 0."),
                equations);
        return administrations.isEmpty()
                ? sketch
                : sketch.setting("adm", administrations, "where each type of dose goes, as fits best; check it");
    }

    private boolean enters(DataFile data, String compartment, double code) {
        Roles roles = data.records.roles();
        return data.rows()
                .filter(row -> data.records.doses(row) && roles.number(Role.RATE, row, 0) == code)
                .anyMatch(row -> {
                    String named = administrations.getOrDefault(
                            Cells.identifier(roles.text(Role.ADM, row)), roles.text(Role.CMT, row));
                    return !absorbed
                            || compartment.equals("central")
                                    == (Numbers.parse(named) == 2 || named.equalsIgnoreCase("central"));
                });
    }

    /** The parameters for a volume, a rate constant of elimination, and one of input. The dose is a typical one. */
    Map<String, Double> parameters(double volume, double elimination, double input, double dose) {
        Map<String, Double> values = new LinkedHashMap<>();
        if (absorbed) values.put("ka", input);
        values.put("V", volume);
        values.put("CL", elimination * volume);
        if (duration) values.put("Tinf", 1 / input);
        if (rate) values.put("Rinf", dose * input);
        return values;
    }
}
