package org.proxmix.infer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.proxmix.api.InputException;
import org.proxmix.input.Words;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.kinetics.Fault;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.math.Categorical;
import org.proxmix.math.Matrices;
import org.proxmix.math.Philox;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Response;
import org.proxmix.parameter.Covariances;
import org.proxmix.parameter.Theta;
import org.proxmix.study.FollowUp;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/** Draws new subjects and observations on a study's design. */
public final class Simulator {

    /** Of a count, which must fit an int. */
    private static final double LARGEST_MEAN = 1e9;

    /** Beyond this mean, exp(-mean) nears the smallest double. */
    private static final double UNDERFLOW = 700;

    /**
     * One simulated study.
     *
     * @param values by observation: its value, or for a lifetime its length, uncensored
     * @param events for each endpoint of events, each subject's times
     */
    public record Replicate(double[] values, Map<Integer, List<List<Double>>> events) {}

    /**
     * How much is drawn of hazards.
     *
     * @param mostEvents of one subject, or 0 to draw neither events nor lifetimes
     * @param bisections each halves the error of a time
     */
    public record Detail(int mostEvents, int bisections) {
        public static final Detail FULL = new Detail(100_000, 42);
        public static final Detail FOR_PLOTS = new Detail(3, 11);
        public static final Detail NONE = new Detail(0, 0);
    }

    private final Workspace workspace;
    private final Study study;
    private final Theta theta;
    private final Predictor predictor;
    private final double[][] means;
    private final double[][] factor;
    private final double[][] shares;
    private final int stream;
    private final long[] faults = new long[Fault.values().length];

    /** Simulators with different streams are independent. */
    public Simulator(Workspace workspace, Theta theta, int stream) {
        this.workspace = workspace;
        this.theta = theta;
        this.stream = stream;
        study = workspace.study();
        predictor = new Predictor(workspace);
        means = theta.latentMeans();
        shares = predictor.shares(theta);
        factor = Covariances.factor(theta.structure(), theta.values());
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
        return faults[fault.ordinal()];
    }

    public Predictor predictor() {
        return predictor;
    }

    public Replicate draw(int replicate, Detail detail) {
        SplittableRandom random =
                Philox.stream(workspace.seed(), replicate, stream, RandomStream.OBSERVATIONS.ordinal());
        double[][] latent = Matrices.copy(means);
        double[] normals = new double[latent.length];
        for (int i = 0; i < workspace.subjects(); i++) {
            for (int j = 0; j < latent.length; j++) {
                normals[j] = random.nextGaussian();
                latent[j][i] += Matrices.dot(factor[j], normals);
            }
        }
        if (shares.length > 0) {
            latent = Arrays.copyOf(latent, latent.length + 1);
            latent[latent.length - 1] = subpopulations(random);
        }
        Predictor.Predictions predictions = predictor.individual(theta, latent);
        Observations observations = study.observations();
        List<Endpoint> kinds = study.model().endpoints();
        double[] values = new double[observations.count()];
        for (int k = 0; k < values.length; k++)
            values[k] = observe(kinds.get(observations.endpoint(k)), predictions, k, random);
        if (detail.equals(Detail.FULL)) predictions.requireNumbers(study, values);
        for (int i = 0; i < workspace.subjects(); i++) {
            int last = observations.first(i + 1) - 1;
            int k = observations.first(i);
            while (k < last && predictions.faults()[k] == 0) k++;
            faults[(int) predictions.faults()[k]]++;
        }
        Map<Integer, List<List<Double>>> events = new TreeMap<>();
        for (int e = 0; e < kinds.size() && detail.mostEvents() > 0; e++) {
            if (kinds.get(e).response() == Response.EVENT) events.put(e, events(latent, e, detail, random));
            if (kinds.get(e).response() != Response.LIFETIME) continue;
            double[] lifetimes = predictor.lifetimes(theta, latent, e, replicate, detail.bisections());
            for (int k : observations.of(e)) values[k] = lifetimes[k];
        }
        return new Replicate(values, events);
    }

    private double[] subpopulations(SplittableRandom random) {
        double[] drawn = new double[workspace.subjects()];
        double[][] bySubject = Matrices.transposed(shares);
        for (int i = 0; i < drawn.length; i++) {
            drawn[i] = Categorical.draw(bySubject[i], 1, random) + 1;
        }
        return drawn;
    }

    private static double observe(
            Endpoint observation, Predictor.Predictions predictions, int k, SplittableRandom random) {
        double mean = predictions.values()[k];
        return switch (observation.response()) {
            case LOGNORMAL -> mean * Math.exp(predictions.deviations()[k] * random.nextGaussian());
            case POISSON -> poisson(mean, random.nextDouble());
            case BERNOULLI -> mean >= 0 && mean <= 1 ? (random.nextDouble() < mean ? 1 : 0) : Double.NaN;
            case ORDINAL -> {
                double uniform = random.nextDouble();
                int level = 0;
                double under = 0;
                for (int c = 0; c < observation.thresholds().size(); c++) {
                    if (!(predictions.cumulative()[c][k] >= under)) yield Double.NaN;
                    under = predictions.cumulative()[c][k];
                    level += uniform >= under ? 1 : 0;
                }
                yield observation.levels().get(level);
            }
            case EVENT, LIFETIME, LOGLIK -> 0;
            default -> mean + predictions.deviations()[k] * random.nextGaussian();
        };
    }

    /** By inversion: adding up the terms is fastest while the first does not underflow. */
    private static double poisson(double mean, double uniform) {
        if (!(mean >= 0 && mean < LARGEST_MEAN)) return Double.NaN;
        if (mean > UNDERFLOW)
            return new PoissonDistribution(
                            null, mean, PoissonDistribution.DEFAULT_EPSILON, PoissonDistribution.DEFAULT_MAX_ITERATIONS)
                    .inverseCumulativeProbability(uniform);
        int count = 0;
        for (double term = Math.exp(-mean), rest = uniform - term; rest > 0 && term > 0; rest -= term)
            term *= mean / ++count;
        return count;
    }

    /** The cumulative hazard at the events is a Poisson process of rate 1. */
    private List<List<Double>> events(double[][] latent, int endpoint, Detail detail, SplittableRandom random) {
        int rounds = new FollowUp(study, endpoint).repeated() ? detail.mostEvents() : 1;
        List<List<Double>> events = Stream.<List<Double>>generate(ArrayList::new)
                .limit(workspace.subjects())
                .toList();
        double[] targets = new double[workspace.subjects()];
        boolean any = true;
        for (int round = 1; any && round <= rounds; round++) {
            for (int i = 0; i < targets.length; i++) targets[i] += random.nextExponential();
            double[] times = predictor.eventTimes(theta, latent, endpoint, targets, detail.bisections());
            any = false;
            for (int i = 0; i < times.length; i++) {
                if (times[i] == Double.POSITIVE_INFINITY) continue;
                if (detail.equals(Detail.FULL) && (Double.isNaN(times[i]) || round == detail.mostEvents())) {
                    throw new InputException(
                            study.model().endpoints().get(endpoint).variable().place(),
                            "the hazard of ID "
                                    + Words.quote(study.subjects().get(i).id()) + " has no finite integral, or gives "
                                    + detail.mostEvents() + " events",
                            "Check the equations and the parameter values");
                }
                events.get(i).add(times[i]);
                any = true;
            }
        }
        return events;
    }
}
