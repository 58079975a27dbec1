package org.proxmix.reference;

import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** A whole study's objective at given parameters. */
public record Population(Model model, Map<String, Double> parameters) {
    /** With any priors. Each search for a mode starts at 0. */
    public double objective(Method method) {
        return objective(method, List.of());
    }

    /** Each subject's search for a mode starts at the random effects given for it, if any. */
    public double objective(Method method, List<double[]> starts) {
        double sum = model.prior(parameters);
        for (int i = 0; i < model.subjects().size(); i++) {
            double[] parts =
                    bySubpopulation(method, model.subjects().get(i), starts.isEmpty() ? new double[0] : starts.get(i));
            double least = Arrays.stream(parts).min().orElseThrow();
            sum += least
                    - 2
                            * Math.log(Arrays.stream(parts)
                                    .map(part -> Math.exp((least - part) / 2))
                                    .sum());
        }
        return sum;
    }

    /** Minus twice the log of each subpopulation's probability times a subject's likelihood in it. */
    public double[] bySubpopulation(Method method, List<Row> subject, double[] start) {
        double[] shares = model.mixture(parameters, subject);
        double[] parts = new double[shares.length];
        for (int k = 0; k < shares.length; k++) {
            Individual individual = new Individual(model, parameters, subject, k + 1);
            if (start.length > 0) individual.startAt(start);
            parts[k] = individual.objective(method) - 2 * Math.log(shares[k]);
        }
        return parts;
    }

    /** What the objective lacks of -2 log-likelihood: log 2 pi for each normal observation. */
    public double constant() {
        return Math.log(2 * Math.PI)
                * typical().stream()
                        .filter(outcome -> outcome.density() instanceof Outcome.Normal)
                        .count();
    }

    /** Every row's outcome where the random effects are 0, in the first subpopulation. */
    public List<Outcome> typical() {
        return model.subjects().stream()
                .flatMap(subject ->
                        model
                                .outcomes(
                                        parameters,
                                        subject,
                                        new double[model.effects(subject).size()],
                                        1)
                                .stream())
                .toList();
    }
}
