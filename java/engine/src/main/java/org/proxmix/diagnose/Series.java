package org.proxmix.diagnose;

import java.util.Map;
import org.proxmix.covariate.Covariate;
import org.proxmix.infer.LeafEvaluator;
import org.proxmix.infer.RowEquations;
import org.proxmix.kernel.kinetics.Scope;
import org.proxmix.model.Node;
import org.proxmix.model.Response;
import org.proxmix.program.Expr;
import org.proxmix.study.Study;

/**
 * One observed quantity, which gets checks and plots of its own. It is an endpoint, or a part of one where the model's code tells
 * several apart, as a control stream's Y does.
 *
 * @param columns by name, the values of the data columns under which the endpoint's variable predicts this quantity; empty if it
 *     always does
 */
public record Series(int endpoint, Response response, String name, Scale scale, Map<String, Double> columns) {
    /** What the values of DV are. */
    public enum Scale {
        NATURAL,
        /** Logarithms, as where both sides are log-transformed. */
        LOGARITHMIC
    }

    /** The prediction at any moment, whatever the row there observes. */
    Expr prediction(Study study, Scope scope) {
        Node variable = study.model().endpoints().get(endpoint).variable();
        if (columns.isEmpty()) return scope.of(variable);
        return new LeafEvaluator(
                        scope.of(new Node.Literal(0)).graph(), study.model().equations(), leaf -> {
                            Covariate column = RowEquations.column(study, leaf);
                            Double given = column == null ? null : columns.get(column.name());
                            return scope.of(
                                    given != null
                                            ? new Node.Literal(given)
                                            : leaf instanceof Node.Residual ? new Node.Literal(0) : leaf);
                        })
                .of(variable);
    }
}
