package org.proxmix.reference;

import java.util.List;
import java.util.Map;
import org.apache.commons.math3.special.Gamma;
import org.jspecify.annotations.Nullable;
import org.tomlj.TomlTable;

/** One {@code [observations.NAME]} section of a model file. */
final class Endpoint {
    final String name;
    final String kind;
    final Expression prediction;
    private final TomlTable table;
    private final @Nullable Expression sd;
    private final List<Expression> thresholds;

    Endpoint(String name, TomlTable table, Names names) {
        this.name = name;
        this.table = table;
        kind = table.getString("distribution", () -> table.getString("error", () -> "sd"));
        prediction = Parser.parse(name, names);
        String formula = table.getString("sd");
        sd = formula == null ? null : Parser.parse(formula, names);
        thresholds = table.getArrayOrEmpty("thresholds").toList().stream()
                .map(threshold -> Parser.parse(threshold.toString(), names))
                .toList();
    }

    boolean observes(Row row) {
        Object dvid = table.get("dvid");
        return row.event() == 0 && (dvid == null || Row.number(dvid.toString()) == row.get("DVID"));
    }

    boolean isHazard() {
        return kind.equals("event") || kind.equals("lifetime");
    }

    /** The time from which a subject is at risk. */
    double entry(List<Row> subject) {
        if (!"first-row".equals(table.getString("entry"))) return 0;
        List<Row> own = subject.stream().filter(this::observes).toList();
        boolean opens = own.size() >= 2 && own.get(0).get("DV") != 1;
        double entry = (opens ? own : subject).get(0).time();
        if (!own.isEmpty() && own.get(0).get("DV") == 1 && own.get(0).time() == entry)
            throw new Undefined("an event with no time at risk before it");
        return entry;
    }

    /** The exposure is the integral of a hazard since the endpoint's previous row. */
    Outcome.Density density(Row row, double[] values, Map<String, Double> population, double exposure) {
        double f = prediction.of(values);
        double y = row.get("DV");
        double logLikelihood;
        switch (kind) {
            case "poisson" -> logLikelihood = y * Math.log(f) - f - Gamma.logGamma(y + 1);
            case "bernoulli" -> logLikelihood = Math.log(y == 1 ? f : 1 - f);
            case "ordinal" -> logLikelihood = Math.log(atMost(level(y), f, values) - atMost(level(y) - 1, f, values));
            case "event", "lifetime" -> logLikelihood = (y == 1 ? Math.log(f) : 0) - exposure;
            case "loglik" -> logLikelihood = f;
            default -> {
                return continuous(row, f, Math.abs(sd == null ? sd(f, population) : sd.of(values)));
            }
        }
        return new Outcome.Other(-2 * logLikelihood);
    }

    private double sd(double f, Map<String, Double> population) {
        double add = population.getOrDefault("add(" + name + ")", 0.0);
        double proportional = population.getOrDefault("prop(" + name + ")", 0.0) * Math.abs(f);
        if (kind.equals("lognormal")) return ModelFile.value(population, "logsd(" + name + ")");
        return kind.equals("combined2") ? Math.hypot(add, proportional) : add + proportional;
    }

    private Outcome.Density continuous(Row row, double f, double spread) {
        double y = scaled(row.get("DV"));
        double side = row.get("CENS");
        if (side == 0) return new Outcome.Normal(y, scaled(f), spread * spread, kind.equals("lognormal") ? 2 * y : 0);
        double near = side * (y - scaled(f)) / spread;
        double far =
                row.has("LIMIT") ? side * (scaled(row.get("LIMIT")) - scaled(f)) / spread : Double.NEGATIVE_INFINITY;
        double probability = far > 0 ? Parser.phi(-far) - Parser.phi(-near) : Parser.phi(near) - Parser.phi(far);
        return new Outcome.Other(-2 * Math.log(probability));
    }

    private double scaled(double value) {
        return kind.equals("lognormal") ? Math.log(Math.max(0, value)) : value;
    }

    private int level(double y) {
        List<Double> levels = table.getArrayOrEmpty("levels").toList().stream()
                .map(level -> ModelFile.start(level, 0))
                .toList();
        return levels.isEmpty() ? (int) y : levels.indexOf(y);
    }

    private double atMost(int level, double shift, double[] values) {
        if (level < 0) return 0;
        return level == thresholds.size()
                ? 1
                : Parser.expit(thresholds.get(level).of(values) - shift);
    }
}
