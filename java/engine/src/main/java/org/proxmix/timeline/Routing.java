package org.proxmix.timeline;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Roles;
import org.proxmix.data.event.Subject;
import org.proxmix.data.table.Column;
import org.proxmix.equation.Compartments;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.study.Study;

/** Says which compartment a record doses, by its CMT or ADM, and which it turns off or on. They are counted from 0. */
final class Routing {
    private final Study study;
    private final Records records;
    private final Roles roles;
    private final List<String> compartments;
    private final Map<String, String> administrations;

    /** The compartments that some record turns off. */
    private final BitSet switched = new BitSet();

    Routing(Study study) {
        this.study = study;
        records = study.records();
        roles = records.roles();
        compartments = study.model().equations().compartments();
        administrations = study.analysis().data().administrations();
        if (!administrations.isEmpty()) roles.require(Role.ADM, records.table());
        if (!roles.has(Role.CMT)) return;
        for (Subject subject : study.subjects()) {
            for (int row : subject.rows()) {
                if (!turnsOff(row)) continue;
                if (named(row) >= 0) switched.set(named(row));
                else if (!records.predicts(row))
                    study.notes()
                            .warn("CMT " + Words.quote(roles.text(Role.CMT, row))
                                    + " turns off a compartment that the model does not have, and so does nothing.");
            }
        }
        if (!switched.isEmpty()) study.subjects().forEach(this::checkSwitches);
    }

    /** The compartment that CMT names, whatever its sign; or -1. */
    private int named(int row) {
        String text = roles.text(Role.CMT, row);
        if (text.startsWith("-")) text = text.substring(1);
        double number = Numbers.parse(text);
        if (number >= 1 && number <= compartments.size() && number == Math.rint(number)) return (int) number - 1;
        if (compartments.contains(text)) return compartments.indexOf(text);
        for (int c = 0; c < compartments.size(); c++) {
            if (compartments.get(c).equalsIgnoreCase(text)) return c;
        }
        return -1;
    }

    private boolean hasCompartment(int row) {
        String text = roles.text(Role.CMT, row);
        return !text.isEmpty() && Numbers.parse(text) != 0;
    }

    int dosed(int row) {
        int named = hasCompartment(row) ? named(row) : 0;
        if (administrations.isEmpty()) {
            if (named >= 0 && !turnsOff(row)) return named;
            throw roles.fault(
                    Role.CMT,
                    row,
                    "which is no compartment of the model",
                    "Use a number from 1 to " + compartments.size() + ", or one of: " + Words.list(compartments));
        }
        Column types = roles.get(Role.ADM);
        // Monolix takes a missing ADM for 1.
        String route = administrations.entrySet().stream()
                .filter(entry -> types.isMissing(row) ? entry.getKey().equals("1") : types.matches(row, entry.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElseThrow(() -> roles.fault(
                        Role.ADM, row, "which adm under [model] does not list", "Add its compartment there"));
        if (hasCompartment(row) && named != compartments.indexOf(route))
            throw roles.fault(
                    Role.CMT,
                    row,
                    "but the row's ADM stands for " + route,
                    "Make them agree, or remove one of the columns");
        return compartments.indexOf(route);
    }

    private boolean turnsOff(int row) {
        return roles.text(Role.CMT, row).startsWith("-") && hasCompartment(row);
    }

    boolean hasSwitches() {
        return !switched.isEmpty();
    }

    /** The compartment that a record turns off or on, or -1. An observation turns it off once it is made. */
    int switched(int row) {
        if (switched.isEmpty() || records.doses(row) || named(row) < 0 || !switched.get(named(row))) return -1;
        return turnsOff(row) || roles.number(Role.EVID, row, 0) == 2 ? named(row) : -1;
    }

    /** -1 for off, and 1 for on. */
    int direction(int row) {
        return turnsOff(row) ? -1 : 1;
    }

    private void checkSwitches(Subject subject) {
        int[] offSince = new int[compartments.size()];
        Arrays.fill(offSince, -1);
        BitSet seen = new BitSet();
        for (int row : subject.rows()) {
            if (records.resets(row)) Arrays.fill(offSince, -1);
            for (int c = 0; c < offSince.length; c++) {
                if (offSince[c] >= 0 && records.time(row) > records.time(offSince[c]))
                    requireClosedForm(c, offSince[c]);
            }
            if (records.doses(row)) offSince[dosed(row)] = -1;
            for (int c = 0; c < offSince.length; c++) {
                if (offSince[c] >= 0 && records.doses(row) && roles.number(Role.SS, row, 0) > 0)
                    requireClosedForm(c, offSince[c]);
            }
            int c = switched(row);
            if (c < 0) continue;
            if (!study.followsNonmem()
                    && !turnsOff(row)
                    && !seen.get(c)
                    && records.time(row) > records.time(subject.rows()[0]))
                study.notes()
                        .warn(
                                "A record turns on " + compartments.get(c)
                                        + " before any has turned it off. Compartments are on from the start; to collect from a later time, turn it off first.");
            seen.set(c);
            offSince[c] = turnsOff(row) ? row : -1;
            Compartments kinetics = study.model().equations().kinetics();
            if (turnsOff(row) && c == 0 && kinetics != null && kinetics.hasTransit())
                throw roles.fault(
                        Role.CMT,
                        row,
                        "but the doses in transit to the depot cannot be emptied",
                        "Write the transit compartments with d/dt(...)");
        }
    }

    /** A compartment that exchanges with others changes the closed form while it is off. */
    private void requireClosedForm(int compartment, int row) {
        Compartments kinetics = study.model().equations().kinetics();
        if (kinetics == null
                || kinetics.modes() == 1
                || compartment >= kinetics.names().size()
                || (compartment == 0 && kinetics.hasDepot())) return;
        throw roles.fault(
                Role.CMT,
                row,
                "but pk(...) has no closed form while " + compartments.get(compartment) + " is off",
                "Turn it on again at the same time, or write the model with d/dt(...)");
    }

    /** Without adm in the model, the values of ADM must not be all that tells the routes apart. */
    void requireAdministrationsUsed(int[] doseRows) {
        Column types = roles.find(Role.ADM);
        if (types == null || !administrations.isEmpty() || study.covariates().isMentioned(types)) return;
        String remedy = "Say where each goes under [model], as in adm = { 1 = \"" + compartments.get(0) + "\", 2 = \""
                + compartments.get(compartments.size() - 1) + "\" }";
        int[] first = new int[compartments.size()];
        Arrays.fill(first, -1);
        for (int row : doseRows) {
            if (types.isMissing(row)) continue;
            int c = dosed(row);
            if (first[c] < 0) first[c] = row;
            if (types.matches(row, types.text(first[c]))) continue;
            if (!hasCompartment(row) && compartments.size() > 1)
                throw roles.fault(
                        Role.ADM,
                        row,
                        "and " + Words.quote(types.text(first[c])) + " on line "
                                + records.table().line(first[c]) + ", but both doses would enter "
                                + compartments.get(c),
                        remedy);
            study.notes()
                    .warn("Doses with different values of " + Words.printable(types.name()) + " all enter "
                            + compartments.get(c) + ". " + remedy + ".");
            return;
        }
        if (first[0] >= 0 && compartments.size() > 1 && !hasCompartment(first[0]) && !types.matches(first[0], "1"))
            study.notes()
                    .warn("Doses with " + Words.printable(types.name()) + " " + Words.quote(types.text(first[0]))
                            + " enter " + compartments.get(0) + ". " + remedy + ".");
    }
}
