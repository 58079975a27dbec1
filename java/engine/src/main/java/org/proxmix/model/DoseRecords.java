package org.proxmix.model;

import java.util.ArrayList;
import java.util.List;
import org.proxmix.api.InputException;
import org.proxmix.data.Dose;
import org.proxmix.data.Numbers;
import org.proxmix.data.Records;
import org.proxmix.data.Role;
import org.proxmix.data.Roles;
import org.proxmix.data.Subject;
import org.proxmix.data.Words;
import org.proxmix.language.Equations;

/** Checks a study's dose records against its model. */
public final class DoseRecords {
    private DoseRecords() {}

    /** The compartment that a dose enters, counted from 0. */
    static int compartment(Study study, int row) {
        List<String> names = study.model().equations().compartments();
        Roles roles = study.records().roles();
        String text = roles.text(Role.CMT, row);
        if (text.isEmpty()) return 0;
        double number = Numbers.parse(text);
        if (number >= 0 && number <= names.size() && number == Math.rint(number)) return Math.max(0, (int) number - 1);
        if (names.contains(text)) return names.indexOf(text);
        for (int c = 0; c < names.size(); c++) {
            if (Words.fold(names.get(c)).equals(Words.fold(text))) return c;
        }
        throw roles.fault(
                Role.CMT,
                row,
                "which is no compartment of the model",
                "Use a number from 1 to " + names.size() + ", or one of: " + Words.list(names));
    }

    public static int count(Study study) {
        int count = 0;
        for (Subject subject : study.subjects()) {
            for (int row : subject.rows()) count += study.records().doses(row) ? 1 : 0;
        }
        return count;
    }

    static void check(Study study) {
        Records records = study.records();
        Equations equations = study.model().equations();
        if (equations.compartments().isEmpty()) {
            if (count(study) > 0)
                study.notes().warn("The data has doses, but the model has no compartment to receive them.");
            return;
        }
        List<String> undosed = new ArrayList<>();
        boolean everyRowDoses = true;
        for (Subject subject : study.subjects()) {
            boolean dosed = false;
            for (int row : subject.rows()) {
                everyRowDoses &= records.doses(row);
                if (records.resets(row))
                    throw new InputException(
                            records.table().place(row),
                            "resets (EVID 3 or 4, or a new OCC) are not supported yet",
                            "Exclude later periods with keep");
                if (!records.doses(row)) continue;
                Dose dose = Dose.read(records.roles(), row);
                check(study, row, dose, compartment(study, row));
                dosed |= dose.amount() > 0 || dose.isConstantInfusion();
            }
            if (!dosed) undosed.add(subject.id());
        }
        String source = records.table().source();
        if (undosed.size() == study.subjects().size() && equations.kinetics() != null) {
            throw new InputException(
                    source,
                    "the model uses pk(...), but the data has no doses",
                    "Add rows with an AMT (and EVID 1), or name the column under [data]: columns = { amt = \"...\" }");
        }
        if (everyRowDoses && records.table().rowCount() > study.subjects().size()) {
            throw new InputException(
                    source,
                    "every row has an amount in "
                            + Words.printable(records.roles().get(Role.AMT).name())
                            + ", so every row would be a new dose",
                    "Give each dose a row of its own, and add an EVID column with 1 for doses and 0 for observations");
        }
        if (!undosed.isEmpty() && equations.states().isEmpty())
            study.notes().warn("There is no dose for ID " + Words.list(undosed) + ".");
    }

    private static void check(Study study, int row, Dose dose, int compartment) {
        Roles roles = study.records().roles();
        Role unbuilt = dose.steadyState() > 0
                ? Role.SS
                : dose.additional() > 0 ? Role.ADDL : dose.rate() < 0 ? Role.RATE : null;
        if (unbuilt != null)
            throw roles.fault(
                    unbuilt,
                    row,
                    "which is not supported yet",
                    "Write out each dose into compartment " + (compartment + 1) + " as a row");
    }
}
