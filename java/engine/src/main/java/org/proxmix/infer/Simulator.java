package org.proxmix.infer;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.input.Words;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.kinetics.Fault;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.kernel.observation.Simulation;
import org.proxmix.math.Matrices;
import org.proxmix.math.Philox;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Response;
import org.proxmix.parameter.Theta;
import org.proxmix.study.FollowUp;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/** Draws new subjects and observations on a study's design. */
public final class Simulator {

    /** How much looser ODE tolerances are where only ranks and percentiles are wanted. */
    private static final double ROUGH_SOLVER = 100;

    /**
     * One simulated study.
     *
     * @param values by observation: its value, or for a lifetime its length, uncensored
     * @param events for each endpoint of events, each subject's times
     * @param stops as [endpoint][subject], the time of the event after which the endpoint is not observed; infinite if there is none
     */
    public record Replicate(double[] values, Map<Integer, List<List<Double>>> events, double[][] stops) {}

    /** How much is drawn of hazards. */
    public enum Detail {
        FULL(100_000, 42),
        FOR_PLOTS(3, 11);

        /** Of one subject. */
        final int mostEvents;

        /** Each halves the error of a time. */
        final int bisections;

        Detail(int mostEvents, int bisections) {
            this.mostEvents = mostEvents;
            this.bisections = bisections;
        }
    }

    private final Workspace workspace;
    private final Study study;
    private final Theta theta;
    private final Predictor predictor;
    private final Simulation simulation;
    private final int stream;
    private final int channels;
    private @Nullable Endings endings;
    private double[] faults = new double[Fault.values().length];

    /** Simulators with different streams are independent. */
    public Simulator(Workspace workspace, Theta theta, int stream) {
        this(workspace, theta, stream, List.of());
    }

    /** One whose {@link #values} may come from other densities than the endpoint's own. */
    public Simulator(Workspace workspace, Theta theta, int stream, List<Simulation.Density> densities) {
        channels = densities.size() + 1;
        this.workspace = workspace;
        this.theta = theta;
        this.stream = stream;
        study = workspace.study();
        predictor = new Predictor(workspace);
        simulation = new Simulation(workspace, densities);
    }

    public static void requireDrawable(Study study) {
        if (study.model().endpoints().stream().noneMatch(observation -> observation.response() == Response.LOGLIK))
            return;
        throw new InputException(
                study.analysis().source(),
                "a written log-likelihood cannot be simulated, since it does not say how to draw DV",
                "Use one of the named distributions");
    }

    /** How many of the subjects drawn so far had a fault. */
    public long count(Fault fault) {
        return Math.round(faults[fault.ordinal()]);
    }

    public Predictor predictor() {
        return predictor;
    }

    /**
     * Studies without their hazards, as [observation][replicate].
     *
     * @param count a multiple of the chains, which divide a tile
     * @param densityOf for each observation, the place of its density counted from 1, or 0 for its endpoint's own
     */
    public double[][] values(int count, IntUnaryOperator densityOf) {
        double[][] values = new double[study.observations().count()][count];
        for (int first = 0; first < count; first += workspace.chains()) {
            faults = Matrices.plus(faults, 1, simulation.run(theta, ROUGH_SOLVER, stream, first));
            workspace.emittedByChain(values, first, channels, densityOf);
        }
        return values;
    }

    public Replicate draw(int replicate, Detail detail) {
        SplittableRandom random =
                Philox.stream(workspace.seed(), replicate, stream, RandomStream.OBSERVATIONS.ordinal());
        simulation.run(theta, 1, stream, replicate);
        double[] values = workspace.emitted(channels)[0];
        double[][] latent = simulation.latent();
        if (detail == Detail.FULL && !Matrices.allFinite(values))
            predictor.individual(theta, latent).requireNumbers(study, values);
        Observations observations = study.observations();
        List<Endpoint> kinds = study.model().endpoints();
        Map<Integer, List<List<Double>>> events = new TreeMap<>();
        for (int e = 0; e < kinds.size(); e++) {
            if (kinds.get(e).response() == Response.EVENT) events.put(e, events(latent, e, detail, random));
            if (kinds.get(e).response() != Response.LIFETIME) continue;
            double[] lifetimes = predictor.lifetimes(theta, latent, e, replicate, detail.bisections);
            for (int k : observations.of(e)) values[k] = lifetimes[k];
        }
        if (endings == null) endings = new Endings(study);
        return new Replicate(values, events, endings.apply(events));
    }

    /** The cumulative hazard at the events is a Poisson process of rate 1. */
    private List<List<Double>> events(double[][] latent, int endpoint, Detail detail, SplittableRandom random) {
        int rounds = new FollowUp(study, endpoint).repeated() ? detail.mostEvents : 1;
        List<List<Double>> events = Stream.<List<Double>>generate(ArrayList::new)
                .limit(workspace.subjects())
                .toList();
        double[] targets = new double[workspace.subjects()];
        boolean any = true;
        for (int round = 1; any && round <= rounds; round++) {
            for (int i = 0; i < targets.length; i++) targets[i] += random.nextExponential();
            double[] times = predictor.eventTimes(theta, latent, endpoint, targets, detail.bisections);
            any = false;
            for (int i = 0; i < times.length; i++) {
                if (times[i] == Double.POSITIVE_INFINITY) continue;
                if (detail == Detail.FULL && (Double.isNaN(times[i]) || round == detail.mostEvents)) {
                    throw new InputException(
                            study.model().endpoints().get(endpoint).variable().place(),
                            "the hazard of ID "
                                    + Words.quote(study.subjects().get(i).id()) + " has no finite integral, or gives "
                                    + detail.mostEvents + " events",
                            "Check the equations and the parameter values");
                }
                events.get(i).add(times[i]);
                any = true;
            }
        }
        return events;
    }
}
