package org.proxmix.equation;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.proxmix.model.Node;

/** What an expression depends on, once its assignments are expanded. */
public final class Uses {
    /** Names that are not assignments, each with its first mention. */
    final Map<String, Node.Name> names = new LinkedHashMap<>();

    final List<Node.Level> levels = new ArrayList<>();
    final List<Node.LatestDose> latestDoses = new ArrayList<>();

    final Set<String> carried = new LinkedHashSet<>();
    final Set<Node.Stop> stops = new LinkedHashSet<>();
    final Set<String> residuals = new LinkedHashSet<>();

    boolean kinetics;
    boolean subpopulation;
    /** The longest chain of assignments in it, and of operations through them. */
    int assignments;

    int operations;

    void include(Uses part) {
        part.names.forEach(names::putIfAbsent);
        for (Node.Level level : part.levels) {
            if (levels.stream()
                    .noneMatch(known -> known.column().equals(level.column())
                            && known.text().equals(level.text()))) levels.add(level);
        }
        for (Node.LatestDose call : part.latestDoses) {
            if (latestDoses.stream()
                    .noneMatch(
                            known -> known.compartment().equals(call.compartment()) && known.isTime() == call.isTime()))
                latestDoses.add(call);
        }
        carried.addAll(part.carried);
        stops.addAll(part.stops);
        residuals.addAll(part.residuals);
        kinetics |= part.kinetics;
        subpopulation |= part.subpopulation;
        assignments = Math.max(assignments, part.assignments);
        operations = Math.max(operations, part.operations);
    }

    public Map<String, Node.Name> names() {
        return Collections.unmodifiableMap(names);
    }

    public List<Node.Level> levels() {
        return Collections.unmodifiableList(levels);
    }

    /** The variables whose values it takes from the previous record. */
    public Set<String> carried() {
        return Collections.unmodifiableSet(carried);
    }

    /** What it reads of the stops between records. */
    public Set<Node.Stop> stops() {
        return Collections.unmodifiableSet(stops);
    }

    Set<String> residuals() {
        return residuals;
    }

    public List<Node.LatestDose> latestDoses() {
        return Collections.unmodifiableList(latestDoses);
    }

    /** Whether it runs with the time: through {@code tad(...)}, or a name that means the time. */
    public boolean time(Predicate<String> isTime) {
        return latestDoses.stream().anyMatch(Node.LatestDose::isTime)
                || names.keySet().stream().anyMatch(isTime);
    }

    /** Whether it uses the value of {@code pk(...)}. The arguments of that call do not count as its own uses. */
    public boolean kinetics() {
        return kinetics;
    }

    public boolean subpopulation() {
        return subpopulation;
    }
}
