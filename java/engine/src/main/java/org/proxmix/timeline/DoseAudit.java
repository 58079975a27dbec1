package org.proxmix.timeline;

import java.util.Arrays;
import java.util.function.DoublePredicate;
import org.proxmix.data.event.Dose;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Roles;
import org.proxmix.equation.Compartments;
import org.proxmix.equation.Equations;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.model.Statement;
import org.proxmix.study.Study;

/** Warns where the dose records and the model seem not to mean the same. */
final class DoseAudit {
    private final Study study;
    private final Roles roles;
    private final Equations equations;
    private final Routing routing;
    private final int[] rows;

    DoseAudit(Study study, Routing routing) {
        this.study = study;
        this.routing = routing;
        roles = study.records().roles();
        equations = study.model().equations();
        rows = study.subjects().stream()
                .flatMapToInt(subject -> Arrays.stream(subject.rows()))
                .filter(study.records()::doses)
                .toArray();
    }

    void run() {
        if (rows.length == 0) return;
        routing.requireAdministrationsUsed(rows);
        for (int c = 0; c < equations.compartments().size(); c++) {
            int compartment = c;
            int[] own = Arrays.stream(rows)
                    .filter(row -> routing.dosed(row) == compartment)
                    .toArray();
            warnOfIdleModifiers(equations.compartments().get(c), own);
            warnOfPeripheralDoses(c, own);
        }
        if (roles.has(Role.II)
                && !study.covariates().isMentioned(roles.get(Role.II))
                && any(rows, Role.II, value -> value > 0)
                && !any(rows, Role.ADDL, value -> value > 0)
                && !any(rows, Role.SS, value -> value > 0))
            study.notes()
                    .warn("Doses have an interval in "
                            + Words.printable(roles.get(Role.II).name())
                            + ", but none has ADDL or SS, so each is given once.");
        Arrays.stream(rows)
                .filter(row -> roles.text(Role.AMT, row).isEmpty()
                        && roles.number(Role.RATE, row, 0) == 0
                        && roles.number(Role.II, row, 0) > 0)
                .findFirst()
                .ifPresent(row -> study.notes()
                        .warn(Words.printable(study.records().table().place(row))
                                + " has SS and II but no AMT, and was read as a steady state without doses."));
    }

    private boolean any(int[] among, Role role, DoublePredicate test) {
        return Arrays.stream(among).anyMatch(row -> test.test(roles.number(role, row, 0)));
    }

    private void warnOfIdleModifiers(String compartment, int[] own) {
        for (Statement.Modifier modifier : Statement.Modifier.values()) {
            if (equations.modifier(modifier, compartment) == null) continue;
            double code = modifier == Statement.Modifier.RATE
                    ? Dose.MODELLED_RATE
                    : modifier == Statement.Modifier.DUR ? Dose.MODELLED_DURATION : 0;
            // Data with either code are written by someone who knows of them.
            if (own.length > 0 && (code == 0 || any(own, Role.RATE, rate -> rate < 0))) continue;
            study.notes()
                    .warn(modifier.of(compartment) + " does nothing, because no dose "
                            + (own.length == 0
                                    ? "enters " + compartment
                                    : "into " + compartment + " has RATE " + Words.number(code))
                            + ".");
        }
    }

    /** Data that were numbered for a model with a depot are off by one in a model without. */
    private void warnOfPeripheralDoses(int compartment, int[] own) {
        Compartments kinetics = equations.kinetics();
        if (own.length == 0
                || kinetics == null
                || compartment >= kinetics.names().size()
                || !kinetics.names().get(compartment).startsWith("peripheral")) return;
        String text = roles.text(Role.CMT, own[0]);
        if (!Double.isNaN(Numbers.parse(text)))
            study.notes()
                    .warn("Doses with CMT " + text + " enter "
                            + kinetics.names().get(compartment) + ", since the compartments are "
                            + Words.list(kinetics.names()) + ". If that is meant, write its name in CMT.");
    }
}
