package org.proxmix.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.proxmix.api.Estimate;
import org.proxmix.infer.Inference;
import org.proxmix.model.Structure;
import org.proxmix.model.Theta;

/**
 * One line of the table of estimates.
 *
 * @param error NaN where there is none, like the shrinkage
 */
record Reported(String name, double value, double error, boolean fixed, double shrinkage) implements Estimate {
    static List<Reported> all(Inference inference) {
        Theta theta = inference.theta();
        double[] natural = theta.natural();
        List<Reported> all = new ArrayList<>();
        for (int i : FitTables.order(theta)) {
            double shrinkage = theta.is(i, Structure.Kind.OMEGA)
                            && theta.structure().global(i).first()
                                    < theta.structure().firstOccasionLatent()
                    ? inference.individuals()
                            .shrinkage()[
                            theta.structure()
                                    .parameterOf(theta.structure().global(i).first())]
                    : Double.NaN;
            // A fixed value is shown as the user wrote it, without the rounding of its transform.
            double value = theta.isFixed(i)
                    ? new BigDecimal(natural[i]).round(new MathContext(14)).doubleValue()
                    : natural[i];
            all.add(new Reported(theta.name(i), value, inference.errors()[i], theta.isFixed(i), shrinkage));
        }
        return all;
    }

    @Override
    public OptionalDouble standardError() {
        return Double.isNaN(error) ? OptionalDouble.empty() : OptionalDouble.of(error);
    }

    double relativeError() {
        return error / Math.abs(value);
    }

    Map<String, Object> toJson() {
        Map<String, Object> entry = Json.object("value", value, "se", error);
        if (fixed) entry.put("fixed", true);
        if (!Double.isNaN(shrinkage)) entry.put("shrinkage", shrinkage);
        return entry;
    }
}
