package org.proxmix.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.proxmix.covariate.MissingCodes;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Roles;
import org.proxmix.data.table.Column;
import org.proxmix.equation.Equations;
import org.proxmix.model.Builtin;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;

/** Warns of codes for missing values in a control stream's data. NONMEM takes them as numbers, unless the code looks out for them. */
final class StreamAudit {
    private static final Set<Builtin> TESTS = EnumSet.of(
            Builtin.LESS,
            Builtin.AT_MOST,
            Builtin.GREATER,
            Builtin.AT_LEAST,
            Builtin.EQUAL,
            Builtin.UNEQUAL,
            Builtin.MIN,
            Builtin.MAX);

    private final Study study;
    private final Equations equations;

    StreamAudit(Study study) {
        this.study = study;
        equations = study.model().equations();
    }

    void run() {
        if (study.purpose() == Study.Purpose.TABULATE) return;
        study.records().table().columns().forEach(study.covariates()::compareWithCodebook);
        Set<String> guarded = guarded();
        Roles roles = study.records().roles();
        List<Column> read = study.records().table().columns().stream()
                .filter(study.covariates()::isMentioned)
                .filter(column -> !column.isDerived && !roles.all().containsValue(column))
                .toList();
        for (Column column : read) {
            if (guarded.contains(column.name())) continue;
            MissingCodes.find(column, rows().mapToDouble(column::numberOrNaN).toArray())
                    .forEach((code, warning) -> {
                        if (!isReadOnce(column, code) && read.stream().noneMatch(flag -> marks(flag, column, code)))
                            study.notes().warn(warning);
                    });
        }
        Endpoint endpoint = study.model().endpoints().get(0);
        if (!study.purpose().isObserved()
                || !endpoint.response().isContinuous()
                || endpoint.flag() != null
                || guarded.contains("DV")) return;
        Observations observations = study.observations();
        MissingCodes.check(
                roles.get(Role.DV),
                IntStream.range(0, observations.count())
                        .mapToDouble(observations::value)
                        .toArray(),
                study.notes());
    }

    private IntStream rows() {
        return study.subjects().stream().flatMapToInt(subject -> Arrays.stream(subject.rows()));
    }

    /** Code that keeps values from earlier records may read an item on a subject's first record alone, and leave the others empty. */
    private boolean isReadOnce(Column column, double code) {
        return !equations.uses().carried().isEmpty()
                && study.subjects().stream().noneMatch(subject -> column.numberOrNaN(subject.rows()[0]) == code);
    }

    /** Whether another item is 0, or 1, on just the rows that have a code, so that it can switch the column off there. */
    private boolean marks(Column flag, Column column, double code) {
        double mark = flag.numberOrNaN(rows().filter(row -> column.numberOrNaN(row) == code)
                .findFirst()
                .orElseThrow());
        return !flag.equals(column)
                && (mark == 0 || mark == 1)
                && rows().allMatch(row -> (column.numberOrNaN(row) == code) == (flag.numberOrNaN(row) == mark))
                && rows().allMatch(row -> flag.numberOrNaN(row) == 0 || flag.numberOrNaN(row) == 1);
    }

    /** The names that the code compares with something, as they are or under another name. */
    private Set<String> guarded() {
        List<Node> roots = new ArrayList<>(equations.assignments().values());
        for (Statement statement : study.analysis().model().statements()) roots.add(statement.value());
        Set<String> names = new HashSet<>();
        for (Node.Call call : equations.operations(roots)) {
            if (!TESTS.contains(call.function())) continue;
            for (Node side : call.arguments()) {
                Node meant = side;
                while (meant instanceof Node.Name name) {
                    names.add(name.name());
                    meant = equations.assignments().get(name.name());
                }
            }
        }
        return names;
    }
}
