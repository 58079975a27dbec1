package org.proxmix.study;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.proxmix.covariate.Covariate;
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
        Set<String> guarded = guarded();
        Roles roles = study.records().roles();
        for (Covariate covariate : study.equationCovariates()) {
            Column column = study.records().table().find(covariate.name());
            if (column != null
                    && !column.isDerived
                    && !roles.all().containsValue(column)
                    && !guarded.contains(column.name())) study.covariates().warnOfCodes(column);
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
