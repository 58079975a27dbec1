package org.proxmix.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.proxmix.api.Estimate;
import org.proxmix.infer.Inference;
import org.proxmix.model.Start;
import org.proxmix.model.Transform;
import org.proxmix.output.Json;
import org.proxmix.output.TextTable;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;

/**
 * One line of the table of estimates.
 *
 * @param error NaN where there is none, like the shrinkage and the ends of the 95% interval
 */
record ReportedEstimate(
        String name, String label, double value, double error, boolean fixed, double shrinkage, Range range)
        implements Estimate {
    /** A 95% interval. */
    record Range(double lower, double upper) {
        /** The 97.5% quantile of the standard normal. */
        static final double Z = 1.959963984540054;

        static Range wald(Theta theta, Reported.Item item, double value, double error) {
            return item.entry() >= 0
                    ? wald(theta, item.entry(), value, error)
                    : wald(item.scale(), value, error).within(item.bounds());
        }

        /** Symmetric on the scale on which the entry is unbounded. */
        static Range wald(Theta theta, int index, double value, double error) {
            if (theta.is(index, VarianceStructure.Kind.CORRELATION)) {
                Range share = wald(Transform.LOGIT, (1 + value) / 2, error / 2);
                return new Range(2 * share.lower - 1, 2 * share.upper - 1);
            }
            Range range = wald(theta.scale(index), value, error);
            return range.within(
                    theta.isTypicalValue(index)
                            ? theta.structure()
                                    .parameters()
                                    .get(theta.parameter(index))
                                    .typical()
                            : theta.bounds(index));
        }

        /** Cut at the bounds that the model file sets. */
        Range within(Start bounds) {
            return new Range(Math.max(lower, bounds.lower()), Math.min(upper, bounds.upper()));
        }

        static Range wald(Transform transform, double value, double error) {
            if (Double.isNaN(error)) return new Range(error, error);
            double centre = transform.toTransformed(value);
            double reach = Z * error / transform.slope(centre);

            return new Range(transform.toNatural(centre - reach), transform.toNatural(centre + reach));
        }

        @Override
        public String toString() {
            return TextTable.interval(lower, upper);
        }
    }

    /** The covariance is of the reported items. */
    static List<ReportedEstimate> all(Inference inference, Reported reported, double[][] covariance) {
        Theta theta = inference.theta();
        double[] values = reported.values(theta);
        List<ReportedEstimate> all = new ArrayList<>();
        for (Reported.Item item : reported.items()) {
            int k = all.size();
            double shrinkage =
                    item.parameter() < 0 ? Double.NaN : inference.individuals().shrinkage()[item.parameter()];
            // A value that was not estimated is shown as the user wrote it, without the rounding of its transform.
            double value = item.fixed() || inference.plan().estimation() == null
                    ? new BigDecimal(values[k]).round(new MathContext(13)).doubleValue()
                    : values[k];
            double error = item.fixed() || covariance[k][k] == 0 ? Double.NaN : Math.sqrt(covariance[k][k]);
            all.add(new ReportedEstimate(
                    item.name(),
                    item.label(),
                    value,
                    error,
                    item.fixed(),
                    shrinkage,
                    Range.wald(theta, item, value, error)));
        }
        return all;
    }

    /** With its label. */
    String title() {
        return label.isEmpty() ? name : name + " " + label;
    }

    ReportedEstimate with(Range other) {
        return new ReportedEstimate(name, label, value, error, fixed, shrinkage, other);
    }

    private static OptionalDouble known(double number) {
        return Double.isNaN(number) ? OptionalDouble.empty() : OptionalDouble.of(number);
    }

    @Override
    public OptionalDouble standardError() {
        return known(error);
    }

    @Override
    public OptionalDouble lower() {
        return known(range.lower());
    }

    @Override
    public OptionalDouble upper() {
        return known(range.upper());
    }

    double relativeError() {
        return error / Math.abs(value);
    }

    Map<String, Object> toJson() {
        Map<String, Object> entry =
                Json.object("value", value, "se", error, "lower", range.lower(), "upper", range.upper());
        if (fixed) entry.put("fixed", true);
        if (!label.isEmpty()) entry.put("label", label);
        if (!Double.isNaN(shrinkage)) entry.put("shrinkage", shrinkage);
        return entry;
    }
}
