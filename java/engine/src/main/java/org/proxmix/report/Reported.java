package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.proxmix.candidate.Additions;
import org.proxmix.equation.Parameter;
import org.proxmix.infer.Inference;
import org.proxmix.math.Matrices;
import org.proxmix.math.Spectrum;
import org.proxmix.model.Analysis;
import org.proxmix.model.Node;
import org.proxmix.model.Quantity;
import org.proxmix.model.Start;
import org.proxmix.model.Transform;
import org.proxmix.parameter.Formulas;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;
import org.proxmix.study.Study;

/** The estimates as users see them, in order: a control stream's THETA, OMEGA and SIGMA, and then any other entries of theta. */
public final class Reported {
    /** Of central differences, relative to an estimate. They are exact for a variance or a covariance. */
    private static final double STEP = 1e-5;

    /**
     * One of them.
     *
     * @param label what the user calls it; may be empty
     * @param entry of theta, if it is just that; otherwise -1
     * @param fixed whether it was not estimated
     * @param parameter the one whose random effect's spread it is, or -1
     */
    public record Item(
            String name, String label, int entry, boolean fixed, Transform scale, Start bounds, int parameter) {}

    private final List<Item> items = new ArrayList<>();
    private final Formulas formulas;

    /** For thetas with the same entries as the given one. */
    public Reported(Study study, Theta shape) {
        Analysis.Nonmem stream = study.analysis().stream();
        List<Node> nodes = new ArrayList<>();
        for (Quantity quantity : stream == null ? List.<Quantity>of() : stream.quantities()) {
            int entry = quantity.value() instanceof Node.Fixed own ? shape.indexOf(own.name()) : -1;
            items.add(new Item(
                    quantity.name(),
                    quantity.label(),
                    entry,
                    quantity.bounds().fixed(),
                    quantity.scale(),
                    quantity.bounds(),
                    study.model().indexOf(quantity.effect())));
            nodes.add(quantity.value());
        }
        VarianceStructure structure = shape.structure();
        for (int i : order(shape)) {
            if (stream != null
                    && !(shape.parameter(i) >= 0
                            && (shape.isCandidate(i) || shape.coefficient(i).isAdjustment()))) continue;
            int latent = shape.is(i, VarianceStructure.Kind.OMEGA)
                    ? structure.component(i).first()
                    : Integer.MAX_VALUE;
            items.add(new Item(
                    shape.name(i),
                    "",
                    i,
                    shape.isFixed(i),
                    shape.scale(i),
                    shape.bounds(i),
                    latent < structure.firstOccasionLatent() ? structure.parameterOf(latent) : -1));
            nodes.add(new Node.Fixed(shape.name(i)));
        }
        formulas = new Formulas(shape, nodes);
    }

    /** Entries of theta: coefficients by parameter, then the variance components. */
    static int[] order(Theta theta) {
        IntStream coefficients = Arrays.stream(theta.coefficients())
                .filter(i -> !theta.isImplicit(i))
                .boxed()
                .sorted(Comparator.comparingInt(i -> owner(theta, i)))
                .mapToInt(i -> i);
        return IntStream.concat(coefficients, Arrays.stream(theta.variances())).toArray();
    }

    /** The parameter that a coefficient acts on, also where its term changes within subjects. */
    private static int owner(Theta theta, int entry) {
        int named = theta.structure().parameters().stream()
                .map(Parameter::name)
                .toList()
                .indexOf(Additions.parameterOf(theta.name(entry)));
        return named < 0 ? theta.parameter(entry) : named;
    }

    public List<Item> items() {
        return Collections.unmodifiableList(items);
    }

    List<String> names() {
        return items.stream().map(Item::name).toList();
    }

    public double[] values(Theta theta) {
        return formulas.values(theta.natural());
    }

    /** By the delta method. It is 0 beside a fixed item, and otherwise NaN beside one without a standard error. */
    public double[][] covariance(Inference inference) {
        double[] natural = inference.theta().natural();
        int[][] entries = new int[items.size()][];
        double[][] slopes = new double[items.size()][];
        for (int k = 0; k < entries.length; k++) {
            int item = k;
            entries[k] = formulas.entries(k);
            slopes[k] = Arrays.stream(entries[k])
                    .mapToDouble(i -> items.get(item).entry() >= 0 ? 1 : slope(natural, item, i))
                    .toArray();
        }
        double[][] covariance = new double[entries.length][entries.length];
        for (int k = 0; k < entries.length; k++) {
            for (int l = 0; l <= k; l++) {
                for (int a = 0; a < entries[k].length; a++) {
                    for (int b = 0; b < entries[l].length; b++)
                        covariance[k][l] +=
                                slopes[k][a] * slopes[l][b] * inference.covariance()[entries[k][a]][entries[l][b]];
                }
                covariance[l][k] = covariance[k][l];
            }
        }
        return covariance;
    }

    private double slope(double[] natural, int item, int entry) {
        double step = STEP * (natural[entry] == 0 ? 1 : Math.abs(natural[entry]));
        double[] up = natural.clone();
        double[] down = natural.clone();
        up[entry] += step;
        down[entry] -= step;
        return (formulas.values(up)[item] - formulas.values(down)[item]) / (2 * step);
    }

    /**
     * The largest eigenvalue of the estimates' correlation matrix over its smallest, as in NONMEM; of those that have errors, or NaN.
     * An item that repeats an earlier one, as in a block that is the SAME, does not count.
     */
    static double conditionNumber(double[][] covariance) {
        double[][] known = Matrices.select(
                covariance,
                Matrices.indices(
                        covariance.length,
                        i -> covariance[i][i] > 0
                                && IntStream.range(0, i).noneMatch(j -> Arrays.equals(covariance[i], covariance[j]))));
        if (known.length == 0) return Double.NaN;
        DoubleSummaryStatistics eigenvalues = Arrays.stream(
                        Spectrum.of(known, Matrices.diagonal(known)).values())
                .summaryStatistics();
        return eigenvalues.getMin() > 0 ? eigenvalues.getMax() / eigenvalues.getMin() : Double.NaN;
    }
}
