package org.proxmix.timeline;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.proxmix.covariate.Covariate;
import org.proxmix.data.event.Dose;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.equation.Equations;
import org.proxmix.equation.Evaluator;
import org.proxmix.input.Words;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Node;
import org.proxmix.model.Response;
import org.proxmix.program.Expr;
import org.proxmix.program.Graph;
import org.proxmix.study.Endpoints;
import org.proxmix.study.FollowUp;
import org.proxmix.study.Study;

/**
 * Each subject's records as steps of one shape, which lanes can take together. A step takes its covariates from the
 * record that it ends at, or is heading for. Where the data fixes the doses, a step is: restart, give boluses, advance
 * under constant infusions, observe; any of which may do nothing. Where the model schedules them, a step is a record:
 * advance, restart, observe, and take note of its dose.
 */
public final class Timeline {

    /** A span under this share of the time cannot be divided. */
    private static final double ROUNDING = 1e-9;

    private final Study study;
    private final Records records;
    private final Steps steps;
    private final int points;
    private final int[] firstStep;
    private final List<Covariate> varying = new ArrayList<>();
    private final List<FollowUp> followUps = new ArrayList<>();
    private final DoseRecords doses;
    private final boolean hasCompartments;
    private final boolean usesTime;
    private final boolean usesRecordTime;
    private final boolean hasTimedInputs;

    /** Whether the states hold anything, or change, before the first dose. */
    private final boolean livesWithoutDoses;

    private final String[] observedFields;
    private final boolean carries;
    private final boolean carriesContents;

    /** Whether what moves the compartments or the risks may differ from one record to the next. */
    private final boolean changes;

    /** Whether a restart takes a step of its own. Otherwise it opens the next step, which has a later record's covariates. */
    private final boolean restartsAtOnce;

    private boolean handedOver;

    // The subject being read.
    private final FixedDoses fixed;
    private double now;
    private boolean restarting;
    private boolean afterDose;
    private int previousRow;

    /** The first row before time 0 at which the starts had to apply, or -1. */
    private int earlyStart = -1;

    private double finest = Double.POSITIVE_INFINITY;

    public Timeline(Study study) {
        this(study, 0);
    }

    /** With about so many further steps for each subject, at which curves can be drawn. */
    public Timeline(Study study, int points) {
        this.study = study;
        this.points = points;
        records = study.records();
        steps = new Steps(study.observations().count());
        Equations equations = study.model().equations();
        hasCompartments = !equations.compartments().isEmpty();
        fixed = new FixedDoses(equations.compartments().size());
        doses = new DoseRecords(study);
        for (Covariate covariate : study.equationCovariates()) {
            if (covariate.varies()) varying.add(covariate);
        }
        List<Endpoint> observations = study.model().endpoints();
        observedFields = new String[observations.size()];
        boolean timed = doses.areScheduled();
        for (int e = 0; e < observedFields.length; e++) {
            observedFields[e] = Fields.observed(e);
            timed |= observations.get(e).response().isHazard();
            if (observations.get(e).response() == Response.EVENT) followUps.add(new FollowUp(study, e));
        }
        for (String name : equations.uses().names().keySet()) timed |= study.isTime(name);
        usesTime = timed || points > 0;
        usesRecordTime = study.kineticsUseRecordTime() || equations.hasStops();
        hasTimedInputs = study.hasTimedInputs();
        carries = !equations.uses().carried().isEmpty() || equations.hasStops();
        changes = (!varying.isEmpty() || usesRecordTime || study.occasions().count() > 0)
                && (hasCompartments || !followUps.isEmpty());
        restartsAtOnce = doses.areScheduled() || (changes && equations.hasStarts());
        carriesContents =
                equations.uses().carried().stream().anyMatch(name -> equations.usesContents(new Node.Name(name, "")));
        livesWithoutDoses = equations.hasStarts() || movesWhenEmpty(equations);
        firstStep = new int[study.subjects().size() + 1];
        for (int i = 1; i < firstStep.length; i++) {
            readSubject(i - 1);
            firstStep[i] = steps.size();
        }
        if (earlyStart >= 0 && equations.hasStarts())
            study.notes()
                    .warn(
                            "Some subjects have a dose or a reset before time 0, so their states take the starts x(0) at their first row instead, as at time "
                                    + Words.number(records.time(earlyStart)) + " on line "
                                    + records.table().line(earlyStart) + ".");
    }

    /** Whether some derivative is not plainly 0 when all compartments are. */
    public static boolean movesWhenEmpty(Equations equations) {
        Graph graph = new Graph();
        Evaluator empty = new Evaluator(graph, equations.assignments()) {
            private int unknowns;

            @Override
            protected Expr name(Node.Name name) {
                return equations.compartments().contains(name.name()) ? graph.constant(0) : graph.argument(unknowns++);
            }

            @Override
            protected Expr level(Node.Level level) {
                return graph.argument(unknowns++);
            }

            @Override
            protected Expr effect(Node node) {
                return graph.argument(unknowns++);
            }

            @Override
            protected Expr kinetics(Node.Kinetics call) {
                return graph.constant(0);
            }

            @Override
            protected Expr latestDose(Node.LatestDose call) {
                return graph.constant(0);
            }
        };
        return equations.derivatives().stream()
                .anyMatch(derivative -> !empty.of(derivative).is(0));
    }

    private void readSubject(int subject) {
        int[] rows = study.subjects().get(subject).rows();
        double horizon = Double.NEGATIVE_INFINITY;
        for (FollowUp followUp : followUps) horizon = Math.max(horizon, followUp.ends()[subject]);
        int last = rows.length - 1;
        while (study.endpoints().of(rows[last]) < 0 && records.time(rows[last]) >= horizon) last--;
        // States and risks start at time 0, unless the records start earlier. In NONMEM they start at the first record.
        boolean fromZero =
                !study.followsNonmem() && (!study.model().equations().states().isEmpty() || !followUps.isEmpty());
        now = fromZero ? Math.min(0, records.time(rows[0])) : records.time(rows[0]);
        if (points > 0) {
            double span = records.time(rows[0]) - now;
            for (int i = 1; i <= last; i++) span += Math.max(0, records.time(rows[i]) - records.time(rows[i - 1]));
            finest = span > ROUNDING * Math.abs(now) ? span / points : Double.POSITIVE_INFINITY;
        }
        fixed.clear();
        restarting = study.model().equations().hasStarts();
        previousRow = rows[0];
        boolean rewinds = now < 0 && !study.followsNonmem() && livesWithoutDoses && rewind(rows);
        if (restarting && restartsAtOnce) step(rows[0], now, false);
        for (int i = 0; i <= last; i++) {
            double time = records.time(rows[i]);
            if (rewinds && time >= 0) {
                // The starts hold exactly at time 0.
                reach(rows[i], 0, false);
                restarting = true;
                step(rows[i], 0, false);
                rewinds = false;
            }
            reachEntries(subject, rows[i]);
            read(rows[i]);
        }
        if (now < horizon) reach(rows[last], horizon, false);
    }

    /** Where nothing but observations comes before time 0, follows the states back from there to the first row. */
    private boolean rewind(int[] rows) {
        for (int i = 0; i < rows.length && records.time(rows[i]) < 0; i++) {
            if (!records.doses(rows[i]) && !records.resets(rows[i])) continue;
            if (earlyStart < 0) earlyStart = rows[0];
            return false;
        }
        restarting = true;
        step(rows[0], now, false);
        steps.increase(Fields.REWIND, -now);
        return true;
    }

    /** No step spans the start of a risk. */
    private void reachEntries(int subject, int row) {
        while (true) {
            double next = Double.POSITIVE_INFINITY;
            for (FollowUp followUp : followUps) {
                if (followUp.entries()[subject] > now) next = Math.min(next, followUp.entries()[subject]);
            }
            if (next > records.time(row)) return;
            reach(row, next, false);
        }
    }

    private void read(int row) {
        double time = records.time(row);
        boolean observes = study.endpoints().of(row) >= 0;
        boolean isDose = hasCompartments && records.doses(row);
        if (records.resets(row)) {
            if (time < now && !followUps.isEmpty())
                throw records.roles()
                        .fault(
                                Role.TIME,
                                row,
                                "but with events, time cannot start again",
                                "Let time run on through the reset");
            if (time > now && !followUps.isEmpty()) reach(row, time, false);
            now = time;
            fixed.clear();
            restarting = hasCompartments;
        }
        while (time - now > finest) reach(row, now + finest, false);
        int switched = doses.routing().switched(row);
        // NONMEM runs $ERROR after the record's dose or switch, which here follow the step; but an observation turns
        // off last.
        boolean acts = isDose || (switched >= 0 && !records.predicts(row));
        boolean afterwards = acts && study.followsNonmem() && (observes || carriesContents);
        if (observes
                || carries
                || (time > now && (isDose || changes))
                || (restarting && restartsAtOnce)
                || (doses.areScheduled() && (isDose || switched >= 0))) reach(row, time, observes && !afterwards);
        if (carries && !afterwards) steps.increase(Fields.CARRY, 1);
        if (switched >= 0)
            steps.increase(Fields.switched(switched), doses.routing().direction(row));
        if (isDose) give(row);
        if (!afterwards) return;
        step(row, time, observes);
        if (carries) steps.increase(Fields.CARRY, 1);
    }

    private void give(int row) {
        Dose dose = Dose.read(records.roles(), row);
        int compartment = doses.routing().dosed(row);
        afterDose = true;
        if (!doses.areScheduled()) {
            fixed.give(dose, compartment, now);
            return;
        }
        steps.increase(Fields.dosed(compartment), 1);
        steps.increase(Fields.AMOUNT, dose.amount());
        steps.increase(Fields.RATE, dose.rate());
        steps.increase(Fields.DURATION, dose.duration());
        steps.increase(Fields.INTERVAL, dose.isConstantInfusion() ? 0 : dose.interval());
        steps.increase(Fields.ADDITIONAL, dose.additional());
        steps.increase(Fields.STEADY_STATE, dose.steadyState());
    }

    private void reach(int row, double time, boolean observes) {
        while (fixed.nextEnd() < time) step(row, fixed.nextEnd(), false);
        step(row, time, observes);
    }

    private void step(int row, double end, boolean observes) {
        steps.add(observes);
        if (hasCompartments || !followUps.isEmpty()) steps.increase(Fields.LENGTH, end - now);
        if (doses.areScheduled()) steps.increase(Fields.RECORD, 1);
        if (restarting) steps.increase(Fields.RESTART, 1);
        if (usesTime) steps.increase(Fields.TIME, end);
        if (usesRecordTime) steps.increase(Fields.RECORD_TIME, records.time(row));
        if (hasTimedInputs && (afterDose || covariatesChange(row))) steps.increase(Fields.FRESH, 1);
        if (observes) observe(row);
        for (Covariate covariate : varying)
            steps.increase(Fields.covariate(covariate), Objects.requireNonNull(covariate.byRow())[row]);
        steps.increase(Fields.OCCASION, study.occasions().of(row));
        fixed.writeTo(steps, end);
        restarting = false;
        afterDose = false;
        previousRow = row;
        now = end;
    }

    private boolean covariatesChange(int row) {
        return varying.stream()
                .map(covariate -> Objects.requireNonNull(covariate.byRow()))
                .anyMatch(values -> values[row] != values[previousRow]);
    }

    private void observe(int row) {
        Endpoints endpoints = study.endpoints();
        Endpoint observation = study.model().endpoints().get(endpoints.of(row));
        steps.increase(observedFields[endpoints.of(row)], 1);
        double value = onScale(observation, records.value(row));
        if (!Double.isFinite(value)) return;
        steps.increase(Fields.VALUE, value);
        if (endpoints.censoring(row) == 0) return;
        steps.increase(Fields.CENSORING, endpoints.censoring(row));
        double limit = onScale(observation, endpoints.limit(row));
        if (!Double.isFinite(limit)) return;
        steps.increase(Fields.LIMITED, 1);
        steps.increase(Fields.LIMIT, limit);
    }

    private static double onScale(Endpoint observation, double value) {
        return observation.response() == Response.LOGNORMAL
                ? Math.log(value)
                : observation.response() == Response.ORDINAL
                        ? observation.levels().indexOf(value + 0.0)
                        : value;
    }

    public Study study() {
        return study;
    }

    public DoseRecords doses() {
        return doses;
    }

    public Steps steps() {
        return steps;
    }

    /** Each field's values by step. They are large, so no copy stays here, and a second call reads the records again. */
    public synchronized Map<String, double[]> fields() {
        if (handedOver) return new Timeline(study, points).fields();
        handedOver = true;
        return steps.handOver();
    }

    public int firstStep(int subject) {
        return firstStep[subject];
    }

    public int stepCount(int subject) {
        return firstStep[subject + 1] - firstStep[subject];
    }
}
