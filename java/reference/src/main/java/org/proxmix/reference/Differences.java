package org.proxmix.reference;

import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** Derivatives by central differences, of functions whose arguments are on a scale of about 1. */
public final class Differences {
    private static final double STEP = 1e-4;

    private Differences() {}

    public static RealVector gradient(ToDoubleFunction<RealVector> f, RealVector at) {
        RealVector gradient = new ArrayRealVector(at.getDimension());
        for (int i = 0; i < at.getDimension(); i++)
            gradient.setEntry(
                    i, (f.applyAsDouble(moved(at, i, STEP)) - f.applyAsDouble(moved(at, i, -STEP))) / (2 * STEP));
        return gradient;
    }

    /** A row for each value, and a column for each argument. It is undefined where the slopes to the two sides differ. */
    static RealMatrix jacobian(Function<RealVector, RealVector> f, RealVector at) {
        RealVector here = f.apply(at);
        RealMatrix jacobian = MatrixUtils.createRealMatrix(here.getDimension(), at.getDimension());
        for (int j = 0; j < at.getDimension(); j++) {
            RealVector up = f.apply(moved(at, j, STEP)).subtract(here).mapDivide(STEP);
            RealVector down = here.subtract(f.apply(moved(at, j, -STEP))).mapDivide(STEP);
            for (int i = 0; i < here.getDimension(); i++) {
                double scale = Math.abs(up.getEntry(i)) + 0.1 * Math.abs(here.getEntry(i)) + 1e-3;
                if (!(Math.abs(up.getEntry(i) - down.getEntry(i)) < 3e-3 * scale))
                    throw new Undefined("a kink in a random effect");
            }
            jacobian.setColumnVector(j, up.add(down).mapDivide(2));
        }
        return jacobian;
    }

    public static RealMatrix hessian(ToDoubleFunction<RealVector> f, RealVector at, double step) {
        int n = at.getDimension();
        double here = f.applyAsDouble(at);
        RealMatrix hessian = MatrixUtils.createRealMatrix(n, n);
        for (int i = 0; i < n; i++)
            for (int j = i; j >= 0; j--) {
                double up = f.applyAsDouble(moved(moved(at, i, step), j, i == j ? 0 : step));
                double down = f.applyAsDouble(moved(moved(at, i, -step), j, i == j ? 0 : -step));
                double along = (up + down - 2 * here) / (step * step);
                double entry = i == j ? along : (along - hessian.getEntry(i, i) - hessian.getEntry(j, j)) / 2;
                hessian.setEntry(i, j, entry);
                hessian.setEntry(j, i, entry);
            }
        return hessian;
    }

    private static RealVector moved(RealVector at, int i, double by) {
        RealVector moved = at.copy();
        moved.addToEntry(i, by);
        return moved;
    }
}
