package org.proxmix.estimate;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.proxmix.equation.Compartments;
import org.proxmix.kernel.kinetics.LinearKinetics;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.model.Node;
import org.proxmix.model.Start;
import org.proxmix.model.Transform;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Expr;
import org.proxmix.program.Graph;
import org.proxmix.study.Study;
import org.proxmix.study.TypicalSubject;

/**
 * An oral dose gives the same concentrations when ka trades places with one of the rates of disposition, so the
 * likelihood has a second maximum. This finds the typical values at which to look for it.
 */
final class FlipFlop {

    /** Of the forward differences, in the log of a parameter. */
    private static final double STEP = 1e-6;

    /** Keeps the normal equations solvable where no free parameter moves an argument. */
    private static final double RIDGE = 1e-9;

    /** The squared error in the logs of the arguments, about 10%, within which the exchange is a usable start. */
    private static final double LARGEST_MISS = 1e-2;

    private final int modes;

    /** The arguments of {@code pk(...)}, given the parameters' natural values. */
    private final Function<double[], Map<String, Double>> kinetics;

    private final List<String> names;

    private FlipFlop(int modes, Function<double[], Map<String, Double>> kinetics, double[] parameters) {
        this.modes = modes;
        this.kinetics = kinetics;
        names = kinetics.apply(parameters).keySet().stream().sorted().toList();
    }

    /** Null unless the model absorbs its doses into a linear system. */
    static @Nullable FlipFlop of(Study study, Theta theta) {
        double[] parameters = TypicalSubject.parameters(theta);
        Compartments call = study.model().equations().kinetics();
        if (call == null) {
            OralStates states = OralStates.find(study, parameters);
            return states == null ? null : new FlipFlop(states.modes(), states::arguments, parameters);
        }
        return !call.hasDepot()
                ? null
                : new FlipFlop(
                        call.modes(),
                        natural -> {
                            TypicalSubject typical = new TypicalSubject(study, natural);
                            Map<String, Double> arguments = new HashMap<>();
                            call.arguments().forEach((name, node) -> arguments.put(name, typical.value(node)));
                            // The exchange keeps n + 1, which unlike n is positive.
                            arguments.computeIfPresent("n", (name, count) -> count + 1);
                            return arguments;
                        },
                        parameters);
    }

    /** Whether absorption is the slowest process of all. */
    boolean isSlowest(Theta theta) {
        return order(theta) == modes;
    }

    /** How many rates of disposition are faster than absorption; it tells the maxima apart. */
    int order(Theta theta) {
        Map<String, Double> arguments = kinetics.apply(TypicalSubject.parameters(theta));
        int faster = 0;
        for (double rate : rates(arguments)) faster += rate > get(arguments, "ka") ? 1 : 0;
        return faster;
    }

    double absorption(Theta theta) {
        return get(kinetics.apply(TypicalSubject.parameters(theta)), "ka");
    }

    /** Null if the free parameters cannot express the exchange. */
    @Nullable
    Theta exchange(Theta theta) {
        double[] natural = TypicalSubject.parameters(theta);
        Map<String, Double> arguments = kinetics.apply(natural);
        double[] wanted = logs(exchanged(arguments));
        double[] present = logs(arguments);
        // The least change in the logs of the free parameters that does it, if the arguments are products of powers.
        double[][] elasticities = new double[names.size()][natural.length];
        for (int p = 0; p < natural.length; p++) {
            if (theta.isFixed(theta.typical(p))) continue;
            double[] nudged = natural.clone();
            nudged[p] *= Math.exp(STEP);
            double[] after = logs(kinetics.apply(nudged));
            for (int a = 0; a < after.length; a++) elasticities[a][p] = (after[a] - present[a]) / STEP;
        }
        double[][] normal = new double[names.size()][];
        for (int a = 0; a < normal.length; a++) {
            normal[a] = Matrices.times(elasticities, elasticities[a]);
            normal[a][a] += RIDGE;
        }
        Cholesky factor = Cholesky.tryOf(normal);
        if (factor == null) return null;
        double[] multipliers = factor.solve(Matrices.plus(wanted, -1, present));
        double[] values = theta.values().clone();
        for (int p = 0; p < natural.length; p++) {
            Transform transform = theta.structure().parameters().get(p).transform();
            double before = transform.toTransformed(natural[p]);
            for (int a = 0; a < multipliers.length; a++) natural[p] *= Math.exp(elasticities[a][p] * multipliers[a]);
            if (!theta.isFixed(theta.typical(p)))
                values[theta.typical(p)] += transform.toTransformed(natural[p]) - before;
        }
        double[] miss = Matrices.plus(logs(kinetics.apply(natural)), -1, wanted);
        for (int p = 0; p < natural.length; p++) {
            Start range = theta.bounds(theta.typical(p));
            if (values[theta.typical(p)] < range.lower() || values[theta.typical(p)] > range.upper()) return null;
        }
        return Matrices.dot(miss, miss) < LARGEST_MISS && Matrices.allFinite(values) ? theta.with(values) : null;
    }

    /**
     * The transfer function is ka / V * prod(s + inward rate) / ((s + ka) * prod(s + rate)). The inward rates must stay
     * between the rates of disposition, which decides the one that ka can replace.
     */
    private Map<String, Double> exchanged(Map<String, Double> arguments) {
        double absorption = get(arguments, "ka");
        double[] rates = rates(arguments);
        double[] inward = new double[modes - 1];
        int replaced = 0;
        for (int c = 0; c < inward.length; c++) {
            inward[c] = get(arguments, c == 0 ? "Q" : "Q2") / get(arguments, c == 0 ? "Vp" : "Vp2");
            replaced += inward[c] < absorption ? 1 : 0;
        }
        double ratio = rates[replaced] / absorption;
        double volume = get(arguments, "V") * ratio;
        Map<String, Double> result = new HashMap<>(arguments);
        result.put("ka", rates[replaced]);
        result.put("V", volume);
        result.computeIfPresent("k", (name, rate) -> rate / ratio);
        rates[replaced] = absorption;
        for (int c = 0; c < inward.length; c++) {
            double outward = -1 / inward[c] / (inward.length == 2 ? inward[1 - c] - inward[c] : 1);
            for (double rate : rates) outward *= rate - inward[c];
            result.put(c == 0 ? "Q" : "Q2", outward * volume);
            result.put(c == 0 ? "Vp" : "Vp2", outward * volume / inward[c]);
        }
        return result;
    }

    private static double get(Map<String, Double> arguments, String name) {
        return Objects.requireNonNull(arguments.get(name));
    }

    private double[] logs(Map<String, Double> arguments) {
        double[] logs = new double[names.size()];
        for (int a = 0; a < logs.length; a++) logs[a] = Math.log(get(arguments, names.get(a)));
        return logs;
    }

    /** In increasing order. */
    private double[] rates(Map<String, Double> arguments) {
        Graph graph = new Graph();
        Map<String, Node> literals = new HashMap<>();
        arguments.forEach((name, value) -> literals.put(name, new Node.Literal(value)));
        double[] rates = Arrays.stream(new LinearKinetics(
                                new Compartments(literals, true, modes, ""),
                                name -> graph.constant(get(arguments, name)))
                        .rates())
                .mapToDouble(Expr::evaluate)
                .toArray();

        Arrays.sort(rates);
        return rates;
    }
}
