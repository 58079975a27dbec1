package org.proxmix.command;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.equation.Compartments;
import org.proxmix.equation.Equations;
import org.proxmix.input.Words;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Model;
import org.proxmix.model.Node;
import org.proxmix.model.Prior;
import org.proxmix.model.Statement;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;

/** Names the parts of a model file that cannot change a fit. A control stream's variables may serve its tables, so it is left alone. */
final class IdleParts {
    private final Study study;
    private final Model model;

    private IdleParts(Study study) {
        this.study = study;
        model = study.analysis().model();
    }

    static void warn(Study study) {
        if (study.followsNonmem()) return;
        IdleParts parts = new IdleParts(study);
        parts.equations();
        parts.solver();
        parts.priors();
    }

    /** A misspelt name makes such an equation, as in Cl = CL * WT / 70. */
    private void equations() {
        Map<String, List<Statement>> unread = new LinkedHashMap<>();
        Deque<Node> pending = new ArrayDeque<>(model.mixture());
        for (Endpoint endpoint : model.endpoints()) {
            pending.addAll(endpoint.names());
            pending.add(endpoint.value());
        }
        for (Statement statement : model.statements()) {
            if (statement.target() != Statement.Kind.VARIABLE
                    || statement.value().all().stream().anyMatch(Node.Kinetics.class::isInstance))
                pending.add(statement.value());
            else
                unread.computeIfAbsent(statement.name(), name -> new ArrayList<>())
                        .add(statement);
        }
        while (!pending.isEmpty()) {
            for (Node node : pending.pop().all()) {
                List<Statement> read = node instanceof Node.Name name ? unread.remove(name.name()) : null;
                if (read != null) read.forEach(statement -> pending.add(statement.value()));
            }
        }
        if (!unread.isEmpty())
            study.notes()
                    .warn("No observation depends on " + Words.list(unread.keySet()) + ", so "
                            + (unread.size() == 1 ? "it has" : "they have") + " no effect.");
    }

    private void solver() {
        Equations equations = study.model().equations();
        Compartments kinetics = equations.kinetics();
        if (!equations.states().isEmpty()
                || (kinetics != null && kinetics.hasTransit())
                || model.endpoints().stream()
                        .anyMatch(endpoint -> endpoint.response().isHazard())) return;
        Model.Solver solver = model.solver();
        if (solver.numeric() || solver.relative() != Model.Solver.USUAL.relative() || !Double.isNaN(solver.absolute()))
            study.notes()
                    .warn(
                            "The solver and its tolerance under [model] have no effect, since there is no equation d/dt(...).");
    }

    private void priors() {
        Theta start = study.start();
        for (Prior prior : model.priors()) {
            List<String> names = prior.values().stream()
                    .flatMap(value -> value.all().stream())
                    .filter(Node.Fixed.class::isInstance)
                    .map(node -> ((Node.Fixed) node).name())
                    .distinct()
                    .toList();
            if (names.stream().allMatch(name -> start.isFixed(start.indexOf(name))))
                study.notes()
                        .warn("The prior on " + Words.list(names)
                                + " moves no estimate, since all that it is on is fixed.");
        }
    }
}
