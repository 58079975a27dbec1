package org.proxmix.timeline;

import java.util.ArrayList;
import java.util.List;
import org.proxmix.api.InputException;
import org.proxmix.data.event.Dose;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Roles;
import org.proxmix.data.event.Subject;
import org.proxmix.equation.Compartments;
import org.proxmix.equation.Equations;
import org.proxmix.input.Words;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;
import org.proxmix.study.Study;
import org.proxmix.study.TypicalSubject;

/** Checks a study's dose records against its model, and finds what it takes to carry them out. */
public final class DoseRecords {
    /** Room for doses that wait or run longer than the data says, because the model delays or stretches them. */
    private static final int SPARE_PENDING = 2;

    /** A subject's lag or transit may be so many times the typical initial one, without using that room. */
    private static final double SLOWEST = 3;

    /** Of a time, relative to its size. */
    private static final double ROUNDING = 1e-9;

    private final Study study;
    private final Roles roles;
    private final Equations equations;
    private final List<String> compartments;
    private final Routing routing;

    /** By compartment, how long after its record a dose may still be on its way. */
    private final double[] delays;

    private boolean scheduled;
    private boolean stretched;
    private int mostPending = 1;
    private int mostAdditional;

    DoseRecords(Study study) {
        this.study = study;
        roles = study.records().roles();
        equations = study.model().equations();
        compartments = equations.compartments();
        routing = new Routing(study);
        Compartments kinetics = equations.kinetics();
        boolean transit = kinetics != null && kinetics.hasTransit();
        scheduled = equations.hasModifiers()
                || transit
                || routing.hasSwitches()
                || !equations.uses().latestDoses().isEmpty();
        delays = new double[compartments.size()];
        if (scheduled) estimateDelays();
        if (compartments.isEmpty()) {
            if (count(study) > 0)
                study.notes().warn("The data has doses, but the model has no compartment to receive them.");
            return;
        }
        List<String> undosed = new ArrayList<>();
        int rows = 0;
        for (Subject subject : study.subjects()) {
            rows += subject.rows().length;
            if (!check(subject)) undosed.add(subject.id());
        }
        if (!study.isWhole() || study.followsNonmem()) return;
        String source = study.records().table().source();
        if (undosed.size() == study.subjects().size() && equations.kinetics() != null) {
            throw new InputException(
                    source,
                    "the model uses pk(...), but the data has no doses",
                    "Add rows with an AMT (and EVID 1), or name the column under [data]: columns = { amt = \"...\" }");
        }
        if (count(study) == rows && rows > study.subjects().size()) {
            throw new InputException(
                    source,
                    "every row has an amount in "
                            + Words.printable(roles.get(Role.AMT).name()) + ", so every row would be a new dose",
                    "Give each dose a row of its own, and add an EVID column with 1 for doses and 0 for observations");
        }
        if (!undosed.isEmpty() && equations.states().isEmpty())
            study.notes().warn("There is no dose for ID " + Words.list(undosed) + ".");
        if (count(study) == 0 && equations.kinetics() == null && !equations.hasStarts())
            study.notes().warn("The data has no doses, and every state starts at 0.");
        if (roles.has(Role.ADM)
                || roles.has(Role.CMT)
                || roles.has(Role.II)
                || roles.has(Role.SS)
                || equations.hasModifiers()) new DoseAudit(study, routing).run();
    }

    private void estimateDelays() {
        TypicalSubject typical = new TypicalSubject(study, TypicalSubject.parameters(study.start()));
        Compartments kinetics = equations.kinetics();
        for (int c = 0; c < delays.length; c++) {
            Node lag = equations.modifier(Statement.Modifier.LAG, compartments.get(c));
            double delay = lag == null ? 0 : typical.value(lag);
            if (c == 0 && kinetics != null && kinetics.hasTransit())
                delay += kinetics.transitTime(typical::of).evaluate();
            delays[c] = delay > 0 ? SLOWEST * delay : 0;
        }
    }

    /** Says whether the subject receives anything. */
    private boolean check(Subject subject) {
        List<Double> ends = new ArrayList<>();
        boolean dosed = false;
        int count = 0;
        for (int row : subject.rows()) {
            if (study.records().resets(row)) ends.clear();
            if (!study.records().doses(row)) continue;
            Dose dose = Dose.read(roles, row);
            int compartment = routing.dosed(row);
            checkModifiers(row, dose, compartments.get(compartment));
            dosed |= dose.amount() > 0 || dose.isConstantInfusion();
            scheduled |= dose.steadyState() > 0 || dose.additional() > 0;
            mostAdditional = Math.max(mostAdditional, dose.additional());
            double time = study.records().time(row);
            ends.removeIf(end -> end < time - ROUNDING * Math.abs(time));
            ends.add(time
                    + delays[compartment]
                    + dose.interval() * dose.additional()
                    + (dose.rate() > 0 ? dose.amount() / dose.rate() : dose.duration()));
            mostPending = Math.max(mostPending, Math.min(++count, ends.size() + (stretched ? SPARE_PENDING : 0)));
        }
        return dosed;
    }

    private void checkModifiers(int row, Dose dose, String compartment) {
        Compartments kinetics = equations.kinetics();
        boolean transits = kinetics != null && kinetics.hasTransit() && compartment.equals(compartments.get(0));
        if (transits && dose.isInfusion())
            throw roles.fault(
                    dose.rate() != 0 ? Role.RATE : Role.DUR,
                    row,
                    "but the transit compartments of pk(...) take no infusions",
                    "Give the infusion to central with CMT, or write the transit compartments with d/dt(...)");
        stretched |= transits
                || dose.rate() < 0
                || equations.modifier(Statement.Modifier.LAG, compartment) != null
                || (dose.rate() > 0 && equations.modifier(Statement.Modifier.F, compartment) != null);
        if (dose.rate() >= 0) return;
        Statement.Modifier needed =
                dose.rate() == Dose.MODELLED_RATE ? Statement.Modifier.RATE : Statement.Modifier.DUR;
        if (equations.modifier(needed, compartment) != null) return;
        String equation = needed.of(compartment);
        throw roles.fault(
                Role.RATE, row, "but the model has no " + equation, "Add " + equation + " = ... to the equations");
    }

    Routing routing() {
        return routing;
    }

    public static int count(Study study) {
        int count = 0;
        for (Subject subject : study.subjects()) {
            for (int row : subject.rows()) count += study.records().doses(row) ? 1 : 0;
        }
        return count;
    }

    /** Whether programs must work out when doses start and end, because of ADDL, SS, switches or what the model does with them. */
    public boolean areScheduled() {
        return scheduled;
    }

    /** How many of a subject's dose records can be unfinished at once. */
    public int mostPending() {
        return Math.max(mostPending, study.model().solver().pendingDoses());
    }

    public int mostAdditional() {
        return mostAdditional;
    }
}
