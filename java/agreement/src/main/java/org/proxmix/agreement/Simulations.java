package org.proxmix.agreement;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.proxmix.Proxmix;
import org.proxmix.reference.Individual;
import org.proxmix.reference.Model;
import org.proxmix.reference.Outcome;
import org.proxmix.reference.Row;

/**
 * {@code simulate} must draw from the model. One design is copied for many subjects, and the means of statistics between -1 and 1 are
 * compared with their expectations: of each row's value, of pairs of rows, and of whether an event has happened.
 */
final class Simulations {
    private static final int SUBJECTS = 1500;

    /** Into how many parts the time between two rows is cut, to share the risk among competing events. */
    private static final int PARTS = 6;

    private final Case sample;
    private final Model model;
    private final List<Row> design;
    private final List<Outcome> typical;

    private Simulations(Case sample) {
        this.sample = sample;
        model = sample.reference().model();
        design = model.subjects().get(1);
        typical = model.outcomes(
                model.initial(), design, new double[model.effects(design).size()], 1);
    }

    static Consumer<Product> of(Case sample) {
        Simulations simulations = new Simulations(sample);
        Map<String, Double> expected = simulations.expectations(0);
        Map<String, Double> shifted = simulations.expectations(0.5);
        return product -> {
            List<List<Object>> table = Proxmix.simulate(product.file(sample.copied(SUBJECTS)), product.options())
                    .table("data.csv");
            Map<String, Double> sums = new LinkedHashMap<>();
            Map<String, Double> squares = new LinkedHashMap<>();
            for (List<Row> subject : subjects(table).subList(0, SUBJECTS))
                simulations.statistics(subject).forEach((name, value) -> {
                    sums.merge(name, value / SUBJECTS, Double::sum);
                    squares.merge(name, value * value / SUBJECTS, Double::sum);
                });
            // Five standard errors, and what the two grids show of the evaluator's own error.
            expected.forEach((name, value) -> {
                double other = shifted.getOrDefault(name, Double.NaN);
                double mean = sums.getOrDefault(name, Double.NaN);
                double variance = squares.getOrDefault(name, 0.0) - mean * mean + 0.01;
                Disagreement.unlessClose(
                        "the mean of " + name,
                        mean,
                        (value + other) / 2,
                        5 * Math.sqrt(variance / SUBJECTS) + Math.abs(value - other));
            });
        };
    }

    private static List<List<Row>> subjects(List<List<Object>> table) {
        List<String> columns = table.get(0).stream()
                .map(name -> name.toString().replace("#", ""))
                .toList();
        Map<Double, List<Row>> subjects = new LinkedHashMap<>();
        for (List<Object> cells : table.subList(1, table.size())) {
            Row row = Row.of(
                    columns,
                    cells.stream()
                            .map(Object::toString)
                            .collect(Collectors.joining(","))
                            .replace("NaN", "."));
            subjects.computeIfAbsent(row.get("ID"), id -> new ArrayList<>()).add(row);
        }
        return List.copyOf(subjects.values());
    }

    /** By the trapezoidal rule, on a grid of standardized effects that is shifted by a share of its spacing. */
    private Map<String, Double> expectations(double offset) {
        Map<String, Double> sums = new LinkedHashMap<>();
        double[] shares = model.mixture(model.initial(), design);
        for (int k = 0; k < shares.length; k++) {
            int subpopulation = k + 1;
            Individual individual = new Individual(model, model.initial(), design, subpopulation);
            int n = individual.dimension();
            double spacing = n == 3 ? 1.2 : 0.3 * n;
            int side = 2 * (int) (4 / spacing) + 1;
            for (int index = 0; index < Math.pow(side, n); index++) {
                RealVector u = new ArrayRealVector(n);
                for (int i = 0, rest = index; i < n; i++, rest /= side)
                    u.setEntry(i, spacing * (rest % side - (side - 1) / 2.0 - offset));
                if (u.getNorm() > 4.2) continue;
                double weight =
                        shares[k] * Math.exp(-u.dotProduct(u) / 2) * Math.pow(spacing / Math.sqrt(2 * Math.PI), n);
                Function<List<Row>, List<Outcome>> given =
                        rows -> model.outcomes(model.initial(), rows, individual.eta(u), subpopulation);
                (sample.draft().hasEvents() ? incidences(given) : ofRows(given))
                        .forEach((name, value) -> sums.merge(name, weight * value, Double::sum));
            }
        }
        return sums;
    }

    /** The statistics of one simulated subject. */
    private Map<String, Double> statistics(List<Row> subject) {
        Map<String, Double> statistics = new LinkedHashMap<>();
        if (sample.draft().hasEvents()) {
            for (Observed cause : causes())
                for (Row until : design)
                    statistics.put(
                            incidence(cause, until),
                            subject.stream()
                                            .anyMatch(row -> sample.endpoint(row) == cause
                                                    && row.get("DV") == 1
                                                    && row.get("TIME") <= until.get("TIME"))
                                    ? 1.0
                                    : 0.0);
            return statistics;
        }
        Disagreement.unlessClose("a subject's number of rows", subject.size(), design.size(), 0);
        List<double[]> rows = new ArrayList<>();
        for (int i = 0; i < design.size(); i++) {
            double y = subject.get(i).get("DV");
            boolean logged = sample.endpoint(design.get(i)).kind == Observed.Kind.LOGNORMAL
                    && !sample.draft().isStream();
            rows.add(
                    typical.get(i).density() instanceof Outcome.Normal centre
                            ? waves(centre, logged ? Math.log(y) : y, 0)
                            : new double[] {y == 0 ? 1 : 0, y == 1 ? 1 : 0});
        }
        return named(rows);
    }

    /** Their expectations given the random effects, under which the rows are independent. */
    private Map<String, Double> ofRows(Function<List<Row>, List<Outcome>> given) {
        List<Outcome> ones =
                given.apply(design.stream().map(row -> row.with("DV", 1)).toList());
        List<Outcome> zeros = sample.draft().endpoints.stream().allMatch(endpoint -> endpoint.kind.isNormal())
                ? ones
                : given.apply(design.stream().map(row -> row.with("DV", 0)).toList());
        List<double[]> rows = new ArrayList<>();
        for (int i = 0; i < design.size(); i++)
            rows.add(
                    typical.get(i).density() instanceof Outcome.Normal centre
                                    && ones.get(i).density() instanceof Outcome.Normal normal
                            ? waves(centre, normal.mean(), normal.variance())
                            : new double[] {
                                Math.exp(-zeros.get(i).density().deviance() / 2),
                                Math.exp(-ones.get(i).density().deviance() / 2)
                            });
        return named(rows);
    }

    /** The expected sine and cosine of a normal value, on the scale of the typical subject's. They show its location and its spread. */
    private static double[] waves(Outcome.Normal centre, double mean, double variance) {
        double scale = Math.sqrt(centre.variance() + 0.04 * centre.mean() * centre.mean());
        double damping = Math.exp(-variance / (2 * scale * scale));
        return new double[] {
            damping * Math.sin((mean - centre.mean()) / scale), damping * Math.cos((mean - centre.mean()) / scale)
        };
    }

    private Map<String, Double> named(List<double[]> rows) {
        Map<String, Double> statistics = new LinkedHashMap<>();
        for (int i = 0, previous = -1; i < rows.size(); i++) {
            if (typical.get(i).density() instanceof Outcome.Unobserved) continue;
            statistics.put("the first statistic of row " + (i + 1), rows.get(i)[0]);
            statistics.put("the second statistic of row " + (i + 1), rows.get(i)[1]);
            if (previous >= 0) statistics.put("the product for row " + (i + 1), rows.get(i)[0] * rows.get(previous)[0]);
            previous = i;
        }
        return statistics;
    }

    /** The probability that the first event is of each cause, and comes by each row's time. */
    private Map<String, Double> incidences(Function<List<Row>, List<Outcome>> given) {
        List<Observed> causes = causes();
        List<Row> rows = new ArrayList<>();
        double time = 0;
        for (Row row : design) {
            for (int part = 1; part <= PARTS; part++)
                for (Observed cause : causes)
                    rows.add(row.with("TIME", time + (row.get("TIME") - time) * part / PARTS)
                            .with("EVID", 0)
                            .with("MDV", 0)
                            .with("CMT", 0)
                            .with("DV", 0)
                            .with("DVID", cause.dvid));
            rows.add(row);
            time = row.get("TIME");
        }
        var outcomes = given.apply(rows).iterator();
        Map<String, Double> incidences = new LinkedHashMap<>();
        double[] sums = new double[causes.size()];
        double survival = 1;
        for (Row row : design) {
            for (int part = 1; part <= PARTS; part++) {
                RealVector exposures = new ArrayRealVector(causes.size());
                for (int j = 0; j < sums.length; j++)
                    exposures.setEntry(j, outcomes.next().density().deviance() / 2);
                double total = exposures.getL1Norm();
                for (int j = 0; j < sums.length && total > 0; j++)
                    sums[j] -= survival * Math.expm1(-total) * exposures.getEntry(j) / total;
                survival *= Math.exp(-total);
            }
            outcomes.next();
            for (int j = 0; j < sums.length; j++) incidences.put(incidence(causes.get(j), row), sums[j]);
        }
        return incidences;
    }

    private List<Observed> causes() {
        return sample.draft().endpoints.stream()
                .filter(endpoint -> endpoint.kind == Observed.Kind.EVENT)
                .toList();
    }

    private static String incidence(Observed cause, Row until) {
        return "the incidence of " + cause.name + " by time " + until.get("TIME");
    }
}
