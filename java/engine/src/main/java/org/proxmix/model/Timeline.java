package org.proxmix.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.proxmix.api.InputException;
import org.proxmix.data.Dose;
import org.proxmix.data.Records;
import org.proxmix.language.Equations;
import org.proxmix.language.Response;

/**
 * Each subject's records as steps of one shape, which lanes can take together without branching: give boluses that may
 * be zero, advance under constant infusion rates, and perhaps observe. A step takes its covariates from the record that
 * it ends at, or is heading for.
 */
public final class Timeline {
    // The names of the fields.
    public static final String LENGTH = "length";
    public static final String TIME = "time";
    public static final String VALUE = "value";
    /** 1 where the compartments take their starts, before the step's boluses. */
    public static final String RESTART = "restart";

    public static String bolus(int compartment) {
        return "bolus " + compartment;
    }

    public static String rate(int compartment) {
        return "rate " + compartment;
    }

    public static String observed(int endpoint) {
        return "observed " + endpoint;
    }

    public static String covariate(Feature feature) {
        return "column " + feature.name();
    }

    private record Infusion(int compartment, double rate, double end) {}

    private final Study study;
    private final Records records;
    private final List<String> compartments;
    private final Steps steps = new Steps();
    private final int[] firstStep;
    private final List<Feature> varying = new ArrayList<>();
    private final boolean usesTime;

    // The subject being read.
    private final double[] boluses;
    private final List<Infusion> infusions = new ArrayList<>();
    private double now;
    private boolean restarting;

    public Timeline(Study study) {
        this.study = study;
        records = study.records();
        Equations equations = study.model().equations();
        compartments = equations.compartments();
        boluses = new double[compartments.size()];
        if (equations.hasModifiers()) {
            throw new InputException(
                    study.model().path().toString(),
                    "lag, f, rate and dur are not supported yet",
                    "Use pk(...) with plain doses");
        }
        for (Feature feature : study.equationFeatures()) {
            if (feature.varies()) varying.add(feature);
        }
        usesTime = equations.uses().names().keySet().stream().anyMatch(study::isTime);
        DoseRecords.check(study);
        firstStep = new int[study.subjects().size() + 1];
        for (int i = 1; i < firstStep.length; i++) {
            read(study.subjects().get(i - 1).rows());
            firstStep[i] = steps.size();
        }
    }

    private void read(int[] rows) {
        int last = rows.length - 1;
        while (study.endpoints().of(rows[last]) < 0) last--;
        // States start at time 0, unless the records start earlier.
        now = study.model().equations().states().isEmpty() ? records.time(rows[0]) : Math.min(0, records.time(rows[0]));
        restarting = study.model().equations().hasStarts();
        Arrays.fill(boluses, 0);
        infusions.clear();
        for (int i = 0; i <= last; i++) {
            int row = rows[i];
            double time = records.time(row);
            boolean observes = study.endpoints().of(row) >= 0;
            boolean doses = records.doses(row) && !compartments.isEmpty();
            if (observes || (time > now && (doses || (!varying.isEmpty() && !compartments.isEmpty())))) {
                while (!infusions.isEmpty() && infusions.get(0).end() < time)
                    step(row, infusions.get(0).end(), false);
                step(row, time, observes);
            }
            if (doses) give(Dose.read(records.roles(), row), DoseRecords.compartment(study, row));
        }
    }

    private void give(Dose dose, int compartment) {
        if (!dose.isInfusion()) {
            boluses[compartment] += dose.amount();
        } else if (dose.amount() > 0) {
            double duration = dose.rate() > 0 ? dose.amount() / dose.rate() : dose.duration();
            infusions.add(new Infusion(compartment, dose.amount() / duration, now + duration));
            infusions.sort(Comparator.comparingDouble(Infusion::end));
        }
    }

    private void step(int row, double end, boolean observes) {
        steps.add(row, observes);
        if (!compartments.isEmpty()) steps.increase(LENGTH, end - now);
        if (restarting) steps.increase(RESTART, 1);
        restarting = false;
        if (usesTime) steps.increase(TIME, end);
        if (observes) observe(row);
        for (Feature feature : varying)
            steps.increase(covariate(feature), Objects.requireNonNull(feature.byRow())[row]);
        for (int c = 0; c < boluses.length; c++) {
            if (boluses[c] != 0) steps.increase(bolus(c), boluses[c]);
        }
        for (Infusion infusion : infusions) steps.increase(rate(infusion.compartment()), infusion.rate());
        Arrays.fill(boluses, 0);
        while (!infusions.isEmpty() && infusions.get(0).end() <= end) infusions.remove(0);
        now = end;
    }

    private void observe(int row) {
        int endpoint = study.endpoints().of(row);
        double value = records.value(row);
        if (study.model().observations().get(endpoint).response() == Response.LOGNORMAL) value = Math.log(value);
        steps.increase(observed(endpoint), 1);
        if (Double.isFinite(value)) steps.increase(VALUE, value);
    }

    public Study study() {
        return study;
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
