package org.proxmix.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.proxmix.api.Options;
import org.proxmix.compute.Workers;
import org.proxmix.covariate.Strata;
import org.proxmix.infer.Inference;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.kinetics.Fault;
import org.proxmix.math.Matrices;
import org.proxmix.model.Endpoint;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Program;
import org.proxmix.program.SpecialFunctions;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;
import org.proxmix.timeline.Timeline;

/**
 * What judges a fit.
 *
 * @param columns predictions and residuals by name and then by observation; NaN where there is none
 * @param parameters likewise, the individual values of a model file's parameters that change within subjects
 * @param checks empty unless a report was asked for, like the curves
 * @param checkedSubjects how many the checks rest on
 */
public record Diagnostics(
        Measurements measurements,
        Map<String, double[]> columns,
        Map<String, double[]> parameters,
        List<Check> checks,
        int checkedSubjects,
        int replicates,
        List<Curve> curves,
        List<String> warnings) {

    /** Opens a back end. */
    public interface Opener {
        Workspace open(Timeline timeline, int threads, int chains);

        default Workspace open(Timeline timeline) {
            return open(timeline, 1, 1);
        }
    }

    /** The simulated values that are held at once. */
    private static final int BUDGET = 2_000_000;

    private static final int LEAST_REPLICATES = 100;
    private static final int MOST_REPLICATES = 512;

    /** A small study is drawn several times in one launch, to fill about so many slots. */
    private static final int SLOTS = 2048;

    /** The share of simulated subjects without predictions from which the estimates may be affected. */
    private static final double NOTABLE_SHARE = 0.002;

    /** A large study is simulated in interleaved parts, of which the first gives the checks. */
    public static Diagnostics of(Study study, Inference inference, Options options, Strata strata, Opener opener) {
        Measurements measurements = new Measurements(study);
        int count = study.observations().count();
        int wanted = Math.max(LEAST_REPLICATES, Math.min(MOST_REPLICATES, BUDGET / count));
        int subjects = study.subjects().size();
        int parts = (int) Math.min(subjects, ((long) count * wanted + BUDGET - 1) / BUDGET);
        int chains = Math.min(
                wanted == MOST_REPLICATES ? Program.LANES : 4,
                Integer.highestOneBit(Math.max(1, SLOTS * parts / subjects)));
        int replicates = wanted / chains * chains;
        Map<String, double[]> columns = new LinkedHashMap<>();
        for (String name : Part.COLUMNS) columns.put(name, new double[count]);
        Map<String, double[]> parameters = new LinkedHashMap<>();
        for (String name : Part.changing(study).keySet()) parameters.put(name, new double[count]);
        Part.Findings[] findings = new Part.Findings[parts];
        AtomicInteger done = new AtomicInteger();
        List<Curve> curves = new ArrayList<>();
        // Where all subjects are drawn, the curves need not wait for the residuals.
        boolean drawsAll = subjects <= Curve.USUALLY_ALL;
        try (Workers workers = new Workers(options.threads())) {
            workers.run(parts, (number, thread) -> {
                int[] chosen = IntStream.iterate(number, i -> i < subjects, i -> i + parts)
                        .toArray();
                Part part = new Part(
                        study.of(chosen, Study.Purpose.SIMULATE),
                        measurements,
                        inference.theta().of(chosen),
                        modes(inference, chosen),
                        number,
                        opener);
                boolean checked = number == 0 && options.report();
                findings[number] = part.run(
                        parts == 1 ? options.threads() : 1,
                        chains,
                        replicates,
                        checked ? strata : null,
                        options.seed(),
                        () -> {
                            if (checked && drawsAll)
                                curves.addAll(Curve.of(
                                        study,
                                        measurements.series,
                                        inference,
                                        Matrices.indices(subjects, i -> true),
                                        opener));
                        });
                part.columns.forEach(
                        (name, values) -> scatter(values, chosen, study, Objects.requireNonNull(columns.get(name))));
                part.parameters.forEach(
                        (name, values) -> scatter(values, chosen, study, Objects.requireNonNull(parameters.get(name))));
                options.progress().update("Residuals", done.incrementAndGet(), parts);
            });
        }
        if (options.report() && !drawsAll)
            curves.addAll(Curve.of(
                    study,
                    measurements.series,
                    inference,
                    Curve.choose(Misfit.order(study, columns), options.allSubjects()),
                    opener));
        List<String> warnings = warnings(findings, (double) subjects * replicates);
        warnings.addAll(measurements.obstacles());
        if (measurements.follows(study.observations(), strata))
            warnings.add(
                    "The predictive checks were not split by the column of --stratify where it says which values are censored, since simulations cannot match groups that the observations define.");
        return new Diagnostics(
                measurements,
                columns,
                parameters,
                findings[0].checks(),
                (subjects + parts - 1) / parts,
                Math.min(replicates, Checks.REPLICATES),
                curves,
                warnings);
    }

    /** The likelihood counts parameters without predictions as impossible, which cuts them out of the population. */
    private static List<String> warnings(Part.Findings[] findings, double drawn) {
        List<String> warnings = new ArrayList<>();
        for (Fault fault : Fault.values()) {
            double share = (double) Arrays.stream(findings)
                            .mapToLong(each -> each.faults()[fault.ordinal()])
                            .sum()
                    / drawn;
            if (fault != Fault.NONE && share >= NOTABLE_SHARE)
                warnings.add(String.format(
                        Locale.ROOT,
                        "At the estimates, %.1f%% of simulated subjects have no prediction, each because %s. The fit counts such subjects as impossible. %s.",
                        100 * share,
                        fault.cause(),
                        fault.remedy()));
        }
        Arrays.stream(findings)
                .map(Part.Findings::negative)
                .filter(place -> !place.isEmpty())
                .limit(1)
                .forEach(first -> warnings.add("At the estimates, sd is negative for " + first
                        + ". Its sign was ignored; check the expression."));
        return warnings;
    }

    static double[][] modes(Inference inference, int[] chosen) {
        return Arrays.stream(inference.individuals().latent())
                .map(values -> Matrices.select(values, chosen))
                .toArray(double[][]::new);
    }

    /** Without random effects, but in each subject's own subpopulation. */
    public static double[][] typical(Theta theta, double[][] modes) {
        double[][] typical = modes.clone();
        System.arraycopy(theta.latentMeans(), 0, typical, 0, theta.structure().latentCount());
        return typical;
    }

    private static void scatter(double[] part, int[] chosen, Study whole, double[] all) {
        int at = 0;
        for (int i : chosen) {
            for (int k = whole.observations().first(i); k < whole.observations().first(i + 1); k++) all[k] = part[at++];
        }
    }

    /** What each subject's -2 log-likelihood has and NONMEM's objective lacks: log(2 pi) for each normal observation. */
    public double[] constants(Study study) {
        return constants(study, Objects.requireNonNull(columns().get("IWRES")));
    }

    /** The same constants, from the individual weighted residuals by observation. */
    public static double[] constants(Study study, double[] residuals) {
        Observations observations = study.observations();
        double[] constants = new double[study.subjects().size()];
        for (int i = 0; i < constants.length; i++) {
            for (int k = observations.first(i); k < observations.first(i + 1); k++) {
                Endpoint endpoint = study.model().endpoints().get(observations.endpoint(k));
                // Where F_FLAG gives a likelihood, there is no residual.
                if (endpoint.response().isContinuous()
                        && observations.censoring(k) == 0
                        && (endpoint.flag() == null || !Double.isNaN(residuals[k])))
                    constants[i] += SpecialFunctions.LOG_TWO_PI;
            }
        }
        return constants;
    }
}
