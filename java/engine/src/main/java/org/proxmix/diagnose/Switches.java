package org.proxmix.diagnose;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.proxmix.covariate.Covariate;
import org.proxmix.data.event.Role;
import org.proxmix.data.table.Column;
import org.proxmix.equation.Equations;
import org.proxmix.equation.Uses;
import org.proxmix.infer.RowEquations;
import org.proxmix.model.Builtin;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Node;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/** The conditions and factors in an endpoint's equations that the data alone decide, and so the columns that may say what a row observes. */
final class Switches {
    private static final Pattern USUAL_NAMES =
            Pattern.compile("(?i)(DVID|CMT|FLA?G|Y?TYPE?|DVTYPE?|OBSTYPE?|ITEM|ANALYTE|ENDPOINT)(=.*)?");

    /** A column with more values does not tell quantities apart. */
    private static final int MOST_KINDS = 100;

    /** Each as an expression of the data alone. */
    final List<Node> all = new ArrayList<>();

    private final Study study;
    private final Equations equations;
    private final Endpoint endpoint;

    /** For each of {@link #all}, the operation that it switches. */
    private final List<Node.Call> switched = new ArrayList<>();

    Switches(Study study, Endpoint endpoint) {
        this.study = study;
        this.endpoint = endpoint;
        equations = study.model().equations();
        for (Node.Call call : equations.operations(List.copyOf(endpoint.names()))) {
            if (call.function() == Builtin.IF) add(call.arguments().get(0), call);
            if (call.function() == Builtin.MULTIPLY) call.arguments().forEach(factor -> add(factor, call));
        }
    }

    private void add(Node node, Node.Call operation) {
        Uses uses = equations.uses(node);
        if (!uses.kinetics()
                && uses.carried().isEmpty()
                && uses.names().values().stream()
                        .allMatch(name -> study.isTime(name.name()) || RowEquations.column(study, name) != null)) {
            if (uses.names().isEmpty() && uses.levels().isEmpty()) return;
            all.add(node);
            switched.add(operation);
            return;
        }
        // Of a condition that also reads the model, the data may decide a part.
        if (operation.function() != Builtin.IF) return;
        if (node instanceof Node.Name name && equations.assignments().containsKey(name.name())) {
            add(equations.assignments().get(name.name()), operation);
        } else if (node instanceof Node.Call call
                && List.of(Builtin.AND, Builtin.OR, Builtin.NOT).contains(call.function())) {
            for (Node part : call.arguments()) add(part, operation);
        }
    }

    /** The data columns that an expression may read, but for the time. */
    List<Covariate> columns(Node node) {
        Uses uses = equations.uses(node);
        List<Covariate> columns = new ArrayList<>();
        Stream.concat(uses.names().values().stream(), uses.levels().stream()).forEach(leaf -> {
            Covariate column = RowEquations.column(study, leaf);
            if (column != null && !has(Role.TIME, column)) columns.add(column);
        });
        return columns;
    }

    boolean has(Role role, Covariate column) {
        Column own = study.records().roles().find(role);
        return own != null && own.name().equals(column.name());
    }

    /**
     * The columns whose values may tell quantities apart. Such a column is read by a switch, and has a usual name, or differs between
     * simultaneous observations. In a control stream, it may instead choose among predictions, errors or compartments, or set F_FLAG.
     *
     * @param measured the observations that have a value with a normal error, in order
     */
    List<Covariate> markers(int[] measured) {
        Map<String, Covariate> markers = new LinkedHashMap<>();
        Map<String, Boolean> discrete = new LinkedHashMap<>();
        for (int s = 0; s < all.size(); s++) {
            for (Covariate column : columns(all.get(s))) {
                if (!discrete.containsKey(column.name())) {
                    discrete.put(column.name(), isDiscrete(column, measured));
                    if (discrete.get(column.name())
                            && (USUAL_NAMES.matcher(column.name()).matches() || differsAtOnce(column, measured)))
                        markers.put(column.name(), column);
                }
                if (discrete.get(column.name())
                        && !markers.containsKey(column.name())
                        && study.followsNonmem()
                        && choosesObservation(switched.get(s), column)) markers.put(column.name(), column);
            }
        }
        return List.copyOf(markers.values());
    }

    private boolean isDiscrete(Covariate column, int[] measured) {
        // With $PRED, AMT is a dose although it has no role.
        if (has(Role.DV, column) || has(Role.AMT, column) || column.name().equals("AMT")) return false;
        double[] values = Arrays.stream(measured)
                .mapToDouble(k -> RowEquations.value(study, column, k))
                .toArray();
        for (double value : values) {
            if (value != Math.rint(value)) return false;
        }
        long kinds = Arrays.stream(values).distinct().limit(MOST_KINDS + 1).count();
        return kinds > 1 && kinds <= MOST_KINDS;
    }

    private boolean differsAtOnce(Covariate column, int[] measured) {
        Observations observations = study.observations();
        for (int m = 1; m < measured.length; m++) {
            int k = measured[m];
            int before = measured[m - 1];
            if (observations.subject(k) == observations.subject(before)
                    && observations.row(k) == observations.row(before) + 1
                    && observations.time(k) == observations.time(before)
                    && RowEquations.value(study, column, k) != RowEquations.value(study, column, before)) return true;
        }
        return false;
    }

    private boolean choosesObservation(Node.Call operation, Covariate column) {
        Node flag = endpoint.flag();
        if (flag != null && columns(flag).stream().anyMatch(read -> read.name().equals(column.name()))) return true;
        // A factor such as a weight or a dose scales the prediction, and only one of 0 or 1 chooses.
        if (operation.function() == Builtin.MULTIPLY && !hasResiduals(operation)) return false;
        return hasResiduals(operation)
                || isPrediction(endpoint.variable(), operation)
                || operation.arguments().subList(1, 3).stream().anyMatch(equations::usesContents);
    }

    /** Whether a choice gives the whole prediction of an observation, and not only a part of it such as a parameter. */
    private boolean isPrediction(Node observed, Node.Call choice) {
        Set<Node> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Node> open = new ArrayDeque<>(List.of(observed));
        while (!open.isEmpty()) {
            Node node = open.remove();
            if (!seen.add(node)) continue;
            if (node instanceof Node.Name name && equations.assignments().containsKey(name.name()))
                open.add(equations.assignments().get(name.name()));
            if (!(node instanceof Node.Call call)) continue;
            if (call.function() == Builtin.IF) open.addAll(call.arguments().subList(1, 3));
            else if (call.function() == Builtin.LOG || hasResiduals(call)) open.addAll(call.arguments());
        }
        return seen.contains(choice);
    }

    private boolean hasResiduals(Node.Call operation) {
        return equations.operations(List.of(operation)).stream()
                .anyMatch(call -> call.arguments().stream().anyMatch(Node.Residual.class::isInstance));
    }
}
