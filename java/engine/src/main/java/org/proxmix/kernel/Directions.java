package org.proxmix.kernel;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.proxmix.math.Matrices;
import org.proxmix.model.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/**
 * Some of a slot's linear predictors and globals, made independent variables so that a program can differentiate with
 * respect to them.
 */
final class Directions {
    final Expr[] predictors;
    final Expr[] globals;
    /** The chosen predictors, then the chosen globals. */
    final Variable[] variables;

    private final int[] chosenPredictors;
    private final int[] chosenGlobals;

    Directions(Code code, Workspace workspace, IntPredicate predictor, IntPredicate global) {
        predictors = workspace.predictors(code);
        globals = workspace.globals(code);
        chosenPredictors = Matrices.indices(predictors.length, predictor);
        chosenGlobals = Matrices.indices(
                globals.length, g -> !workspace.structure().global(g).fixed() && global.test(g));
        variables = new Variable[chosenPredictors.length + chosenGlobals.length];
        for (int i = 0; i < variables.length; i++) {
            Expr[] owner = isPredictor(i) ? predictors : globals;
            int index = isPredictor(i) ? chosenPredictors[i] : chosenGlobals[i - chosenPredictors.length];
            variables[i] = code.independent(owner[index]);
            owner[index] = variables[i];
        }
    }

    boolean isPredictor(int direction) {
        return direction < chosenPredictors.length;
    }

    /** The direction through which an entry of theta acts, or -1. */
    int of(Theta theta, int index) {
        if (!theta.isGlobal(index))
            return Math.max(
                    -1,
                    Arrays.binarySearch(
                            chosenPredictors, theta.coefficient(index).parameter()));
        int place = Arrays.binarySearch(chosenGlobals, index);
        return place < 0 ? -1 : chosenPredictors.length + place;
    }

    Expr[] gradient(Expr value) {
        return Exprs.of(variables.length, i -> value.partial(variables[i]));
    }
}
