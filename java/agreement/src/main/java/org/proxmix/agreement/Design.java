package org.proxmix.agreement;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.proxmix.agreement.Draft.Compartment;

/** Draws a study's records. Each study uses only some kinds of record, so that the product's shortcuts for simple studies are taken too. */
final class Design {
    private static final List<String> COLUMNS = List.of(
            "ID", "TIME", "EVID", "AMT", "CMT", "ADM", "RATE", "DUR", "II", "ADDL", "SS", "DV", "MDV", "DVID", "CENS",
            "LIMIT", "OCC", "WT", "SEX", "ARM");

    final List<Map<String, Double>> rows = new ArrayList<>();
    private final Draft draft;
    private final Choices choices;
    private final List<Compartment> dosed;
    private int subject;
    private double time;
    private double weight;
    private int occasion;
    private boolean collecting;

    Design(Draft draft) {
        this.draft = draft;
        choices = draft.choices;
        dosed = draft.compartments.stream()
                .filter(compartment -> compartment.takesDoses)
                .toList();
        int subjects = draft.demands.use() == Demands.Use.FIT ? 9 : 2 + choices.below("subjects", 2);
        if (draft.demands.use() != Demands.Use.FIT
                && draft.demands.use() != Demands.Use.SIMULATE
                && choices.chance("crowd", draft.compartments.isEmpty() ? 0.1 : 0.02)) subjects = 35;
        for (subject = 1; subject <= subjects; subject++) drawSubject("rows." + (1 + (subject - 1) % 3));
    }

    /** Whether doses go by ADM, which is then 10 less the compartment's number. */
    static boolean usesRoutes(Draft draft) {
        return !draft.isStream() && !draft.compartments.isEmpty() && draft.choices.chance("uses.routes", 0.1);
    }

    private boolean uses(String feature, double probability) {
        boolean favoured = draft.demands.use() == Demands.Use.SURVIVE && feature.matches("changes|recurrence");
        return choices.chance("uses." + feature, favoured ? 0.7 : probability);
    }

    private void drawSubject(String name) {
        time = uses("late", 0.2) ? choices.number(name + ".start", 0, 1, 5) : 0;
        weight = new double[] {70, 56, 84, 63, 91}[(subject - 1) % 5];
        occasion = 1;
        collecting = false;
        boolean constant = !draft.assignments.toString().contains("TIME")
                && !uses("changes", 0.35)
                && !draft.hasOccasions()
                && !uses("switches", 0.3);
        boolean hazard = draft.hasEvents() || draft.endpoints.get(0).kind == Observed.Kind.LIFETIME;
        if (!draft.isStream() && constant && !hazard && uses("early", 0.15)) {
            time = -1;
            sample(name + ".early");
            if (choices.chance(name + ".early.alone", 0.7)) time = 0;
        }
        if (!dosed.isEmpty() && (subject == 2 || !choices.chance(name + ".undosed", 0.2))) dose(name + ".first");
        int length = draft.demands.use() == Demands.Use.FIT
                ? 5
                : choices.chance("long", 0.03) ? 40 : draft.demands.use() == Demands.Use.PREDICT ? 12 : 7;
        for (int i = 1; i <= length; i++) {
            String row = name + "." + i;
            if (!choices.chance(row, 0.8)) continue;
            pass(
                    uses("decimals", 0.2)
                            ? choices.number(row + ".moment", 0.1, 0, 0.2, 0.3, 0.6, 1.1)
                            : choices.number(row + ".wait", 1, 0, 0, 0.5, 1, 2, 4, 0.25));
            if (uses("changes", 0.35) && choices.chance(row + ".changes", 0.4))
                weight = choices.number(row + ".weight", 105, 35, 70);
            if (occasion < Variability.OCCASIONS && i > length / 2) {
                occasion++;
                if (!draft.isStream() && draft.hasOccasions() && !hazard && choices.chance(name + ".visit", 0.3)) {
                    time = 0;
                    sample(row + ".visit");
                }
            }
            String kind = choices.word(
                    row + ".kind", "sample", "sample", "sample", "sample", "dose", "dose", "other", "other");
            if (kind.equals("dose") && !dosed.isEmpty() && uses("repeats", 0.8)) dose(row);
            else if (kind.equals("other")) other(row);
            else sample(row);
        }
        pass(choices.number(name + ".end", 1.5, 1, 7));
        for (Observed endpoint : draft.endpoints) if (endpoint.kind != Observed.Kind.EVENT) observe(endpoint);
        for (Observed endpoint : draft.endpoints) if (endpoint.kind == Observed.Kind.EVENT) observe(endpoint);
    }

    /** Times are decimal numbers, so a sum such as 0.1 + 0.2 ties with a record at 0.3. */
    private void pass(double wait) {
        time = Math.rint((time + wait) * 100) / 100;
    }

    private Map<String, Double> add(int event) {
        Map<String, Double> row =
                new LinkedHashMap<>(Map.of("ID", (double) subject, "TIME", time, "EVID", (double) event, "WT", weight));
        row.put("SEX", (double) (subject % 2));
        row.put("ARM", (double) (subject % 3));
        if (event >= 3) collecting = false;
        if (draft.hasOccasions()) row.put("OCC", (double) occasion);
        if (event != 0) row.put("MDV", 1.0);
        rows.add(row);
        return row;
    }

    private Map<String, Double> observe(Observed endpoint) {
        if (endpoint.compartment > 0 && !collecting) {
            add(2).put("CMT", (double) endpoint.compartment);
            pass(1);
        }
        Map<String, Double> row = add(0);
        if (endpoint.compartment > 0) {
            collecting = !uses("voiding", 0.5);
            row.put("CMT", (double) (collecting ? endpoint.compartment : -endpoint.compartment));
        }
        row.putAll(Map.of("DV", 1.0, "MDV", 0.0));
        if (draft.endpoints.size() > 1) row.put("DVID", (double) endpoint.dvid);
        return row;
    }

    private void sample(String name) {
        Observed endpoint = choices.pick(name + ".endpoint", draft.endpoints);
        boolean hazard = endpoint.kind == Observed.Kind.EVENT || endpoint.kind == Observed.Kind.LIFETIME;
        if (hazard
                && (time == 0
                        || (endpoint.kind == Observed.Kind.EVENT
                                && (draft.demands.use() == Demands.Use.SIMULATE || !uses("recurrence", 0.5))))) return;
        Map<String, Double> row = observe(endpoint);
        if (!draft.isStream()
                && draft.endpoints.size() > 1
                && uses("switches", 0.3)
                && choices.chance(name + ".empties", 0.2))
            draft.compartments.stream()
                    .filter(each -> each.turnsOff)
                    .findFirst()
                    .ifPresent(each -> row.put("CMT", (double) -each.number));
        if (!hazard && uses("omissions", 0.2) && choices.chance(name + ".omitted", 0.3)) row.put("MDV", 1.0);
    }

    /** A cumulative hazard in a control stream is a compartment, which a reset or a steady state would empty. */
    private boolean mayForget() {
        return !draft.isStream() || !draft.hasEvents();
    }

    private void restartClock(String name) {
        if (!draft.hasEvents() && choices.chance(name + ".clock", 0.5)) time = 0;
    }

    private void other(String name) {
        List<Compartment> switched = draft.compartments.stream()
                .filter(compartment -> compartment.turnsOff)
                .toList();
        if (!dosed.isEmpty() && mayForget() && uses("resets", 0.3) && choices.chance(name + ".reset", 0.5)) {
            restartClock(name);
            add(3);
        } else if (!switched.isEmpty() && uses("switches", 0.3)) {
            int number = choices.pick(name + ".compartment", switched).number;
            String move = choices.word(name + ".move", "off", "empty", "on");
            if (!move.equals("on")) add(2).put("CMT", (double) -number);
            if (!move.equals("off")) add(2).put("CMT", (double) number);
        } else if (uses("markers", 0.4) && !dosed.isEmpty()) add(2);
        else sample(name);
    }

    private void dose(String name) {
        Compartment into = choices.pick(name + ".compartment", dosed);
        boolean resets = mayForget() && uses("resets", 0.3) && choices.chance(name + ".reset", 0.3);
        if (resets) restartClock(name);
        Map<String, Double> row = add(resets ? 4 : 1);
        double amount = choices.number(name + ".amount", 100, 50, 100, 1);
        row.put("AMT", amount);
        if (usesRoutes(draft)) row.put("ADM", 10.0 - into.number);
        else if (into.number > 1 || uses("numbers", 0.5)) row.put("CMT", (double) into.number);
        if (into.dosing.containsKey("rate") && !choices.chance(name + ".given", 0.3)) row.put("RATE", -1.0);
        else if (into.dosing.containsKey("dur") && !choices.chance(name + ".instant", 0.3)) row.put("RATE", -2.0);
        else if (into.takesInfusions && uses("infusions", 0.4) && choices.chance(name + ".infused", 0.6)) {
            double duration = choices.number(name + ".duration", 1, 2, 0.5, 4, 10);
            if (!draft.isStream() && uses("durations", 0.3)) row.put("DUR", duration);
            else row.put("RATE", amount / duration);
        }
        if (uses("additional", 0.4) && choices.chance(name + ".repeated", 0.6)) {
            row.put(
                    "II",
                    uses("decimals", 0.2)
                            ? choices.number(name + ".moments", 0.1, 0.2, 0.3)
                            : choices.number(name + ".interval", 2, 1, 4, 0.5));
            row.put("ADDL", choices.number(name + ".additional", 1, 2, 5));
        }
        if (draft.restless || !mayForget() || !uses("steady", 0.35) || !choices.chance(name + ".steady", 0.6)) return;
        row.put(
                "SS",
                draft.linear && choices.chance(name + ".added", 0.3)
                        ? 2.0
                        : draft.isStream() && uses("guesses", 0.1) ? 3.0 : 1.0);
        row.put("II", choices.number(name + ".period", 12, 4, 6));
        if (into.takesInfusions && choices.chance(name + ".constant", 0.2)) {
            row.keySet().removeAll(List.of("II", "ADDL", "DUR", "AMT"));
            row.put(
                    "RATE",
                    into.dosing.containsKey("rate") && draft.linear ? -1 : choices.number(name + ".flow", 10, 1, 0));
        }
    }

    /** The columns that are in use. Covariates are left out unless the model names them. */
    List<String> columns(String model) {
        boolean plain = rows.stream()
                .allMatch(row -> row.containsKey("AMT")
                        ? row.getOrDefault("EVID", 0.0) == 1
                        : row.getOrDefault("MDV", 0.0) == 0);
        boolean implied = plain && !model.contains("EVID") && uses("implied", 0.5);
        return COLUMNS.stream()
                .filter(column -> !implied || !column.matches("EVID|MDV"))
                .filter(column -> column.matches("WT|SEX|ARM")
                        ? model.contains(column)
                        : (column.equals("AMT") && model.contains("$PK"))
                                || rows.stream().anyMatch(row -> row.containsKey(column)))
                .toList();
    }

    String text(List<String> columns) {
        StringBuilder text = new StringBuilder(String.join(",", columns)).append('\n');
        Map<String, Double> previous = Map.of();
        for (Map<String, Double> row : rows) {
            List<String> cells = new ArrayList<>();
            for (String column : columns) cells.add(cell(column, row, previous));
            text.append(String.join(",", cells)).append('\n');
            previous = row;
        }
        return text.toString();
    }

    /** For a model file, ARM is text, and a weight may be left out where it repeats. */
    private String cell(String column, Map<String, Double> row, Map<String, Double> previous) {
        Double value = row.get(column);
        if (value == null) return ".";
        if (draft.isStream()) return Draft.text(value);
        if (column.equals("ARM")) return List.of("low", "high", "placebo").get(value.intValue());
        boolean repeats = value.equals(previous.get(column)) && Objects.equals(row.get("ID"), previous.get("ID"));
        return column.equals("WT") && repeats && uses("gaps", 0.2) ? "." : Draft.text(value);
    }
}
