package org.proxmix.kernel;

import java.util.function.Supplier;
import org.proxmix.covariate.Covariate;
import org.proxmix.parameter.VarianceStructure;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.study.Study;
import org.proxmix.timeline.DoseRecords;
import org.proxmix.timeline.Fields;

/**
 * What the parts of a program can read of a resident study. Writing a program needs only this; running one, and reading what
 * it wrote, takes a {@link Workspace}.
 */
public interface Operands {
    Study study();

    DoseRecords doses();

    default VarianceStructure structure() {
        return study().structure();
    }

    int chains();

    /** Numbers for columns that nothing else uses. */
    int[] newColumns(int count);

    /** One of the {@link Fields} of the present step. */
    Expr field(Code code, String name);

    /** A value of each subject, which is uploaded the first time that its name is used. */
    Expr subjectValue(Code code, String name, Supplier<double[]> values);

    boolean isNeverNegative(Covariate covariate);

    /** Columns summed over each subject's chains. */
    default Expr[] pool(Code code, int[] columns) {
        return Exprs.of(columns.length, i -> code.pool(columns[i], chains()));
    }

    /** The variance components, which are a launch's first arguments. */
    default Expr[] variances(Code code) {
        return Exprs.of(structure().varianceCount(), code::argument);
    }

    /** The next argument: what multiplies the relative tolerance of the ODE solver. */
    default Expr looseness(Code code) {
        return code.argument(structure().varianceCount());
    }

    /** The remaining arguments, which are the program's own. */
    default Expr control(Code code, int index) {
        return code.argument(structure().varianceCount() + 1 + index);
    }

    /** The linear predictor of each parameter. */
    default Expr[] predictors(Code code) {
        return Exprs.of(structure().parameterCount(), code::predictor);
    }

    /** The subject's rank, which keys its random numbers. */
    default Expr subject(Code code) {
        return chains() == 1
                ? code.slot()
                : code.slot().plus(0.5).over(chains()).floor();
    }

    default Expr chain(Code code) {
        return chains() == 1
                ? code.constant(0)
                : code.slot().minus(subject(code).times(chains()));
    }
}
