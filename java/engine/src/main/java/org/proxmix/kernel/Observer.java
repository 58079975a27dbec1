package org.proxmix.kernel;

import java.util.function.IntToDoubleFunction;
import org.proxmix.language.ModelFile;
import org.proxmix.model.Fields;
import org.proxmix.model.Study;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;

/** The part of a program that adds up one endpoint's log-likelihood, row by row. */
abstract class Observer {
    final Code code;
    final Workspace workspace;
    final int endpoint;
    final ModelFile.Observation observation;
    /** The row's mask, and its DV on the scale of {@link Fields#VALUE}. */
    final Expr observed;

    final Expr value;

    Observer(Code code, Workspace workspace, int endpoint) {
        this.code = code;
        this.workspace = workspace;
        this.endpoint = endpoint;
        observation = workspace.study().model().observations().get(endpoint);
        observed = field(Fields.observed(endpoint));
        value = field(Fields.VALUE);
    }

    final Expr field(String name) {
        return workspace.field(code, name);
    }

    /** The sum of a function of the row over each subject's observations of this endpoint. */
    final Expr sumOverRows(String name, IntToDoubleFunction term) {
        return workspace.subjectValue(code, name + endpoint, () -> {
            Study study = workspace.study();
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
    Expr deviation(Expr prediction) {
        return code.constant(Double.NaN);
    }

    Expr centre(Expr prediction) {
        return prediction;
    }
}
