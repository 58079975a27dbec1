package org.proxmix.agreement;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.proxmix.Proxmix;
import org.proxmix.api.Fit;
import org.proxmix.reference.Method;
import org.proxmix.reference.Model;
import org.proxmix.reference.Population;
import org.proxmix.reference.Row;
import org.proxmix.reference.Undefined;

/** {@code fit --evaluate} must give the objective and the likelihood at the initial values. */
final class Objectives {
    private Objectives() {}

    static Consumer<Product> of(Case sample) {
        Population reference = sample.reference();
        double expected = reference.objective(method(sample));
        if (!Double.isFinite(expected)) throw new Undefined("the objective is not finite");
        return product -> compare(
                sample,
                Proxmix.fit(product.file(sample), product.optionsFor(sample).withEvaluate(true)),
                reference,
                expected);
    }

    /** A model file has only one kind of Laplace's approximation. */
    static Method method(Case sample) {
        Method method = sample.draft().demands.method();
        return method == Method.LAPLACE_WITHOUT_INTERACTION && !sample.draft().isStream() ? Method.LAPLACE : method;
    }

    /** A subject may have several modes. Any will do, so after a miss the evaluator searches again, from the product's. */
    static void compare(Case sample, Fit fit, Population reference, double fromZero) {
        Method method = method(sample);
        double tolerance = (sample.draft().numerical ? 5e-3 : 5e-4) + 1e-6 * Math.abs(fromZero);
        if (method == Method.EXACT) tolerance += 0.01 + 5 * Product.monteCarloError(fit);
        double expected = fromZero;
        if (method != Method.FO && !(Math.abs(fit.objective() - expected) <= tolerance))
            expected = reference.objective(method, modes(fit, reference.model()));
        Disagreement.unlessClose("the objective", fit.objective(), expected, tolerance);
        double likelihood = expected + reference.constant() - reference.model().prior(reference.parameters());
        Disagreement.unlessClose("-2 log-likelihood", fit.minus2LogLik(), likelihood, tolerance);
    }

    /** Each subject's random effects in individuals.csv, and 0 for any that it does not list. */
    static List<double[]> modes(Fit fit, Model model) {
        List<double[]> modes = new ArrayList<>();
        List<Object> header = fit.table("individuals.csv").get(0);
        for (List<Row> subject : model.subjects())
            modes.add(model.effects(subject).stream()
                    .mapToDouble(name ->
                            header.contains(name) ? Product.column(fit, "individuals.csv", name)[modes.size()] : 0)
                    .toArray());
        return modes;
    }
}
