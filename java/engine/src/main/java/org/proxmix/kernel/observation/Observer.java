package org.proxmix.kernel.observation;

import java.util.function.IntToDoubleFunction;
import org.proxmix.kernel.Operands;
import org.proxmix.kernel.kinetics.Scope;
import org.proxmix.model.Endpoint;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.study.Study;
import org.proxmix.timeline.Fields;

/** The part of a program that adds up one endpoint's log-likelihood, row by row. */
abstract class Observer {
    final Code code;
    final Operands operands;
    final int endpoint;
    final Endpoint observation;
    /** The row's mask, and its DV on the scale of {@link Fields#VALUE}. */
    final Expr observed;

    final Expr value;

    Observer(Code code, Operands operands, int endpoint) {
        this.code = code;
        this.operands = operands;
        this.endpoint = endpoint;
        observation = operands.study().model().endpoints().get(endpoint);
        observed = field(Fields.observed(endpoint));
        value = field(Fields.VALUE);
    }

    final Expr field(String name) {
        return operands.field(code, name);
    }

    /** The sum of a function of the row over each subject's observations of this endpoint. */
    final Expr sumOverRows(String name, IntToDoubleFunction term) {
        return operands.subjectValue(code, name + endpoint, () -> {
            Study study = operands.study();
            double[] sums = new double[study.subjects().size()];
            for (int i = 0; i < sums.length; i++) {
                for (int row : study.subjects().get(i).rows()) {
                    if (study.endpoints().of(row) == endpoint) sums[i] += term.applyAsDouble(row);
                }
            }
            return sums;
        });
    }

    abstract void observe(Scope scope, Information information);

    abstract Expr total();

    /** The standard deviation of the row's observation, on the scale of {@link #centre}; NaN if it has none. */
    Expr deviation(Scope scope) {
        return code.constant(Double.NaN);
    }

    /** The same with its sign, where the model writes it out. */
    Expr writtenDeviation(Scope scope) {
        return deviation(scope);
    }

    /** The mean of the row's observation. */
    Expr centre(Scope scope) {

        return scope.of(observation.variable());
    }
}
