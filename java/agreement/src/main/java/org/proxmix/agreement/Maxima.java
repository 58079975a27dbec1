package org.proxmix.agreement;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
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
            // Far out, the equations are too stiff for the evaluator, and the objective is nearly flat.
            if (Math.abs(estimate.value()) > 20 * (1 + Math.abs(estimates.getOrDefault(name, 0.0))))
                throw new Undefined("an estimate has run off");
            estimates.put(name, estimate.value());
            if (estimate.fixed()) continue;
            free.add(name);
        }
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
        if (free.isEmpty()) throw new Undefined("nothing is estimated");
        if (free.stream().anyMatch(name -> error(fit, name).isEmpty())) {
            compareSlopes(fit);
            return;
        }
        int[] places = free.stream()
                .mapToInt(List.copyOf(fit.estimates().keySet())::indexOf)
                .toArray();
        RealMatrix root =
                Individual.root(MatrixUtils.createRealMatrix(fit.covariance()).getSubMatrix(places, places));
        double tolerance = method == Method.EXACT ? 0.4 : 0.08;
        for (int i = 0; i < places.length; i++)
            compare("the line of " + free.get(i), root.getColumnVector(i), tolerance);
        if (places.length > 1)
            compare("the diagonal", root.operate(new ArrayRealVector(places.length, 1).unitVector()), tolerance);
    }

    private static OptionalDouble error(Fit fit, String name) {
        return Objects.requireNonNull(fit.estimates().get(name)).standardError();
    }

    /**
     * Without a full covariance, only the slopes can be tested. An estimate without an error may lie at a bound, unless the fit did not
     * converge, which is what a wrong gradient leads to; a tenth of its size then stands in.
     */
    private void compareSlopes(Fit fit) {
        for (int i = 0; i < free.size(); i++) {
            String name = free.get(i);
            if (fit.converged() && error(fit, name).isEmpty()) continue;
            double size = Math.abs(estimates.getOrDefault(name, 0.0));
            RealVector direction = new ArrayRealVector(free.size());
            direction.setEntry(i, Math.min(size, error(fit, name).orElse(size / 10)));
            compare("the line of " + name, direction, Double.POSITIVE_INFINITY);
        }
    }

    /** Sampling may leave a fit 0.3 standard errors from the top, where the slope is 0.6. The approximations have exact gradients. */
    private void compare(String line, RealVector direction, double curvatureTolerance) {
        double slopeTolerance = method == Method.EXACT ? 0.6 : 0.03;
        Bend bend = along(direction, 0.03);
        double tolerance = curvatureTolerance + 2 * Math.abs(bend.slope);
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
