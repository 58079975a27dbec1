package org.proxmix.estimate;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.proxmix.kernel.LinearKinetics;
import org.proxmix.language.Compartments;
import org.proxmix.language.Evaluation;
import org.proxmix.language.ModelFile;
import org.proxmix.language.Node;
import org.proxmix.language.Transform;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.model.Study;
import org.proxmix.model.Theta;
import org.proxmix.program.Expr;
import org.proxmix.program.Graph;

/**
 * An oral dose gives the same concentrations when ka trades places with one of the rates of disposition, so the
 * likelihood has a second maximum. This finds the typical values at which to look for it.
 */
final class FlipFlop {
    private final Study study;
    private final Compartments kinetics;
    private final List<String> names;

    private FlipFlop(Study study, Compartments kinetics) {
        this.study = study;
        this.kinetics = kinetics;
        names = List.copyOf(kinetics.arguments().keySet());
    }

    /** Null unless the model absorbs its doses. */
    static @Nullable FlipFlop of(Study study) {
        Compartments kinetics = study.model().equations().kinetics();
        return kinetics == null || !kinetics.hasDepot() ? null : new FlipFlop(study, kinetics);
    }

    /** How many rates of disposition are faster than absorption; it tells the maxima apart. */
    int order(Theta theta) {
        Map<String, Double> arguments = arguments(typicalValues(theta));
        int faster = 0;
        for (double rate : rates(arguments)) faster += rate > get(arguments, "ka") ? 1 : 0;
        return faster;
    }

    double absorption(Theta theta) {
        return get(arguments(typicalValues(theta)), "ka");
    }

    /** Null if the free parameters cannot express the exchange. */
    @Nullable
    Theta exchange(Theta theta) {
        double[] natural = typicalValues(theta);
        Map<String, Double> arguments = arguments(natural);
        double[] wanted = logs(exchanged(arguments));
        double[] present = logs(arguments);
        // The least change in the logs of the free parameters that does it, if the arguments are products of powers.
        double[][] elasticities = new double[names.size()][natural.length];
        for (int p = 0; p < natural.length; p++) {
            if (theta.isFixed(theta.typical(p))) continue;
            double[] nudged = natural.clone();
            nudged[p] *= Math.exp(1e-6);
            double[] after = logs(arguments(nudged));
            for (int a = 0; a < after.length; a++) elasticities[a][p] = (after[a] - present[a]) / 1e-6;
        }
        double[][] normal = new double[names.size()][];
        for (int a = 0; a < normal.length; a++) {
            normal[a] = Matrices.times(elasticities, elasticities[a]);
            normal[a][a] += 1e-9;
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
        double[] miss = Matrices.plus(logs(arguments(natural)), -1, wanted);
        for (int p = 0; p < natural.length; p++) {
            ModelFile.Start range = theta.coefficient(theta.typical(p)).start();
            if (values[theta.typical(p)] < range.lower() || values[theta.typical(p)] > range.upper()) return null;
        }
        return Matrices.dot(miss, miss) < 1e-2 && Matrices.allFinite(values) ? theta.with(values) : null;
    }

    /**
     * The transfer function is ka / V * prod(s + inward rate) / ((s + ka) * prod(s + rate)). The inward rates must stay
     * between the rates of disposition, which decides the one that ka can replace.
     */
    private Map<String, Double> exchanged(Map<String, Double> arguments) {
        double absorption = get(arguments, "ka");
        double[] rates = rates(arguments);
        double[] inward = new double[kinetics.modes() - 1];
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
        Expr[] modes = new LinearKinetics(kinetics, name -> graph.constant(get(arguments, name))).rates();
        double[] rates = new double[modes.length];
        for (int m = 0; m < rates.length; m++) rates[m] = modes[m].evaluate();
        Arrays.sort(rates);
        return rates;
    }

    /** Of a subject with average covariates. */
    private static double[] typicalValues(Theta theta) {
        double[] values = new double[theta.structure().parameterCount()];
        for (int i = theta.structure().globalCount(); i < theta.size(); i++) {
            int typical = theta.typical(theta.coefficient(i).parameter());
            values[theta.coefficient(i).parameter()] +=
                    theta.values()[i] * theta.gram(i, typical) / theta.gram(typical, typical);
        }
        for (int p = 0; p < values.length; p++)
            values[p] = theta.structure().parameters().get(p).transform().toNatural(values[p]);
        return values;
    }

    private Map<String, Double> arguments(double[] natural) {
        Graph graph = new Graph();
        Evaluation evaluation = new Evaluation(graph, study.model().equations().assignments()) {
            @Override
            protected Expr name(Node.Name name) {
                int parameter = study.model().indexOf(name.name());
                if (parameter >= 0) return graph.constant(natural[parameter]);
                return graph.constant(Matrices.mean(study.features().of(name).bySubject()));
            }

            @Override
            protected Expr level(Node.Level level) {
                return graph.constant(study.features().of(level).bySubject()[0]);
            }
        };
        Map<String, Double> arguments = new HashMap<>();
        for (String name : names)
            arguments.put(name, evaluation.of(kinetics.argument(name)).evaluate());
        return arguments;
    }
}
