package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.candidate.Additions;
import org.proxmix.infer.Inference;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.math.Quantiles;
import org.proxmix.model.Transform;
import org.proxmix.output.Json;
import org.proxmix.output.TextTable;
import org.proxmix.parameter.Theta;
import org.proxmix.plot.Chart;
import org.proxmix.study.Study;

/**
 * The typical values of a subject whose terms are 0 where the study spans 0, and otherwise at a round number near their median; and
 * what each effect does to them.
 */
final class ReferenceSubject {
    /** A term's range in the forest plot runs between these quantiles, unless it has at most three values. */
    private static final double TAIL = 0.05;

    private static final int FEW_VALUES = 3;

    /** The sorted values are those that the term takes. */
    private record Effect(int entry, int parameter, String term, double[] sorted, double reference) {}

    private final Inference inference;
    /** A control stream may do more to a variable than its parameter shows, so only the effects are given. */
    private final boolean hasValues;

    private final Theta theta;
    private final List<Effect> effects = new ArrayList<>();

    ReferenceSubject(Study study, Inference inference) {
        this.inference = inference;
        hasValues = !study.followsNonmem();
        theta = inference.theta();
        for (int i : theta.coefficients()) {
            int parameter = study.model().indexOf(Additions.parameterOf(theta.name(i)));
            if (parameter < 0 || theta.isImplicit(i) || theta.coefficient(i).isAdjustment()) continue;
            double[] sorted = Quantiles.sorted(
                    parameter == theta.parameter(i)
                            ? theta.coefficient(i).term().values()
                            : Additions.everywhere(study, theta.name(i)));
            effects.add(new Effect(
                    i,
                    parameter,
                    Additions.termOf(theta.name(i)),
                    sorted,
                    sorted[0] <= 0 && sorted[sorted.length - 1] >= 0 ? 0 : Quantiles.roundMedian(sorted)));
        }
    }

    private Transform transform(int parameter) {
        return theta.scale(theta.typical(parameter));
    }

    private double predictor(int parameter) {
        return theta.values()[theta.typical(parameter)]
                + effects.stream()
                        .filter(each -> each.parameter() == parameter)
                        .mapToDouble(each -> each.reference() * theta.values()[each.entry()])
                        .sum();
    }

    /** By the delta method, from the covariance on the reported scales. */
    private double error(int parameter) {
        double[] slopes = new double[theta.size()];
        double slope = transform(parameter).slope(predictor(parameter));
        slopes[theta.typical(parameter)] = slope / transform(parameter).slope(theta.values()[theta.typical(parameter)]);
        for (Effect each : effects)
            slopes[each.entry()] = each.parameter() == parameter ? slope * each.reference() : slopes[each.entry()];
        int[] used = Matrices.indices(slopes.length, i -> slopes[i] != 0);
        double[] own = Matrices.select(slopes, used);
        return Math.sqrt(Matrices.dot(own, Matrices.times(Matrices.select(inference.covariance(), used), own)));
    }

    private List<ReportedEstimate> values() {
        return effects.stream()
                .filter(effect -> hasValues)
                .map(Effect::parameter)
                .distinct()
                .sorted()
                .map(p -> {
                    double value = transform(p).toNatural(predictor(p));
                    return new ReportedEstimate(
                            theta.structure().parameters().get(p).name(),
                            "",
                            value,
                            error(p),
                            false,
                            Double.NaN,
                            ReportedEstimate.Range.wald(transform(p), value, error(p)));
                })
                .toList();
    }

    Map<String, Object> toJson() {
        Map<String, Object> terms = new LinkedHashMap<>();
        Map<String, Object> values = new LinkedHashMap<>();
        for (Effect each : effects) terms.put(each.term(), each.reference());
        for (ReportedEstimate each : values()) values.put(each.name(), each.toJson());
        return Json.object("terms", terms, "values", values);
    }

    /** Empty without effects. */
    String text() {
        if (effects.isEmpty() || !hasValues) return "";
        List<String> others = effects.stream()
                .filter(each -> each.reference() != 0)
                .map(each -> each.term() + " = " + Words.number(each.reference()))
                .distinct()
                .toList();
        return "Reference subject (" + (others.isEmpty() ? "every term" : Words.list(others) + ", any other term")
                + " at 0): "
                + Words.list(values().stream()
                        .map(each -> each.name() + " = " + TextTable.significant(each.value(), 4))
                        .toList());
    }

    /** Ratios to the reference subject's value; for normal parameters, differences. */
    List<Chart> forests() {
        List<Chart> charts = new ArrayList<>();
        for (boolean ratios : new boolean[] {true, false}) {
            List<Chart.Interval> intervals = new ArrayList<>();
            for (Effect each : effects) {
                if ((transform(each.parameter()) != Transform.NORMAL) != ratios) continue;
                for (double value : shown(each)) intervals.add(interval(each, value, ratios));
            }
            if (!intervals.isEmpty())
                charts.add(Chart.forest(
                        "Forest plot of the effects, with 95% intervals",
                        (ratios ? "ratio to" : "difference from") + " the reference subject's value",
                        ratios,
                        intervals));
        }
        return charts;
    }

    /** Missing values stand at the mean, so whole numbers alone count as levels. */
    private static double[] shown(Effect effect) {
        double[] distinct = Arrays.stream(effect.sorted()).distinct().toArray();
        double[] whole = Arrays.stream(distinct)
                .filter(value -> value == Math.rint(value))
                .toArray();
        double[] values = whole.length > 1 && whole.length <= FEW_VALUES && distinct.length <= whole.length + 1
                ? whole
                : new double[] {Quantiles.of(effect.sorted(), TAIL), Quantiles.of(effect.sorted(), 1 - TAIL)};
        return Arrays.stream(values)
                .distinct()
                .filter(value -> value != effect.reference())
                .toArray();
    }

    private Chart.Interval interval(Effect effect, double value, boolean ratio) {
        Transform transform = transform(effect.parameter());
        double centre = predictor(effect.parameter());
        DoubleUnaryOperator at = errors -> {
            double moved = transform.toNatural(centre
                    + (value - effect.reference())
                            * (theta.values()[effect.entry()]
                                    + (errors == 0 ? 0 : errors * inference.error(effect.entry()))));
            return ratio ? moved / transform.toNatural(centre) : moved - centre;
        };
        Matcher power = Pattern.compile("log\\(([^/]+)/([\\d.]+)\\)").matcher(effect.term());
        String label = power.matches()
                ? power.group(1) + " = " + TextTable.significant(Math.exp(value) * Numbers.parse(power.group(2)), 3)
                : effect.term().matches(".*[=<>].*") && value == 1
                        ? effect.term()
                        : effect.term() + " = "
                                + (value == Math.rint(value) ? Words.number(value) : TextTable.significant(value, 3));
        return new Chart.Interval(
                theta.structure().parameters().get(effect.parameter()).name() + " at " + label,
                at.applyAsDouble(0),
                at.applyAsDouble(-ReportedEstimate.Range.Z),
                at.applyAsDouble(ReportedEstimate.Range.Z));
    }
}
