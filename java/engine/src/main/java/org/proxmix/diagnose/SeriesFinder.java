package org.proxmix.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Pattern;
import org.proxmix.covariate.Covariate;
import org.proxmix.data.event.Role;
import org.proxmix.data.table.Column;
import org.proxmix.infer.RowEquations;
import org.proxmix.input.Words;
import org.proxmix.kernel.observation.Simulation;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Node;
import org.proxmix.model.ResidualCorrelation;
import org.proxmix.model.Response;
import org.proxmix.model.Transform;
import org.proxmix.nonmem.record.Events;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/**
 * Sorts one endpoint's observations into {@link Series}. Rows with the same values in the {@link Switches#markers} are of one kind,
 * and kinds with the same prediction are one series. A row whose likelihood F_FLAG marks joins a series if it is a
 * {@link CensoredValue}.
 */
final class SeriesFinder {
    private static final Pattern UNDER_LIMIT = Pattern.compile("(?i).*(BLQ|BQL|BLOQ|BLOD).*");

    /** Beyond so many kinds of row, the markers are taken for covariates. */
    private static final int MOST_KINDS = 200;

    private final Study study;
    private final Observations observations;
    private final int number;
    private final Endpoint endpoint;
    private final Measurements found;

    /** For each kind of measured row: the values of the columns that make a row one, an observation of it, and its series. */
    private final List<Map<String, Double>> kinds = new ArrayList<>();

    private final List<Integer> examples = new ArrayList<>();
    private final List<Integer> seriesOfKind = new ArrayList<>();

    SeriesFinder(Study study, int number, Measurements found) {
        this.study = study;
        this.number = number;
        this.found = found;
        observations = study.observations();
        endpoint = study.model().endpoints().get(number);
    }

    void run() {
        int[] own = observations.of(number);
        if (own.length == 0) return;
        if (endpoint.response() == Response.LOGLIK) {
            omitLikelihoods(own.length);
        } else if (!endpoint.response().isContinuous()) {
            assign(own, add(endpoint.variable().name(), Series.Scale.NATURAL, Map.of(), ""));
        } else {
            Switches switches = new Switches(study, endpoint);
            Node flag = endpoint.flag();
            int[] measured = Arrays.stream(own)
                    .filter(k -> flag == null || new RowEquations(study, k, Map.of()).number(flag) == 0)
                    .toArray();
            addMeasured(switches, measured);
            if (measured.length < own.length)
                addLikelihoods(
                        switches,
                        Arrays.stream(own)
                                .filter(k -> found.seriesOfRow[observations.row(k)] == Measurements.NONE)
                                .toArray());
        }
    }

    private int add(String name, Series.Scale scale, Map<String, Double> columns, String obstacle) {
        found.series.add(new Series(number, endpoint.response(), name, scale, columns));
        found.obstacles.add(obstacle);
        return found.series.size() - 1;
    }

    private void assign(int[] members, int series) {
        for (int k : members) found.seriesOfRow[observations.row(k)] = series;
    }

    private void omitLikelihoods(int count) {
        found.omissions.add("The checks leave out " + Words.count(count, "observation")
                + " whose likelihood is written out, since that does not say how to draw DV.");
    }

    private void addMeasured(Switches switches, int[] measured) {
        if (measured.length == 0) return;
        List<Covariate> markers = switches.markers(measured);
        List<int[]> members = byValues(markers, measured);
        if (members.size() > MOST_KINDS) {
            markers = List.of();
            members = List.of(measured);
        }
        List<Covariate> deciding = new ArrayList<>(markers);
        if (endpoint.flag() != null) deciding.addAll(switches.columns(endpoint.flag()));
        // The first kind of each series, and the observations of all its kinds.
        Map<Integer, int[]> joined = new LinkedHashMap<>();
        for (int[] own : members) {
            int kind = kinds.size();
            // A late row is the least likely to be a special case, such as a baseline.
            examples.add(own[own.length - 1]);
            kinds.add(values(deciding, own[own.length - 1]));
            int first = joined.keySet().stream()
                    .filter(other -> predictAlike(kind, other))
                    .findFirst()
                    .orElse(kind);
            joined.merge(first, own, SeriesFinder::both);
            seriesOfKind.add(found.series.size() + List.copyOf(joined.keySet()).indexOf(first));
        }
        List<String> names = names(markers, List.copyOf(joined.values()));
        int next = 0;
        for (Map.Entry<Integer, int[]> series : joined.entrySet())
            assign(
                    series.getValue(),
                    addSeries(
                            names.get(next++),
                            series.getKey(),
                            outcomeRead(switches, series.getKey(), series.getValue())));
    }

    private static int[] both(int[] first, int[] second) {
        int[] both = Arrays.copyOf(first, first.length + second.length);
        System.arraycopy(second, 0, both, first.length, second.length);
        return both;
    }

    /** The last argument is the column of outcomes that the series' equations read; empty if they read none. */
    private int addSeries(String name, int kind, String outcome) {
        boolean logarithmic = endpoint.response() == Response.NORMAL
                && new RowEquations(study, examples.get(kind), Map.of()).isLogarithm(endpoint.variable());
        ResidualCorrelation groups = endpoint.correlation();
        String reason = !outcome.isEmpty()
                ? "its prediction or its error reads the observed " + Words.printable(outcome)
                : groups != null && !groups.correlations().isEmpty()
                        ? "the correlations of CORRL2 are not simulated"
                        : "";
        return add(
                name,
                logarithmic ? Series.Scale.LOGARITHMIC : Series.Scale.NATURAL,
                kinds.get(kind),
                reason.isEmpty() ? "" : name + " has no predictive check and no NPDE, since " + reason + ".");
    }

    /** DV, or a column that marks imputed values under a limit, if a stream's measured rows depend on it; otherwise empty. */
    private String outcomeRead(Switches switches, int kind, int[] members) {
        if (!study.followsNonmem()) return "";
        RowEquations row = new RowEquations(study, examples.get(kind), Map.of());
        if (row.columnsRead(endpoint.variable())
                .contains(study.records().roles().get(Role.DV).name())) return "DV";
        for (Covariate column : switches.columns(endpoint.variable())) {
            if (UNDER_LIMIT.matcher(column.name()).matches()
                    && Arrays.stream(members).anyMatch(k -> RowEquations.value(study, column, k) == 0)
                    && Arrays.stream(members).anyMatch(k -> RowEquations.value(study, column, k) == 1))
                return column.name();
        }
        return "";
    }

    private Map<String, Double> values(List<Covariate> columns, int observation) {
        Map<String, Double> values = new HashMap<>();
        for (Covariate column : columns) values.put(column.name(), RowEquations.value(study, column, observation));
        return values;
    }

    /** The observations, in groups with the same values of some columns, in the order of those values. */
    private List<int[]> byValues(List<Covariate> columns, int[] members) {
        if (columns.isEmpty()) return List.of(members);
        Map<double[], List<Integer>> groups = new TreeMap<>(Arrays::compare);
        for (int k : members)
            groups.computeIfAbsent(
                            columns.stream()
                                    .mapToDouble(column -> RowEquations.value(study, column, k) + 0.0)
                                    .toArray(),
                            unused -> new ArrayList<>())
                    .add(k);
        return groups.values().stream()
                .map(group -> group.stream().mapToInt(k -> k).toArray())
                .toList();
    }

    /** Whether two kinds of row would have the same prediction on a row of each. */
    private boolean predictAlike(int kind, int other) {
        RowEquations.Formulas formulas = new RowEquations.Formulas();
        for (int k : new int[] {examples.get(kind), examples.get(other)}) {
            if (!new RowEquations(study, k, kinds.get(kind))
                    .formula(endpoint.variable(), formulas)
                    .equals(new RowEquations(study, k, kinds.get(other)).formula(endpoint.variable(), formulas)))
                return false;
        }
        return true;
    }

    /** Such as "Y, DVID = 2": by one column whose values no two series share, or else by all the markers. */
    private List<String> names(List<Covariate> markers, List<int[]> members) {
        String variable = endpoint.variable().name();
        if (members.size() == 1) return List.of(variable);
        Map<String, IntToDoubleFunction> columns = new LinkedHashMap<>();
        for (Covariate marker : markers) {
            // A column that the stream's reader worked out stands for CMT.
            Column compartment = marker.name().startsWith(Events.DERIVED)
                    ? study.records().table().find("CMT")
                    : null;
            if (compartment == null) columns.put(marker.name(), k -> RowEquations.value(study, marker, k));
            else columns.putIfAbsent(compartment.name(), k -> compartment.numberOrNaN(observations.row(k)));
        }
        List<String> separating = columns.keySet().stream()
                .filter(name -> separates(Objects.requireNonNull(columns.get(name)), members))
                .limit(1)
                .toList();
        if (!separating.isEmpty()) columns.keySet().retainAll(separating);
        List<String> names = new ArrayList<>();
        for (int[] own : members) {
            String name = variable + ", " + label(columns, own);
            names.add(names.contains(name) ? name + " (" + (names.size() + 1) + ")" : name);
        }
        return names;
    }

    /** The values of some columns on some observations. Those with one value are enough, if there are any. */
    private static String label(Map<String, IntToDoubleFunction> columns, int[] members) {
        List<String> single = new ArrayList<>();
        List<String> several = new ArrayList<>();
        columns.forEach((name, column) -> {
            List<String> values = Arrays.stream(members)
                    .mapToDouble(column)
                    .distinct()
                    .sorted()
                    .mapToObj(Words::number)
                    .toList();
            (values.size() == 1 ? single : several).add(name + " = " + String.join(" or ", values));
        });
        return String.join(", ", single.isEmpty() ? several : single);
    }

    private static boolean separates(IntToDoubleFunction column, List<int[]> members) {
        double[] values = members.stream()
                .flatMapToDouble(own -> Arrays.stream(own).mapToDouble(column).distinct())
                .toArray();
        return Arrays.stream(values).distinct().count() == values.length;
    }

    private void addLikelihoods(Switches switches, int[] flagged) {
        // Rows on which the switches stand alike have the same equations.
        Map<String, Optional<CensoredValue>> forms = new HashMap<>();
        Map<Integer, Double> floors = new HashMap<>();
        int others = 0;
        for (int k : flagged) {
            RowEquations row = new RowEquations(study, k, Map.of());
            StringBuilder form = new StringBuilder();
            for (Node each : switches.all) {
                double value = row.number(each);
                form.append(value == 0 ? '0' : value == 1 ? '1' : 'x');
            }
            CensoredValue censored = forms.computeIfAbsent(form.toString(), unused -> read(switches, k))
                    .orElse(null);
            if (censored == null) {
                others++;
                continue;
            }
            CensoredValue.Score score = censored.score();
            int at = observations.row(k);
            found.seriesOfRow[at] = seriesOfKind.get(censored.kind());
            found.sides[at] = (byte) censored.side();
            found.values[at] = score.scale().toNatural(row.number(score.limit()));
            found.densityOfRow[at] =
                    density(new Simulation.Density(score.mean(), score.deviation(), score.scale(), censored.floor()));
            if (Double.isFinite(censored.floor()) && score.scale() == Transform.NORMAL)
                floors.put(found.seriesOfRow[at], censored.floor());
        }
        floors.forEach((series, floor) -> {
            int truncated = density(new Simulation.Density(null, null, Transform.NORMAL, floor));
            for (int k : found.of(observations, series)) {
                if (found.sides[observations.row(k)] == 0) found.densityOfRow[observations.row(k)] = truncated;
            }
        });
        if (others > 0) omitLikelihoods(others);
    }

    private int density(Simulation.Density density) {
        if (!found.densities.contains(density)) found.densities.add(density);
        return 1 + found.densities.indexOf(density);
    }

    /** A row that seems censored in a way that is not understood leaves a gap in its series, which then cannot be checked. */
    private Optional<CensoredValue> read(Switches switches, int observation) {
        CensoredValue censored = CensoredValue.read(study, endpoint, observation, kinds);
        if (censored != null) return Optional.of(censored);
        List<Integer> resembled = new ArrayList<>();
        for (int kind = 0; kind < kinds.size(); kind++) {
            if (CensoredValue.resembles(study, endpoint, observation, kinds.get(kind)))
                resembled.add(seriesOfKind.get(kind));
        }
        for (int series : resembled.isEmpty() && isFlaggedForItsValue(switches, observation) ? seriesOfKind : resembled)
            found.obstacles.set(
                    series,
                    found.series.get(series).name()
                            + " has no predictive check and no NPDE, since rows such as line "
                            + study.records().table().line(observations.row(observation))
                            + " of the data seem censored, but their likelihood is not of the form PHI((LOQ - IPRED) / W).");
        return Optional.empty();
    }

    /** Whether the row would be a measured one with another DV, or without its mark of a value under the limit. */
    private boolean isFlaggedForItsValue(Switches switches, int observation) {
        Node flag = Objects.requireNonNull(endpoint.flag());
        if (Double.isNaN(new RowEquations(study, observation, Map.of()).number(flag))) return true;
        for (Covariate column : switches.columns(flag)) {
            double[] others = switches.has(Role.DV, column)
                    ? new double[] {-Double.MAX_VALUE, Double.MAX_VALUE}
                    : UNDER_LIMIT.matcher(column.name()).matches() ? new double[] {0} : new double[0];
            for (double other : others) {
                if (new RowEquations(study, observation, Map.of(column.name(), other)).number(flag) == 0) return true;
            }
        }
        return false;
    }
}
