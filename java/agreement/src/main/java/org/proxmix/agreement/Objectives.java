package org.proxmix.agreement;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.proxmix.Proxmix;
import org.proxmix.api.Fit;
import org.proxmix.api.InputException;
import org.proxmix.reference.Method;
import org.proxmix.reference.Model;
import org.proxmix.reference.Population;
import org.proxmix.reference.Row;
import org.proxmix.reference.Undefined;

/** A result must have the objective and the likelihood of its parameters. */
final class Objectives {
    private final Case sample;
    private final Population reference;
    private final Method method;
    private double expected = Double.NaN;

    Objectives(Case sample, Population reference) {
        this.sample = sample;
        this.reference = reference;
        method = sample.draft().demands.method();
        if (!reference.typical().stream()
                .allMatch(outcome -> Double.isFinite(outcome.density().deviance())))
            throw new Undefined("the data are impossible for a typical subject");
    }

    /** Tests {@code fit --evaluate}. */
    static Consumer<Product> of(Case sample) {
        Objectives objectives = new Objectives(sample, sample.reference());
        return product -> {
            try {
                objectives.compare(Proxmix.fit(
                        product.file(sample), product.optionsFor(sample).withEvaluate(true)));
            } catch (InputException refusal) {
                // A refusal is right if the objective does not exist, in which case this throws Undefined.
                objectives.reference.objective(objectives.method);
                throw refusal;
            }
        };
    }

    /**
     * A subject may have several modes, and any will do. So the evaluator's search starts from the product's, and after a miss from 0.
     * Returns the evaluator's objective.
     */
    double compare(Fit fit) {
        double tolerance = (sample.draft().numerical ? 5e-3 : 5e-4) + 1e-6 * Math.abs(fit.objective());
        if (method == Method.EXACT) tolerance += 0.01 + 5 * Product.monteCarloError(fit);
        if (!(Math.abs(fit.objective() - expected) <= tolerance))
            expected = reference.objective(method, modes(fit, reference.model()));
        if (!(Math.abs(fit.objective() - expected) <= tolerance)) expected = reference.objective(method);
        Disagreement.unlessClose("the objective", fit.objective(), expected, tolerance);
        double likelihood = expected + reference.constant() - reference.model().prior(reference.parameters());
        Disagreement.unlessClose("-2 log-likelihood", fit.minus2LogLik(), likelihood, tolerance);
        return expected;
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
