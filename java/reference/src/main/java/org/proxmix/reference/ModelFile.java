package org.proxmix.reference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlTable;

/** A TOML model file, as docs/model-files.md and docs/data.md define it. */
final class ModelFile implements Model {
    /** The scale on which a parameter's effects add. */
    private record Scale(DoubleUnaryOperator to, DoubleUnaryOperator from) {
        static Scale of(String distribution) {
            return switch (distribution) {
                case "normal" -> new Scale(x -> x, x -> x);
                case "logit" -> new Scale(Parser::logit, Parser::expit);
                case "probit" -> new Scale(Parser::probit, Parser::phi);
                default -> new Scale(Math::log, Math::exp);
            };
        }
    }

    /** The terms are by the names of their coefficients. */
    private record Parameter(Scale scale, Map<String, Expression> terms) {}

    private static final List<String> ROLES = List.of(
            "DV", "AMT", "EVID", "MDV", "CMT", "ADM", "RATE", "DUR", "II", "ADDL", "SS", "CENS", "LIMIT", "DVID");

    final Names names = new Names();
    final Equations equations;
    final List<Endpoint> endpoints = new ArrayList<>();
    final TomlTable toml;
    private final Map<String, Parameter> parameters = new LinkedHashMap<>();
    private final Map<String, Double> initial = new LinkedHashMap<>();
    private final List<Expression> shares = new ArrayList<>();
    private final List<List<String>> cells = new ArrayList<>();
    private final Map<Double, List<Row>> subjects = new LinkedHashMap<>();

    ModelFile(String text, String data) {
        toml = Toml.parse(text);
        readData(data);
        equations = new Equations(toml.getString("model.equations", () -> ""), names);
        TomlTable listed = toml.getTableOrEmpty("parameters");
        for (String name : listed.keySet()) readParameter(name, listed.getTableOrEmpty(name));
        for (Object block : toml.getArrayOrEmpty("model.correlated").toList()) readBlock(block);
        for (Object share : toml.getArrayOrEmpty("model.mixture").toList())
            shares.add(Parser.parse(share.toString(), names));
        TomlTable observed = toml.getTableOrEmpty("observations");
        for (String name : observed.keySet()) {
            TomlTable table = observed.getTableOrEmpty(name);
            endpoints.add(new Endpoint(name, table, names));
            for (String size : List.of("add", "prop", "logsd"))
                if (table.contains(size)) initial.put(size + "(" + name + ")", start(table.get(size), 1));
        }
    }

    /** A number, or the {@code init} of a table. */
    static double start(@Nullable Object value, double otherwise) {
        if (value instanceof TomlTable table) return start(table.get("init"), otherwise);
        return value instanceof Number number ? number.doubleValue() : otherwise;
    }

    static double value(Map<String, Double> values, String name) {
        return Objects.requireNonNull(values.get(name), name);
    }

    private void readData(String data) {
        data.lines().forEach(line -> cells.add(List.of(line.split(",", -1))));
        List<String> columns =
                cells.get(0).stream().map(name -> name.toUpperCase(Locale.ROOT)).toList();
        for (String line : data.lines().skip(1).toList()) {
            Row row = Row.of(columns, line);
            List<Row> subject = subjects.computeIfAbsent(row.get("ID"), id -> new ArrayList<>());
            for (String column : columns)
                if (!subject.isEmpty() && !row.has(column) && !ROLES.contains(column))
                    row = row.with(column, subject.get(subject.size() - 1).get(column));
            subject.add(row);
        }
    }

    private void readParameter(String name, TomlTable table) {
        String distribution = table.getString("distribution", () -> "lognormal");
        double init = start(table, 0);
        initial.put(name, init);
        if (table.getBoolean("random", () -> true))
            initial.put(
                    "omega(" + name + ")",
                    start(table.get("omega"), distribution.equals("normal") ? Math.abs(init) : 1));
        if (table.contains("iov")) initial.put("iov(" + name + ")", start(table.get("iov"), 1));
        Map<String, Expression> terms = new LinkedHashMap<>();
        for (Object effect : table.getArrayOrEmpty("effects").toList()) {
            TomlTable keys = effect instanceof TomlTable given ? given : Toml.parse("term = '" + effect + "'");
            terms(keys).forEach((label, formula) -> {
                terms.put(name + "~" + label, Parser.parse(formula, names));
                initial.put(name + "~" + label, start(keys, 0));
            });
        }
        parameters.put(name, new Parameter(Scale.of(distribution), terms));
    }

    /** An effect's formulas by their labels: one, or for a categorical column, one for each level but the reference. */
    private Map<String, String> terms(TomlTable effect) {
        String term = effect.getString("term", () -> "");
        int column = cells.get(0).indexOf(term);
        if (column < 0) return Map.of(term, term);
        List<String> levels = cells.stream()
                .skip(1)
                .map(row -> row.get(column))
                .filter(cell -> !cell.equals("."))
                .distinct()
                .sorted()
                .toList();
        if (levels.get(0).matches("[-\\d.]+") && !effect.getBoolean("categorical", () -> false))
            return Map.of(term, term);
        String reference = effect.getString("reference", () -> levels.get(0));
        Map<String, String> terms = new LinkedHashMap<>();
        for (String level : levels)
            if (effect.contains("level") ? level.equals(effect.getString("level")) : !level.equals(reference))
                terms.put(term + "=" + level, term + " == \"" + level + "\"");
        return terms;
    }

    private void readBlock(Object block) {
        TomlArray members = block instanceof TomlTable table ? table.getArrayOrEmpty("parameters") : (TomlArray) block;
        List<Object> starts =
                block instanceof TomlTable table ? table.getArrayOrEmpty("init").toList() : List.of();
        int next = 0;
        for (int i = 1; i < members.size(); i++)
            for (int j = 0; j < i; j++)
                initial.put(
                        "corr(" + members.get(j) + "," + members.get(i) + ")",
                        starts.isEmpty() ? 0 : start(starts.get(next++), 0));
    }

    @Override
    public List<List<Row>> subjects() {
        return List.copyOf(subjects.values());
    }

    @Override
    public Map<String, Double> initial() {
        return initial;
    }

    @Override
    public List<String> effects(List<Row> subject) {
        List<String> effects = new ArrayList<>();
        for (String name : parameters.keySet()) {
            if (initial.containsKey("omega(" + name + ")")) effects.add("eta(" + name + ")");
            if (initial.containsKey("iov(" + name + ")"))
                subject.stream().map(row -> onOccasion(name, row)).distinct().forEach(effects::add);
        }
        return effects;
    }

    private static String onOccasion(String name, Row row) {
        return "eta(" + name + "," + (int) row.get("OCC") + ")";
    }

    @Override
    public double[][] omega(Map<String, Double> values, List<Row> subject) {
        List<String> effects = effects(subject).stream()
                .map(name -> name.substring(4, name.length() - 1))
                .toList();
        double[] sd = effects.stream()
                .mapToDouble(name -> value(
                        values, name.contains(",") ? "iov(" + name.replaceAll(",.*", ")") : "omega(" + name + ")"))
                .toArray();
        double[][] omega = new double[sd.length][sd.length];
        for (int i = 0; i < sd.length; i++)
            for (int j = 0; j < sd.length; j++) {
                double correlation = values.getOrDefault("corr(" + effects.get(i) + "," + effects.get(j) + ")", 0.0)
                        + values.getOrDefault("corr(" + effects.get(j) + "," + effects.get(i) + ")", 0.0);
                omega[i][j] = sd[i] * sd[j] * (i == j ? 1 : correlation);
            }
        return omega;
    }

    /** Puts a row's columns among the values, and then the subject's parameters on that row. */
    void load(double[] values, Row row, Map<String, Double> population, Map<String, Double> eta) {
        for (String column : ROLES) names.set(values, column, 0);
        row.cells().forEach((column, value) -> names.set(values, column, value));
        parameters.forEach((name, parameter) -> {
            double shift = eta.getOrDefault("eta(" + name + ")", 0.0) + eta.getOrDefault(onOccasion(name, row), 0.0);
            for (Map.Entry<String, Expression> term : parameter.terms.entrySet())
                shift += value(population, term.getKey()) * term.getValue().of(values);
            double typical = value(population, name);
            Scale scale = parameter.scale;
            names.set(
                    values,
                    name,
                    shift == 0 ? typical : scale.from.applyAsDouble(scale.to.applyAsDouble(typical) + shift));
        });
    }

    @Override
    public double[] mixture(Map<String, Double> population, List<Row> subject) {
        if (shares.isEmpty()) return new double[] {1};
        double[] values = names.zeros();
        load(values, subject.get(0), population, Map.of());
        return shares.stream().mapToDouble(share -> share.of(values)).toArray();
    }

    @Override
    public List<Outcome> outcomes(Map<String, Double> population, List<Row> subject, double[] eta, int subpopulation) {
        Map<String, Double> named = new LinkedHashMap<>();
        for (String effect : effects(subject)) named.put(effect, eta[named.size()]);
        if (endpoints.stream().noneMatch(endpoint -> endpoint.kind.equals("lifetime")))
            return new ModelFileSubject(this, population, named, subpopulation).walk(subject);
        return subject.stream()
                .flatMap(row ->
                        new ModelFileSubject(this, population, named, subpopulation).walk(Arrays.asList(row)).stream())
                .toList();
    }

    @Override
    public double prior(Map<String, Double> population) {
        double sum = 0;
        TomlTable priors = toml.getTableOrEmpty("priors");
        for (String name : priors.keySet()) {
            TomlTable prior = priors.getTableOrEmpty(List.of(name));
            double value = value(population, name);
            if (prior.contains("mode")) {
                double ratio = start(prior.get("mode"), 0) / value;
                sum += start(prior.get("degrees"), 0) * (Math.log(value * value) + ratio * ratio);
            } else {
                Parameter parameter = parameters.get(name);
                DoubleUnaryOperator to = parameter == null ? x -> x : parameter.scale.to;
                double distance = to.applyAsDouble(value) - to.applyAsDouble(start(prior.get("mean"), 0));
                sum += Math.pow(distance / start(prior.get("sd"), 0), 2);
            }
        }
        return sum;
    }
}
