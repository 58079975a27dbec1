package org.proxmix.timeline;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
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

    /** The most places that are kept for the overlapping infusions of one record. */
    private static final int MOST_ESTIMATED = 20;

    /** Of a time, relative to its size. */
    private static final double ROUNDING = 1e-9;

    private final Study study;
    private final Roles roles;
    private final Equations equations;
    private final List<String> compartments;
    private final Routing routing;

    /** By compartment, how long after its record a dose may still be on its way. */
    private final double[] delays;

    /** Whether a dose that starts after its record takes its bioavailability and duration from then, as in NONMEM, and these may have changed. */
    private final boolean refreshes;

    private @Nullable TypicalSubject typical;

    private boolean addsSteadyStates;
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
                || equations.hasStops()
                || routing.hasSwitches()
                || !equations.uses().latestDoses().isEmpty();
        delays = new double[compartments.size()];
        refreshes = study.followsNonmem()
                && study
                        .model()
                        .modifiers(Statement.Modifier.F, Statement.Modifier.DUR, Statement.Modifier.RATE)
                        .stream()
                        .anyMatch(this::changes);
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

    /** Whether an expression may differ between two records of a subject. */
    private boolean changes(Node node) {
        return equations.usesAmounts(node)
                || study.equationCovariates().stream()
                        .anyMatch(covariate -> covariate.varies()
                                && equations.uses(node).names().containsKey(covariate.name()));
    }

    /** A modifier's value for a typical subject at the initial values. */
    private double typical(Statement.Modifier modifier, int compartment, double usual) {
        Node node = equations.modifier(modifier, compartments.get(compartment));
        return node == null ? usual : typical().value(node);
    }

    private TypicalSubject typical() {
        if (typical == null) typical = new TypicalSubject(study, TypicalSubject.parameters(study.start()));
        return typical;
    }

    /** How long a slow subject's infusion runs. */
    private double slowDuration(Dose dose, int compartment) {
        double given = dose.rate() > 0 ? dose.amount() / dose.rate() : dose.duration();
        double amount = dose.amount() * typical(Statement.Modifier.F, compartment, 1);
        double modelled = dose.rate() == Dose.MODELLED_DURATION
                ? SLOWEST * typical(Statement.Modifier.DUR, compartment, 0)
                : dose.rate() == Dose.MODELLED_RATE
                        ? SLOWEST * amount / typical(Statement.Modifier.RATE, compartment, 1)
                        : dose.rate() > 0 ? amount / dose.rate() : 0;
        return Double.isFinite(modelled) ? Math.max(given, modelled) : given;
    }

    private void estimateDelays() {
        Compartments kinetics = equations.kinetics();
        for (int c = 0; c < delays.length; c++) {
            double delay = typical(Statement.Modifier.LAG, c, 0);
            if (c == 0 && kinetics != null && kinetics.hasTransit())
                delay += kinetics.transitTime(typical()::of).evaluate();
            delays[c] = delay > 0 ? SLOWEST * delay : 0;
        }
    }

    /** Says whether the subject receives anything. */
    private boolean check(Subject subject) {
        List<Double> ends = new ArrayList<>();
        boolean dosed = false;
        long count = 0;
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
            addsSteadyStates |= dose.steadyState() == 2;
            double duration = dose.isInfusion() ? slowDuration(dose, compartment) : 0;
            // Infusions of one record that overlap, and may differ, each need a place.
            int places = refreshes && duration > 0 && dose.interval() > 0
                    ? (int) Math.min(dose.additional() + dose.steadyState(), Math.ceil(duration / dose.interval()) - 1)
                            + 1
                    : 1;
            for (int k = 0; k < Math.min(places, MOST_ESTIMATED); k++)
                ends.add(time + delays[compartment] + dose.interval() * dose.additional() + duration);
            count += refreshes && duration > 0 ? 1 + dose.additional() + dose.steadyState() : 1;
            mostPending = Math.max(mostPending, (int) Math.min(count, ends.size() + (stretched ? SPARE_PENDING : 0)));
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

    /** Whether a lagged or additional dose may get another bioavailability, duration or rate than its record did. */
    public boolean areRefreshed() {
        return refreshes;
    }

    /** Whether a modelled rate may change while its infusion runs. */
    public boolean ratesChange() {
        return refreshes
                && study.model().modifiers(Statement.Modifier.RATE).stream().anyMatch(this::changes);
    }

    /** Whether some record has SS 2. */
    public boolean addSteadyStates() {
        return addsSteadyStates;
    }

    public int mostAdditional() {
        return mostAdditional;
    }
}
