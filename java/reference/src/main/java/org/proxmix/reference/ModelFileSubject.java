package org.proxmix.reference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One subject under a model file, with given random effects. */
final class ModelFileSubject implements Dynamics {
    private final ModelFile file;
    private final Names names;
    private final Map<String, Double> population;
    private final Map<String, Double> eta;
    private final List<String> states;
    private final List<Endpoint> hazards;
    private final double[] values;
    private final int[] amountPlaces;
    private final int[] slopePlaces;

    /** For each compartment, when its latest dose entered, or NaN. */
    private final double[] lastEntry;

    private final double[] entries;
    private boolean usesTad;

    ModelFileSubject(ModelFile file, Map<String, Double> population, Map<String, Double> eta, int subpopulation) {
        this.file = file;
        this.population = population;
        this.eta = eta;
        names = file.names;
        states = file.equations.states();
        hazards = file.endpoints.stream().filter(Endpoint::isHazard).toList();
        amountPlaces = states.stream().mapToInt(names::add).toArray();
        slopePlaces = states.stream()
                .mapToInt(state -> names.add("d/dt(" + state + ")"))
                .toArray();
        values = names.zeros();
        lastEntry = new double[states.size()];
        entries = new double[hazards.size()];
        for (String state : states) usesTad |= names.has("tad(" + state + ")");
        names.set(values, "subpopulation", subpopulation);
    }

    List<Outcome> walk(List<Row> subject) {
        Arrays.setAll(entries, i -> hazards.get(i).entry(subject));
        Walk walk = new Walk(this);
        boolean early = subject.stream().anyMatch(row -> row.time() < 0 && row.event() != 0 && row.event() != 2);
        walk.restart(subject.get(0), early ? subject.get(0).time() : 0);
        List<Outcome> outcomes = new ArrayList<>();
        Row previous = subject.get(0);
        for (Row row : subject) {
            boolean newOccasion = row.time() < previous.time() && row.get("OCC") != previous.get("OCC");
            if (row.event() >= 3 || newOccasion) walk.restart(row, row.time());
            walk.advance(row);
            if (row.event() == 1 || row.event() == 4) walk.give(row);
            outcomes.add(outcome(row, walk.amounts()));
            if (row.event() == 2 || row.get("CMT") < 0) walk.turn((int) row.get("CMT"));
            previous = row;
        }
        return outcomes;
    }

    private Outcome outcome(Row row, double[] amounts) {
        update(row.time(), amounts);
        double[] kept = values.clone();
        double prediction = Double.NaN;
        Outcome.Density density = new Outcome.Unobserved();
        for (Endpoint endpoint : file.endpoints) {
            if (!endpoint.observes(row)) continue;
            prediction = endpoint.prediction.of(values);
            if (!row.has("DV") || row.get("MDV") != 0) continue;
            int cumulative = states.size() + hazards.indexOf(endpoint);
            density = endpoint.density(row, values, population, endpoint.isHazard() ? amounts[cumulative] : 0);
            if (endpoint.isHazard()) amounts[cumulative] = 0;
        }
        return new Outcome(row, prediction, density, name -> names.get(kept, name));
    }

    private void update(double time, double[] amounts) {
        names.set(values, "t", time);
        names.set(values, "TIME", time);
        for (int i = 0; i < amountPlaces.length; i++) {
            values[amountPlaces[i]] = amounts[i];
            if (usesTad)
                names.set(values, "tad(" + states.get(i) + ")", Double.isNaN(lastEntry[i]) ? 0 : time - lastEntry[i]);
        }
        file.equations.update(values);
    }

    @Override
    public int compartments() {
        return states.size();
    }

    @Override
    public double[] start(Row row, double time) {
        Arrays.fill(lastEntry, Double.NaN);
        for (String state : states) names.set(values, "lastdose(" + state + ")", 0);
        double[] amounts = new double[states.size() + hazards.size()];
        prepare(row, null, amounts);
        update(time, amounts);
        for (int i = 0; i < states.size(); i++) amounts[i] = names.get(values, states.get(i) + "(0)", 0);
        return amounts;
    }

    @Override
    public boolean startsOff(int compartment) {
        return false;
    }

    @Override
    public void prepare(Row row, @Nullable Dose due, double[] amounts) {
        file.load(values, row, population, eta);
        names.set(values, "t", row.time());
        file.equations.evaluate(values);
    }

    @Override
    public boolean timed() {
        return names.has("t") || names.has("TIME") || usesTad || !hazards.isEmpty();
    }

    @Override
    public void slopes(double time, double[] amounts, double[] slopes) {
        update(time, amounts);
        for (int i = 0; i < slopePlaces.length; i++) slopes[i] = values[slopePlaces[i]];
        for (int i = 0; i < entries.length; i++)
            slopes[slopePlaces.length + i] =
                    time < entries[i] ? 0 : hazards.get(i).prediction.of(values);
    }

    @Override
    public Dose dose(Row row) {
        String route = file.toml.getString(List.of("model", "adm", String.valueOf((int) row.get("ADM"))));
        int compartment = route != null ? states.indexOf(route) : Math.max(1, (int) row.get("CMT")) - 1;
        return new Dose(row, compartment, row.time(), values.clone());
    }

    @Override
    public double property(Property property, Dose dose) {
        String of = "(" + states.get(dose.compartment()) + ")";
        return switch (property) {
            case LAG -> names.get(dose.values(), "lag" + of, 0);
            case FRACTION -> names.get(dose.values(), "f" + of, 1);
            case RATE -> names.get(dose.values(), "rate" + of);
            case DURATION -> names.get(dose.values(), "dur" + of);
            case TRANSITS -> names.get(dose.values(), "pk_n");
            case TRANSIT_TIME -> dose.compartment() == 0 ? names.get(dose.values(), "pk_mtt", 0) : 0;
        };
    }

    @Override
    public void entered(Dose dose) {
        String name = "lastdose(" + states.get(dose.compartment()) + ")";
        double together = Math.abs(lastEntry[dose.compartment()] - dose.time()) < 1e-9 ? names.get(values, name, 0) : 0;
        names.set(values, name, together + dose.row().get("AMT"));
        lastEntry[dose.compartment()] = dose.time();
    }
}
