package org.proxmix.kernel;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.proxmix.math.Matrices;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/**
 * Some of a slot's linear predictors and variance components, made independent variables so that a program can differentiate with
 * respect to them.
 */
public final class Directions {
    public final Expr[] predictors;
    public final Expr[] variances;
    /** The chosen predictors, then the chosen components. */
    public final Variable[] variables;

    private final int[] chosenPredictors;
    private final int[] chosenVariances;

    public Directions(Code code, Operands operands, IntPredicate predictor, IntPredicate component) {
        predictors = operands.predictors(code);
        variances = operands.variances(code);
        chosenPredictors = Matrices.indices(predictors.length, predictor);
        chosenVariances = Matrices.indices(
                variances.length, g -> !operands.structure().component(g).fixed() && component.test(g));
        variables = new Variable[chosenPredictors.length + chosenVariances.length];
        for (int i = 0; i < variables.length; i++) {
            Expr[] owner = isPredictor(i) ? predictors : variances;
            int index = index(i);
            variables[i] = code.independent(owner[index]);
            owner[index] = variables[i];
        }
    }

    public boolean isPredictor(int direction) {
        return direction < chosenPredictors.length;
    }

    /** The parameter or the component that a direction is. */
    public int index(int direction) {
        return isPredictor(direction)
                ? chosenPredictors[direction]
                : chosenVariances[direction - chosenPredictors.length];
    }

    /** The direction through which an entry of theta acts, or -1. */
    public int of(Theta theta, int index) {
        if (theta.parameter(index) >= 0)
            return Math.max(-1, Arrays.binarySearch(chosenPredictors, theta.parameter(index)));
        int place = Arrays.binarySearch(chosenVariances, index);
        return place < 0 ? -1 : chosenPredictors.length + place;
    }

    public Expr[] gradient(Expr value) {
        return Exprs.of(variables.length, i -> value.partial(variables[i]));
    }
}
