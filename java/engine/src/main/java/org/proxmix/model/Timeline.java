package org.proxmix.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.proxmix.data.Dose;
import org.proxmix.data.Records;
import org.proxmix.data.Role;
import org.proxmix.language.Equations;
import org.proxmix.language.ModelFile;
import org.proxmix.language.Response;

/**
 * Each subject's records as steps of one shape, which lanes can take together. A step takes its covariates from the
 * record that it ends at, or is heading for. Where the data fixes the doses, a step is: restart, give boluses, advance
 * under constant infusions, observe; any of which may do nothing. Where the model schedules them, a step is a record:
 * advance, restart, observe, and take note of its dose.
 */
public final class Timeline {
    private final Study study;
    private final Records records;
    private final Steps steps;
    private final int[] firstStep;
    private final List<Feature> varying = new ArrayList<>();
    private final List<FollowUp> followUps = new ArrayList<>();
    private final DoseRecords doses;
    private final boolean hasCompartments;
    private final boolean usesTime;
    private final String[] observedFields;

    // The subject being read.
    private final FixedDoses fixed;
    private double now;
    private boolean restarting;
    private double finest = Double.POSITIVE_INFINITY;

    public Timeline(Study study) {
        this(study, 0);
    }

    /** With about so many further steps for each subject, at which curves can be drawn. */
    public Timeline(Study study, int points) {
        this.study = study;
        records = study.records();
        steps = new Steps(study.observations().count());
        Equations equations = study.model().equations();
        hasCompartments = !equations.compartments().isEmpty();
        fixed = new FixedDoses(equations.compartments().size());
        doses = new DoseRecords(study);
        for (Feature feature : study.equationFeatures()) {
            if (feature.varies()) varying.add(feature);
        }
        List<ModelFile.Observation> observations = study.model().observations();
        observedFields = new String[observations.size()];
        boolean timed = doses.areScheduled();
        for (int e = 0; e < observedFields.length; e++) {
            observedFields[e] = Fields.observed(e);
            timed |= observations.get(e).response().isHazard();
            if (observations.get(e).response() == Response.EVENT) followUps.add(new FollowUp(study, e));
        }
        for (String name : equations.uses().names().keySet()) timed |= study.isTime(name);
        usesTime = timed || points > 0;
        firstStep = new int[study.subjects().size() + 1];
        for (int i = 1; i < firstStep.length; i++) {
            readSubject(i - 1, points);
            firstStep[i] = steps.size();
        }
    }

    private void readSubject(int subject, int points) {
        int[] rows = study.subjects().get(subject).rows();
        double horizon = Double.NEGATIVE_INFINITY;
        for (FollowUp followUp : followUps) horizon = Math.max(horizon, followUp.ends()[subject]);
        int last = rows.length - 1;
        while (study.endpoints().of(rows[last]) < 0 && records.time(rows[last]) >= horizon) last--;
        // States and risks start at time 0, unless the records start earlier.
        boolean fromZero = !study.model().equations().states().isEmpty() || !followUps.isEmpty();
        now = fromZero ? Math.min(0, records.time(rows[0])) : records.time(rows[0]);
        if (points > 0) {
            double span = records.time(rows[0]) - now;
            for (int i = 1; i <= last; i++) span += Math.max(0, records.time(rows[i]) - records.time(rows[i - 1]));
            finest = span > 1e-9 * Math.abs(now) ? span / points : Double.POSITIVE_INFINITY;
        }
        fixed.clear();
        restarting = study.model().equations().hasStarts();
        if (restarting && doses.areScheduled()) step(rows[0], now, false);
        for (int i = 0; i <= last; i++) {
            if (now < 0 && records.time(rows[i]) > 0 && !followUps.isEmpty()) reach(rows[i], 0, false);
            read(rows[i]);
        }
        if (now < horizon) reach(rows[last], horizon, false);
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
        boolean changes =
                (!varying.isEmpty() || study.occasions().count() > 0) && (hasCompartments || !followUps.isEmpty());
        if (observes || (time > now && (isDose || changes)) || (doses.areScheduled() && (isDose || restarting)))
            reach(row, time, observes);
        if (!isDose) return;
        Dose dose = Dose.read(records.roles(), row);
        int compartment = doses.compartment(row);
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
        if (observes) observe(row);
        for (Feature feature : varying)
            steps.increase(Fields.covariate(feature), Objects.requireNonNull(feature.byRow())[row]);
        steps.increase(Fields.OCCASION, study.occasions().of(row));
        fixed.writeTo(steps, end);
        restarting = false;
        now = end;
    }

    private void observe(int row) {
        Endpoints endpoints = study.endpoints();
        ModelFile.Observation observation = study.model().observations().get(endpoints.of(row));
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

    private static double onScale(ModelFile.Observation observation, double value) {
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

    public int firstStep(int subject) {
        return firstStep[subject];
    }

    public int stepCount(int subject) {
        return firstStep[subject + 1] - firstStep[subject];
    }
}
