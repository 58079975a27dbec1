package org.proxmix.resample;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.candidate.Additions;
import org.proxmix.candidate.Offer;
import org.proxmix.compute.Cluster;
import org.proxmix.compute.Engine;
import org.proxmix.compute.RunFault;
import org.proxmix.estimate.Estimator;
import org.proxmix.estimate.Method;
import org.proxmix.infer.Fitter;
import org.proxmix.infer.Inference;
import org.proxmix.infer.Outcome;
import org.proxmix.infer.Simulator;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.math.Matrices;
import org.proxmix.math.Philox;
import org.proxmix.model.Plan;
import org.proxmix.nonmem.Translation;
import org.proxmix.optimize.Optimum;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;
import org.proxmix.report.Reported;
import org.proxmix.report.StudyReport;
import org.proxmix.run.Checkpoint;
import org.proxmix.run.Engines;
import org.proxmix.run.ModelSource;
import org.proxmix.run.Provenance;
import org.proxmix.scan.VaryingScores;
import org.proxmix.select.Selection;
import org.proxmix.study.Study;
import org.proxmix.tabulate.StreamSimulator;
import org.proxmix.timeline.Timeline;

/** Refits of one study on resampled or simulated data. Each depends only on the seed and its number, wherever it runs. */
public final class Replicates {
    public enum Kind {
        SUBSAMPLE,
        BOOTSTRAP,
        SIMULATION
    }

    final Kind kind;
    final Study study;
    final List<Additions> additions;
    final Options options;

    /** Where refits start; for a simulation, also the truth. */
    final Theta theta;

    private final List<int[]> strata;
    private @Nullable Offer offer;

    private final Provenance provenance;
    private @Nullable Engine engine;

    /** The study has had the additions. */
    public Replicates(Kind kind, Study study, List<Additions> additions, Provenance provenance, Theta theta) {
        this.provenance = provenance;
        Options options = provenance.options();
        this.additions = additions;
        this.kind = kind;
        this.study = study;
        this.options = options;
        this.theta = theta;
        strata = kind == Kind.BOOTSTRAP ? strata(study, options) : List.of();
    }

    public static List<int[]> strata(Study study, Options options) {
        return options.stratify()
                .map(column -> study.covariates().groups(column, "--stratify"))
                .orElse(List.of(Matrices.indices(study.subjects().size(), i -> true)));
    }

    /** Those that the checkpoint lacks are run, here or on the cluster, which reads the model from its source. */
    public List<Outcome> all(int count, @Nullable Checkpoint checkpoint, ModelSource source) {
        Map<Integer, Outcome> outcomes =
                new ConcurrentHashMap<>(checkpoint == null ? Map.of() : checkpoint.replicates());
        List<Integer> numbers = IntStream.range(0, count)
                .filter(number -> !outcomes.containsKey(number))
                .boxed()
                .toList();
        BiConsumer<Integer, Outcome> finished = (number, outcome) -> {
            outcomes.put(number, outcome);
            for (String warning : outcome.warnings()) provenance.warn("On the cluster: " + warning);
            if (checkpoint != null) checkpoint.keep(number, outcome);
            options.progress().update("Replicates", outcomes.size(), count);
        };
        Cluster.Work<Integer, Outcome> work = options.spark().isPresent() ? new ClusterJob(this, source) : this::run;
        Cluster.share(
                options.spark().isPresent()
                        ? options
                        : options.withThreads(Engines.refitsAtOnce(engine(), study, options)),
                work,
                numbers.size(),
                numbers::get,
                (task, outcome) -> finished.accept(numbers.get(task), outcome));

        return IntStream.range(0, count).mapToObj(outcomes::get).toList();
    }

    public static Study apply(List<Additions> additions, Study study) {
        Study result = study;
        for (Additions each : additions) result = each.applyTo(result);
        return result;
    }

    /** One for all the replicates on this machine. */
    private synchronized Engine engine() {
        if (engine == null) engine = Engines.choose(options, new Timeline(study), provenance, true);
        return engine;
    }

    /** With what this machine has to say of how it ran. */
    Outcome runRemotely(int number) {
        return run(number).with(provenance.workerWarnings());
    }

    Outcome run(int number) {
        // Subsamples come in complementary pairs (Shah and Samworth 2013).
        SplittableRandom random = Philox.stream(
                options.seed(), kind == Kind.SUBSAMPLE ? number / 2 : number, 0, RandomStream.RESAMPLING.ordinal());
        Options own = options.withThreads(1).withSeed(random.nextLong()).withProgress((stage, done, total) -> {});
        try {
            if (kind == Kind.SUBSAMPLE) return select(half(number % 2, random), own);
            if (kind == Kind.SIMULATION) {
                Study simulated = apply(additions, simulate(own));
                return fit(
                        simulated,
                        theta.on(simulated
                                .start()
                                .withTerms(Additions.named(simulated, selected()))
                                .design()),
                        own.withSeed(random.nextLong()));
            }
            int[] chosen = strata.stream()
                    .flatMapToInt(members ->
                            random.ints(members.length, 0, members.length).map(m -> members[m]))
                    .sorted()
                    .toArray();
            return fit(study.of(chosen, Study.Purpose.FIT), theta.of(chosen), own);
        } catch (RunFault fault) {
            throw fault;
        } catch (InputException unusable) {
            return Outcome.failed(String.valueOf(unusable.getMessage()));
        }
    }

    List<String> selected() {
        return theta.design().candidates().stream()
                .map(Design.Coefficient::name)
                .toList();
    }

    private int[] half(int which, SplittableRandom random) {
        int subjects = study.subjects().size();
        double[] keys = random.doubles(subjects).toArray();
        return IntStream.range(0, subjects)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> keys[i]))
                .skip((long) which * (subjects / 2))
                .limit(subjects / 2)
                .mapToInt(i -> i)
                .sorted()
                .toArray();
    }

    private Study simulate(Options own) {
        Timeline timeline = new Timeline(study);
        Engine engine = engine();
        if (study.analysis().stream() instanceof Translation stream) {
            Translation simulated =
                    stream.with(new StreamSimulator(study, stream, theta, own.seed(), Engines.opener(engine, own))
                            .simulate(1, false)
                            .get(0)
                            .data());
            return study.with(simulated.analysis, simulated.table);
        }
        try (Workspace workspace = Engines.open(timeline, engine, own, 1)) {
            return study.withData(
                    StudyReport.table(study, new Simulator(workspace, theta, 0).draw(0, Simulator.Detail.FULL)));
        }
    }

    private Outcome estimate(Study part, Theta start, Options own, boolean scans, Function<Fitter, Outcome> work) {
        part.requireIdentifiable(start.design());
        Timeline timeline = new Timeline(part);
        Engine engine = engine();
        Method method = Method.of(part, own).estimating();
        Plan plan = method.plan();
        // The standard errors show which estimates the replicate's data determine.
        if (plan.errors() == null)
            method = method.with(new Plan(plan.estimation(), plan.evaluation(), Plan.Errors.OBSERVED));
        try (Workspace workspace =
                Engines.open(timeline, engine, own, Fitter.chainsFor(part, method, own, engine, scans))) {
            return work.apply(new Fitter(workspace, method, own, scans));
        }
    }

    /** The terms are defined on the whole study, so that their names are the same in every half. */
    private synchronized Offer offer() {
        if (offer == null) offer = Offer.forSelection(study, options);
        return offer;
    }

    private Outcome select(int[] half, Options own) {
        Study part = study.of(half, Study.Purpose.FIT);
        Theta start = theta.of(half);
        return estimate(part, start, own, true, fitter -> {
            Estimator estimator = fitter.exact();
            Optimum chosen = Selection.run(
                            estimator,
                            offer().of(part, half),
                            VaryingScores.NONE,
                            estimator.maximize(start).optimum(),
                            own)
                    .chosen();
            if (!Double.isFinite(chosen.deviance())) return Outcome.failed("The likelihood is not finite.");
            Map<String, Double> effects = new LinkedHashMap<>();
            for (Design.Coefficient term : chosen.theta().design().candidates())
                effects.put(term.name(), chosen.theta().coefficientNamed(term.name()));
            return new Outcome(effects, Map.of(), "");
        });
    }

    /** It stays on the side of any flip-flop on which it starts. */
    private Outcome fit(Study part, Theta start, Options own) {
        return estimate(part, start, own, false, fitter -> {
            Inference inference =
                    fitter.fit(start, Fitter.NO_MODES, false, () -> {}).inference();
            if (!inference.converged())
                return Outcome.failed(inference.warnings().get(0));
            Map<String, Double> values = new LinkedHashMap<>();
            Map<String, Double> errors = new LinkedHashMap<>();
            Reported reported = new Reported(part, start);
            double[] found = reported.values(Undetermined.blanked(inference, start));
            double[][] covariance = reported.covariance(inference);
            for (int k = 0; k < found.length; k++) {
                Reported.Item item = reported.items().get(k);
                values.put(item.name(), found[k]);
                errors.put(item.name(), item.fixed() ? Double.NaN : Math.sqrt(covariance[k][k]));
            }
            return new Outcome(values, errors, "");
        });
    }
}
