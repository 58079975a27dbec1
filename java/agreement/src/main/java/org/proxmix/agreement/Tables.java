package org.proxmix.agreement;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealVector;
import org.proxmix.Proxmix;
import org.proxmix.api.Fit;
import org.proxmix.reference.Individual;
import org.proxmix.reference.Method;
import org.proxmix.reference.Model;
import org.proxmix.reference.Outcome;
import org.proxmix.reference.Row;

/** An evaluation's tables must hold each subject's mode, and the predictions, residuals and variables that follow from it. */
final class Tables {
    /** What is known of one subject: its outcomes at 0 and at its mode. */
    private record Subject(
            Individual individual, RealVector zero, RealVector mode, List<Outcome> typical, List<Outcome> own) {}

    private final Case sample;
    private final Model model;
    private final List<Subject> subjects = new ArrayList<>();

    private Tables(Case sample) {
        this.sample = sample;
        model = sample.reference().model();
    }

    static Consumer<Product> of(Case sample) {
        Tables tables = new Tables(sample);
        return product -> {
            Fit fit =
                    Proxmix.fit(product.file(sample), product.optionsFor(sample).withEvaluate(true));
            if (tables.subjects.isEmpty()) tables.findModes(Objectives.modes(fit, tables.model));
            tables.individuals(fit);
            tables.predictions(fit);
            if (sample.draft().isStream())
                tables.table(written(fit, product.folder().resolve("results")));
        };
    }

    private void findModes(List<double[]> starts) {
        for (List<Row> rows : model.subjects()) {
            Individual individual = new Individual(model, model.initial(), rows, 1);
            individual.startAt(starts.get(subjects.size()));
            RealVector zero = new ArrayRealVector(individual.dimension());
            RealVector mode = individual.mode(sample.draft().demands.method());
            subjects.add(new Subject(individual, zero, mode, individual.outcomes(zero), individual.outcomes(mode)));
        }
    }

    private void individuals(Fit fit) {
        List<Object> header = fit.table("individuals.csv").get(0);
        for (int i = 0; i < subjects.size(); i++) {
            List<String> effects = model.effects(model.subjects().get(i));
            double[] eta = subjects.get(i).individual.eta(subjects.get(i).mode);
            for (int k = 0; k < eta.length; k++)
                if (header.contains(effects.get(k)))
                    close(
                            effects.get(k) + " of subject " + (i + 1),
                            Product.column(fit, "individuals.csv", effects.get(k))[i],
                            eta[k]);
        }
    }

    private void predictions(Fit fit) {
        int line = 0;
        for (Subject subject : subjects) {
            RealVector conditional = whitened(subject.individual.linearized(subject.mode, subject.mode));
            for (int i = 0, k = 0; i < subject.own.size(); i++) {
                if (!(subject.own.get(i).density() instanceof Outcome.Normal normal)) continue;
                Map<String, Double> expected = new LinkedHashMap<>();
                expected.put("PRED", subject.typical.get(i).prediction());
                expected.put("IPRED", subject.own.get(i).prediction());
                expected.put("IWRES", (normal.observed() - normal.mean()) / Math.sqrt(normal.variance()));
                expected.put("CWRES", conditional.getEntry(k++));
                int at = line++;
                expected.forEach((name, value) ->
                        close(name + " number " + (at + 1), Product.column(fit, "predictions.csv", name)[at], value));
            }
        }
    }

    /** Weighted residuals depend on the choice of a matrix root, but the sum of a subject's squares does not. */
    private void table(List<Row> table) {
        Iterator<Row> lines = table.iterator();
        for (Subject subject : subjects) {
            double weighted = 0;
            double conditional = 0;
            for (int i = 0; i < subject.own.size(); i++) {
                Row line = lines.next();
                Outcome own = subject.own.get(i);
                String place = " of $TABLE at ID " + (int) own.row().get("ID") + ", record " + (i + 1);
                double typical = subject.typical.get(i).prediction();
                close("TIME" + place, line.get("TIME"), own.row().get("TIME"));
                close("PRED" + place, line.get("PRED"), typical);
                close(
                        "RES" + place,
                        line.get("RES"),
                        own.density() instanceof Outcome.Normal ? own.row().get("DV") - typical : 0);
                close("IPRED" + place, line.get("IPRED"), own.variables().applyAsDouble("IPRED"));
                for (String name : sample.draft().parameters.keySet())
                    close(name + place, line.get(name), own.variables().applyAsDouble(name));
                weighted += Math.pow(line.get("WRES"), 2);
                conditional += Math.pow(line.get("CWRES"), 2);
            }
            if (sample.draft().demands.method() != Method.FOCE) continue;
            close(
                    "a subject's norm of WRES",
                    Math.sqrt(weighted),
                    whitened(subject.individual.linearized(subject.zero, subject.zero))
                            .getNorm());
            close(
                    "a subject's norm of CWRES",
                    Math.sqrt(conditional),
                    whitened(subject.individual.linearized(subject.mode, subject.zero))
                            .getNorm());
        }
    }

    private static RealVector whitened(Individual.Linearized linear) {
        RealVector residuals = linear.residuals().copy();
        MatrixUtils.solveLowerTriangularSystem(Individual.root(linear.covariance()), residuals);
        return residuals;
    }

    /** These values are only as precise as the search for a mode. */
    private static void close(String what, double product, double reference) {
        Disagreement.unlessClose(what, product, reference, 2e-3 * (1 + Math.abs(reference)));
    }

    /** Writes the results, reads the $TABLE, and deletes them again. */
    private static List<Row> written(Fit fit, Path folder) {
        fit.write(folder);
        try (Stream<Path> files = Files.walk(folder)) {
            List<String> lines = Files.readAllLines(folder.resolve(StreamText.TABLE));
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) Files.delete(file);
            List<String> columns = List.of(lines.get(1).strip().split("\\s+"));
            return lines.stream()
                    .skip(2)
                    .map(line -> Row.of(columns, line.strip().replaceAll("\\s+", ",")))
                    .toList();
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }
}
