package org.proxmix.agreement;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.proxmix.Proxmix;
import org.proxmix.api.Estimate;
import org.proxmix.api.Fit;
import org.proxmix.reference.Individual;
import org.proxmix.reference.Method;
import org.proxmix.reference.Model;
import org.proxmix.reference.Population;
import org.proxmix.reference.Undefined;

/**
 * Tests the product's gradients, which no result shows, by what follows from them. Where a fit ends, the evaluator's objective must be
 * level, and along any line that is one standard error long, it must have a second derivative of 2.
 */
final class Maxima {
    /** The objective's first and second derivatives along a line. */
    private record Bend(double slope, double curvature) {}

    private final Model model;
    private final Method method;
    private final Map<String, Double> estimates;
    private final List<String> free = new ArrayList<>();
    private final List<double[]> modes;
    private final double least;

    private Maxima(Case sample, Fit fit) {
        model = sample.reference().model();
        method = sample.draft().demands.method();
        estimates = new HashMap<>(model.initial());
        for (String name : model.initial().keySet()) {
            Estimate estimate = fit.estimates().get(name);
            if (estimate == null) continue;
            estimates.put(name, estimate.value());
            if (estimate.fixed()) continue;
            if (estimate.standardError().isEmpty()) throw new Undefined("the data do not determine an estimate");
            free.add(name);
        }
        if (!fit.converged() || free.isEmpty()) throw new Undefined("the fit did not converge");
        modes = Objectives.modes(fit, model);
        least = new Objectives(sample, new Population(model, estimates)).compare(fit);
    }

    static Consumer<Product> of(Case sample) {
        return product -> {
            Fit fit = Proxmix.fit(product.file(sample), product.optionsFor(sample));
            new Maxima(sample, fit).compare(fit);
        };
    }

    private void compare(Fit fit) {
        int[] places = free.stream()
                .mapToInt(List.copyOf(fit.estimates().keySet())::indexOf)
                .toArray();
        RealMatrix root =
                Individual.root(MatrixUtils.createRealMatrix(fit.covariance()).getSubMatrix(places, places));
        for (int i = 0; i < places.length; i++) compare("the line of " + free.get(i), root.getColumnVector(i));
        if (places.length > 1)
            compare("the diagonal", root.operate(new ArrayRealVector(places.length, 1).unitVector()));
    }

    /** Sampling may leave a fit 0.3 standard errors from the top, where the slope is 0.6. The approximations have exact gradients. */
    private void compare(String line, RealVector direction) {
        double slopeTolerance = method == Method.EXACT ? 0.6 : 0.03;
        Bend bend = along(direction, 0.03);
        double tolerance = (method == Method.EXACT ? 0.4 : 0.08) + 2 * Math.abs(bend.slope);
        if (Math.abs(bend.slope) <= slopeTolerance && Math.abs(bend.curvature - 2) <= tolerance) return;
        Bend nearer = along(direction, 0.01);
        if (!(Math.abs(nearer.curvature - bend.curvature) < 0.04 && Math.abs(nearer.slope - bend.slope) < 0.01))
            throw new Undefined("the objective is not smooth at the estimates");
        Disagreement.unlessClose("the objective's slope along " + line, bend.slope, 0, slopeTolerance);
        Disagreement.unlessClose("the objective's curvature along " + line, bend.curvature, 2, tolerance);
    }

    private Bend along(RealVector direction, double step) {
        double up = objective(direction.mapMultiply(step));
        double down = objective(direction.mapMultiply(-step));
        return new Bend((up - down) / (2 * step), (up + down - 2 * least) / (step * step));
    }

    private double objective(RealVector shift) {
        Map<String, Double> moved = new HashMap<>(estimates);
        for (int i = 0; i < free.size(); i++) moved.merge(free.get(i), shift.getEntry(i), Double::sum);
        return new Population(model, moved).objective(method, modes);
    }
}
