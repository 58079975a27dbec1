package org.proxmix.diagnose;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.compute.Workers;
import org.proxmix.covariate.Strata;
import org.proxmix.covariate.VaryingEffects;
import org.proxmix.equation.Parameter;
import org.proxmix.infer.Simulator;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.kinetics.Fault;
import org.proxmix.kernel.kinetics.Scope;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.math.Philox;
import org.proxmix.model.Node;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Expr;
import org.proxmix.study.Study;
import org.proxmix.timeline.Timeline;

/** The predictions, residuals and checks of some of a study's subjects. */
final class Part {
    static final List<String> COLUMNS = List.of("PRED", "IPRED", "IWRES", "CWRES", "NPDE");

    /** The subjects are ranked in so many shares, whatever the threads. */
    private static final int SHARES = 8;

    /**
     * What is kept of a part, beside its columns.
     *
     * @param faults how many simulated subjects had each {@link Fault}
     * @param negative the first observation whose deviation is written as a negative number; empty if there is none
     */
    record Findings(List<Check> checks, long[] faults, String negative) {}

    /** By observation. */
    final Map<String, double[]> columns = Collections.synchronizedMap(new HashMap<>());

    /** By name and observation: the parameters that {@link #changing change within subjects}. */
    final Map<String, double[]> parameters = new HashMap<>();

    private final Study study;
    private final Measurements measurements;

    private final Theta theta;
    private final double[][] modes;
    private final int number;
    private final Diagnostics.Opener opener;
    private final long[] faults = new long[Fault.values().length];
    private double[][] simulated = {};
    private List<Check> checks = List.of();
    private String negative = "";

    Part(Study study, Measurements measurements, Theta theta, double[][] modes, int number, Diagnostics.Opener opener) {
        this.study = study;
        this.measurements = measurements;

        this.theta = theta;
        this.modes = modes;
        this.number = number;
        this.opener = opener;
    }

    /** Without strata there are no checks. The last argument is other work for a thread that would be idle. */
    Findings run(int threads, int chains, int replicates, @Nullable Strata strata, long seed, Runnable besides) {
        try (Workers workers = new Workers(threads)) {
            workers.runAll(() -> simulate(threads, chains, replicates), this::predict, besides);
            int subjects = study.subjects().size();
            int shares = Math.min(SHARES, subjects);
            double[] errors = new double[study.observations().count()];
            columns.put("NPDE", errors);
            workers.run(shares + 1, (task, thread) -> {
                if (task > 0)
                    new PredictionErrors(
                                    study,
                                    measurements,
                                    simulated,
                                    Philox.stream(seed, task - 1, number, RandomStream.RESIDUALS.ordinal()))
                            .find(
                                    Workers.start(task - 1, shares, subjects),
                                    Workers.start(task, shares, subjects),
                                    errors);
                else if (strata != null)
                    checks = Checks.of(
                            study,
                            measurements,
                            simulated,
                            withHazards(threads, replicates),
                            Objects.requireNonNull(columns.get("PRED")),
                            strata);
            });
        }
        return new Findings(checks, faults, negative);
    }

    /** Threads pay only where the solver runs. */
    private void simulate(int threads, int chains, int replicates) {
        try (Workspace workspace = opener.open(
                new Timeline(study), study.model().equations().states().isEmpty() ? 1 : threads, chains)) {
            Simulator simulator = new Simulator(workspace, theta, number, measurements.densities);
            simulated = simulator.values(
                    replicates,
                    k -> measurements.densityOfRow[study.observations().row(k)]);
            for (Fault fault : Fault.values()) faults[fault.ordinal()] = simulator.count(fault);
        }
    }

    private List<Simulator.Replicate> withHazards(int threads, int replicates) {
        if (study.model().endpoints().stream()
                .noneMatch(endpoint -> endpoint.response().isHazard())) return List.of();
        try (Workspace workspace = opener.open(new Timeline(study), threads, 1)) {
            Simulator simulator = new Simulator(workspace, theta, number);
            return IntStream.range(0, Math.min(replicates, Checks.REPLICATES))
                    .mapToObj(r -> simulator.draw(r, Simulator.Detail.FOR_PLOTS))
                    .toList();
        }
    }

    private void predict() {
        try (Workspace workspace = opener.open(new Timeline(study))) {
            Predictor predictor = new Predictor(workspace);
            columns.put(
                    "PRED",
                    predictor
                            .individual(theta, Diagnostics.typical(theta, modes))
                            .values());
            Predictor.Predictions own = predictor.individual(theta, modes);
            if (own.negative().length > 0) negative = study.observations().describe(own.negative()[0]);
            columns.put("IWRES", own.weightedResiduals());
            columns.put("CWRES", ConditionalResiduals.of(study, predictor, theta, modes, own));
            columns.put("IPRED", own.values());
            if (!measurements.densities.isEmpty()) predictCensored(predictor);
            findParameters(predictor);
        }
    }

    /** On a control stream's censored row Y is a probability, and the prediction is the mean of the value that was censored. */
    private void predictCensored(Predictor predictor) {
        Node own = study.model().endpoints().get(0).variable();
        Predictor.Outputs means = predictor.new Outputs(measurements.densities.stream()
                .<Function<Scope, Expr>>map(density ->
                        scope -> density.scale().toNatural(scope.of(Objects.requireNonNullElse(density.mean(), own))))
                .toList());
        Map.of("PRED", Diagnostics.typical(theta, modes), "IPRED", modes).forEach((name, latent) -> {
            double[][] found = means.atObservations(theta, latent);
            double[] column = Objects.requireNonNull(columns.get(name));
            for (int k = 0; k < column.length; k++) {
                int density = measurements.densityOfRow[study.observations().row(k)];
                if (density > 0) column[k] = found[density - 1][k];
            }
        });
    }

    /** The names of a model file's parameters that change within subjects, each with the variable that holds it on a row. */
    static Map<String, String> changing(Study study) {
        Map<String, String> variables = new LinkedHashMap<>();
        for (Parameter parameter :
                study.followsNonmem() ? List.<Parameter>of() : study.model().parameters()) {
            String byRow = VaryingEffects.byRow(parameter.name());
            if (study.model().equations().assignments().containsKey(byRow)) variables.put(parameter.name(), byRow);
            else if (parameter.iov() != null) variables.put(parameter.name(), parameter.name());
        }
        return variables;
    }

    private void findParameters(Predictor predictor) {
        Map<String, String> variables = changing(study);
        if (variables.isEmpty()) return;
        double[][] found = predictor.new Outputs(variables.values().stream()
                        .<Function<Scope, Expr>>map(name -> scope -> scope.of(new Node.Name(name, "")))
                        .toList())
                .atObservations(theta, modes);
        for (String name : variables.keySet()) parameters.put(name, found[parameters.size()]);
    }
}
