package org.proxmix.infer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.Words;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.math.Matrices;
import org.proxmix.model.Endpoint;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/**
 * Says why a likelihood has no maximum. One without a bound ({@link VanishingError}) makes the fit fail. One that only levels off
 * ({@link RunOff}) has a usable value, and draws a warning. A fit that shows no sign of either costs no evaluation here.
 */
final class NoMaximum {
    /** An estimate that has shrunk to this share of its start may be an error that has fallen to 0. */
    private static final double SHRUNK = 1e-4;

    /** An outcome is certain if the others have less than this chance together. */
    private static final double CERTAIN = 1e-3;

    /** A subpopulation is empty if it is expected to hold fewer subjects. */
    private static final double EMPTY = 0.1;

    /** Subpopulations are alike if no subject's data move its probabilities by more. */
    private static final double ALIKE = 0.01;

    private final Workspace workspace;
    private final Study study;
    private final Observations observations;
    private final Theta theta;
    private final Theta start;
    private final Individuals individuals;
    private final VanishingError vanishing;
    private Predictor.@Nullable Predictions predictions;
    private boolean failed;
    private boolean collapsed;

    NoMaximum(Workspace workspace, Theta theta, Individuals individuals) {
        this.workspace = workspace;
        this.theta = theta;
        this.individuals = individuals;
        study = workspace.study();
        observations = study.observations();
        start = study.start().on(theta.design());
        vanishing = new VanishingError(study);
    }

    private Predictor.Predictions predictions() {
        if (predictions == null) predictions = new Predictor(workspace).individual(theta, individuals.latent());
        return predictions;
    }

    /** As in "3 observations, first on line 7 (ID '2')". */
    static String rows(Study study, int[] chosen) {
        return Words.count(chosen.length, "observation") + (chosen.length > 1 ? ", first on line " : ", on line ")
                + study.records().table().line(study.observations().row(chosen[0])) + " (ID "
                + Words.quote(study.subjects()
                        .get(study.observations().subject(chosen[0]))
                        .id()) + ")";
    }

    /** Why the search has failed: because the likelihood has no bound, or else for the reason given, which is null if it converged. */
    @Nullable
    String failure(@Nullable String given) {
        double[] now = theta.natural();
        double[] before = start.natural();
        boolean shrunk = Arrays.stream(theta.free()).anyMatch(i -> Math.abs(now[i]) < SHRUNK * Math.abs(before[i]));
        String collapse =
                given != null || shrunk || vanishing.hasZeros() ? vanishing.collapse(predictions(), individuals) : null;
        collapsed = collapse != null;
        failed = given != null && !collapsed;
        if (collapse != null || given == null) return collapse;
        RunOff suspect = RunOff.suspect(theta, start.values());
        return suspect == null
                ? given
                : given + ". The search was taking " + suspect.describe(theta)
                        + ", so the likelihood may have no maximum";
    }

    /**
     * What else there is to say, after {@link #failure}.
     *
     * @param errors see {@link Uncertainty#errors}; zeros where there are none
     * @param likelihood the log-likelihood, with common random numbers
     */
    List<String> warnings(double[] errors, ToDoubleFunction<Theta> likelihood) {
        List<String> warnings = new ArrayList<>();
        if (vanishing.hasZeros() && !collapsed) warnings.add(vanishing.warning());
        warnings.addAll(subpopulations());
        RunOff runOff = RunOff.find(theta, start.values(), errors, likelihood);
        if (runOff == null && !failed && Arrays.stream(errors).noneMatch(Double::isInfinite)) return warnings;
        // Where each subject has one outcome, omega grows until the integral is too rough to show that.
        RunOff suspect = RunOff.suspect(theta, start.values());
        if (runOff == null && !failed && suspect != null && !separation().isEmpty()) runOff = suspect;
        List<String> causes = new ArrayList<>();
        for (int e = 0; e < study.model().endpoints().size(); e++) {
            String cause = oneSided(e);
            if (cause != null) causes.add(cause);
        }
        if (runOff == null && causes.isEmpty()) return warnings;
        warnings.add(
                "The likelihood has no maximum"
                        + (runOff == null ? "" : ": it keeps rising with " + runOff.describe(theta)) + ". "
                        + (causes.isEmpty() ? separation() : String.join(" ", causes) + " ")
                        + "The values shown are only where the search stopped. Fix such a parameter, give it a prior, or simplify the model.");
        return warnings;
    }

    /** A sentence on an endpoint whose data bound its parameters from one side only; null for any other. */
    private @Nullable String oneSided(int number) {
        Endpoint endpoint = study.model().endpoints().get(number);
        String name = endpoint.variable().name();
        int[] own = observations.of(number);
        if (own.length == 0) return null;
        double[] seen = Arrays.stream(own)
                .mapToDouble(k -> observations.value(k) + 0.0)
                .distinct()
                .toArray();
        boolean zeros = seen.length == 1 && seen[0] == 0;
        return switch (endpoint.response()) {
            case NORMAL, LOGNORMAL ->
                Arrays.stream(own).allMatch(k -> observations.censoring(k) * observations.censoring(own[0]) > 0)
                        ? "All the observations of " + name + " are censored."
                        : null;
            case EVENT, LIFETIME -> zeros ? "The data have no events of " + name + "." : null;
            case POISSON -> zeros ? "All the counts of " + name + " are 0." : null;
            case BERNOULLI ->
                seen.length == 1 ? "All the observations of " + name + " are " + Words.number(seen[0]) + "." : null;
            case ORDINAL -> {
                List<String> unseen = endpoint.levels().stream()
                        .filter(level -> Arrays.stream(seen).noneMatch(value -> value == level))
                        .map(Words::number)
                        .toList();
                yield unseen.isEmpty()
                        ? null
                        : "No observation of " + name + " has the level " + Words.list(unseen) + ".";
            }
            case LOGLIK -> null;
        };
    }

    /** A sentence on the outcomes that the estimates make certain; empty if there are none. */
    private String separation() {
        if (study.model().endpoints().stream()
                .allMatch(endpoint -> endpoint.response().isContinuous() && endpoint.flag() == null)) return "";
        int[] certain = Matrices.indices(observations.count(), this::isCertain);
        return certain.length == 0
                ? ""
                : "The model predicts " + rows(study, certain)
                        + ", with certainty. That is separation: some group or subject has only one outcome, or no events. ";
    }

    private boolean isCertain(int observation) {
        double predicted = predictions().values()[observation];
        double value = observations.value(observation);
        Endpoint endpoint = study.model().endpoints().get(observations.endpoint(observation));
        return switch (endpoint.response()) {
            case BERNOULLI -> Math.abs(predicted - value) < CERTAIN;
            case POISSON -> value == 0 && predicted < CERTAIN;
            case EVENT, LIFETIME ->
                value == 0
                        && observations.time(observation) > 0
                        && predicted * observations.time(observation) < CERTAIN;
            case LOGLIK -> Math.abs(predicted) < CERTAIN;
            case ORDINAL -> {
                double[] sums = predictions().logLikelihoods();
                boolean first = observation == observations.first(observations.subject(observation));
                yield Math.abs(sums[observation] - (first ? 0 : sums[observation - 1])) < CERTAIN;
            }
            // Where F_FLAG makes the value a likelihood, the row has no deviation.
            case NORMAL, LOGNORMAL ->
                Double.isNaN(predictions().deviations()[observation]) && Math.abs(predicted - 1) < CERTAIN;
        };
    }

    /** On a mixture whose best fit has fewer subpopulations. */
    private List<String> subpopulations() {
        double[][] chances = individuals.subpopulations();
        List<String> empty = new ArrayList<>();
        boolean alike = chances.length > 0 && theta.subjects() > 1;
        for (int k = 0; k < chances.length; k++) {
            double mean = Matrices.mean(chances[k]);
            if (mean * chances[k].length < EMPTY) empty.add(Integer.toString(k + 1));
            alike &= Arrays.stream(chances[k]).allMatch(chance -> Math.abs(chance - mean) < ALIKE);
        }
        if (empty.isEmpty() && !alike) return List.of();
        return List.of(
                "The mixture has collapsed: "
                        + (empty.isEmpty()
                                ? "its subpopulations fit every subject alike"
                                : "no subject is in subpopulation " + Words.list(empty))
                        + ". Its likelihood has no maximum with so many subpopulations; use fewer, or try other initial values.");
    }
}
