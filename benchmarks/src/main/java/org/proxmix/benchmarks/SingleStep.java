package org.proxmix.benchmarks;

import org.apache.commons.math3.stat.StatUtils;
import org.proxmix.api.InputException;
import org.proxmix.loop.LatentModel;
import org.proxmix.loop.Recipe;
import org.proxmix.loop.Step;
import org.proxmix.math.Matrices;

/**
 * A model whose coordinates share one step size. Each one's own step is the square of its complete-data standard error.
 *
 * @param percentile of those steps, which all take
 */
record SingleStep(LatentModel model, int[] free, double percentile) implements LatentModel {
    /** A squared length of theta, whose entries are logs. */
    private static final double DIVERGED = 1e4;

    @Override
    public double[] simulate(double[] theta, Step step) {
        return model.simulate(theta, step);
    }

    @Override
    public double[] update(double[] theta, double[] statistics, Recipe.Update how, Step step) {
        double[] next = model.update(theta, statistics, how, step);
        double[] errors = model.completeErrors(theta);
        double common = StatUtils.percentile(Matrices.select(errors, free), percentile);
        for (int i : free) next[i] = theta[i] + (next[i] - theta[i]) * Math.pow(common / errors[i], 2);
        if (!(Matrices.dot(next, next) < DIVERGED))
            throw new InputException("the estimates", "they diverged", "Take a smaller step");
        return next;
    }

    @Override
    public double[] completeErrors(double[] theta) {
        return model.completeErrors(theta);
    }

    @Override
    public int units() {
        return model.units();
    }
}
