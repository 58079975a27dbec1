package org.proxmix.agreement;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.proxmix.reference.Individual;
import org.proxmix.reference.Model;
import org.proxmix.reference.Outcome;
import org.proxmix.reference.Population;
import org.proxmix.reference.Row;
import org.proxmix.reference.Undefined;

/** A random model and its data, as text. */
record Case(Draft draft, String model, String data) {
    static Case draw(Choices choices, Language language, Demands demands) {
        Draft draft = new Draft(choices, language, demands);
        Observed.drawKinds(draft);
        Variability.drawMixture(draft);
        Kinetics.draw(draft);
        for (Observed endpoint : draft.endpoints) endpoint.connect(draft);
        draft.dropUnused();
        Variability.drawEffects(draft);
        Design design = new Design(draft);
        if (draft.endpoints.stream().anyMatch(endpoint -> endpoint.censored))
            for (Map<String, Double> row : design.rows) row.put("CENS", 0.0);
        Case blank = print(draft, design);
        if (demands.use() == Demands.Use.PREDICT) return blank;

        blank.observe(design);
        return print(draft, design);
    }

    private static Case print(Draft draft, Design design) {
        String model = draft.isStream() ? StreamText.of(draft) : ModelFileText.of(draft);
        List<String> columns = design.columns(model);
        return new Case(draft, model.replace(StreamText.COLUMNS, String.join(" ", columns)), design.text(columns));
    }

    /** Fills in the design's observations, for subjects drawn from the model. */
    private void observe(Design design) {
        Model reference = reference().model();
        SplittableRandom random = draft.choices.noise("observations");
        Iterator<Map<String, Double>> rows = design.rows.iterator();
        for (List<Row> subject : reference.subjects()) {
            Individual individual = new Individual(
                    reference, reference.initial(), subject, 1 + random.nextInt(Math.max(1, draft.mixture.size())));
            double[] u = random.doubles(individual.dimension(), -1.7, 1.7).toArray();
            for (Outcome outcome : individual.outcomes(new ArrayRealVector(u))) {
                Map<String, Double> row = rows.next();
                if (outcome.row().event() != 0) continue;
                Observed endpoint = endpoint(outcome.row());
                double value = endpoint.observation(prediction(outcome), random);
                boolean entry = outcome.row().get("TIME") == subject.get(0).get("TIME");
                if (endpoint.kind == Observed.Kind.EVENT && (entry || draft.demands.use() == Demands.Use.SIMULATE))
                    value = 0;
                if (!(Math.abs(value) < 1e4)) throw new Undefined("a prediction is out of range");
                row.put("DV", Math.rint(value * 1000) / 1000);
                if (endpoint.censored && random.nextInt(3) == 0) censor(row, value, random);
            }
        }
    }

    private void censor(Map<String, Double> row, double value, SplittableRandom random) {
        double side = random.nextInt(3) == 0 ? -1 : 1;
        double margin = 0.2 * Math.abs(value) + 0.05;
        row.put("CENS", side);
        row.put("DV", Math.rint((value + side * margin) * 1000) / 1000);
        if (!draft.isStream() && random.nextBoolean())
            row.put("LIMIT", Math.rint((value - side * margin) * 1000) / 1000);
    }

    Observed endpoint(Row row) {
        return draft.endpoints.get(Math.max(1, (int) row.get("DVID")) - 1);
    }

    /** A control stream's Y may be a likelihood, so its prediction is IPRED. */
    double prediction(Outcome outcome) {
        return draft.isStream() ? outcome.variables().applyAsDouble("IPRED") : outcome.prediction();
    }

    /** The second evaluator's reading of the text, at the initial values. */
    Population reference() {
        Model read = Model.read(model, data);
        return new Population(read, read.initial());
    }

    /** The same model, for many subjects with the second one's records. The others follow, so that the covariates still vary. */
    Case copied(int subjects) {
        List<String> rows = data.lines().filter(line -> line.startsWith("2,")).toList();
        StringBuilder copies = new StringBuilder(data.lines().findFirst().orElseThrow());
        for (int id = 1; id <= subjects; id++)
            for (String row : rows) copies.append('\n').append(id).append(row.substring(1));
        data.lines()
                .skip(1)
                .filter(line -> !line.startsWith("2,"))
                .forEach(line -> copies.append("\n" + subjects + line));
        return new Case(draft, model, copies + "\n");
    }

    /** Returns the path of the model. */
    Path write(Path folder) {
        try {
            Files.createDirectories(folder);
            Files.writeString(folder.resolve("data.csv"), data);
            return Files.writeString(folder.resolve(draft.language.fileName), model);
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }
}
