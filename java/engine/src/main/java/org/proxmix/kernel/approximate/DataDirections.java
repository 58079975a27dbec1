package org.proxmix.kernel.approximate;

import java.util.BitSet;
import java.util.function.IntPredicate;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.model.Plan;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;

/**
 * The directions in which a gradient needs a pass over the records: each latent variable, each free parameter without one, each
 * free residual scale, and without interaction, each free mean at which the residual variance is taken.
 */
final class DataDirections {
    /** The number of each one's direction, or -1. */
    final int[] ofLatent;

    final int[] ofParameter;
    final int[] ofComponent;
    final int[] ofErrorLatent;
    final int count;

    private final BitSet free = new BitSet();

    DataDirections(Theta shape, Plan.Step step) {
        VarianceStructure structure = shape.structure();
        for (int i : shape.free()) {
            if (shape.parameter(i) >= 0) free.set(shape.parameter(i));
        }
        boolean linearizes = step.method() == LikelihoodMethod.FO;
        IntPredicate hasFreeMean = j -> j < structure.firstOccasionLatent() && free.get(structure.parameterOf(j));
        int[] next = {0};
        ofLatent = numbered(structure.latentCount(), j -> !linearizes || hasFreeMean.test(j), next);
        ofParameter = numbered(structure.parameterCount(), p -> free.get(p) && structure.latentOf(p) < 0, next);
        ofComponent = numbered(
                structure.varianceCount(),
                g -> shape.is(g, VarianceStructure.Kind.RESIDUAL) && !shape.isFixed(g),
                next);
        ofErrorLatent = linearizes
                ? ofLatent
                : numbered(structure.latentCount(), j -> !step.varianceFollowsEffects() && hasFreeMean.test(j), next);
        count = next[0];
    }

    private static int[] numbered(int size, IntPredicate test, int[] next) {
        int[] numbers = new int[size];
        for (int i = 0; i < size; i++) numbers[i] = test.test(i) ? next[0]++ : -1;
        return numbers;
    }

    /** Whether a parameter has a free coefficient. */
    boolean moves(int parameter) {
        return free.get(parameter);
    }
}
