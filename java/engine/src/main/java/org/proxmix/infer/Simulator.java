package org.proxmix.infer;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.proxmix.api.InputException;
import org.proxmix.data.Words;
import org.proxmix.kernel.Predictor;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.language.ModelFile;
import org.proxmix.language.Response;
import org.proxmix.math.Matrices;
import org.proxmix.math.Philox;
import org.proxmix.model.Covariances;
import org.proxmix.model.FollowUp;
import org.proxmix.model.Study;
import org.proxmix.model.Theta;

/** Draws new subjects and observations on a study's design. */
public final class Simulator {
    /**
     * One simulated study.
     *
     * @param values by row of the data file: the observation, or on a lifetime's row the lifetime, uncensored
     * @param events for each endpoint of events, each subject's times
     */
    public record Replicate(double[] values, Map<Integer, List<List<Double>>> events) {}

    private static final int MOST_EVENTS = 100_000;

    private final Workspace workspace;
    private final Study study;
    private final Predictor predictor;

    public Simulator(Workspace workspace) {
        this.workspace = workspace;
        study = workspace.study();
        predictor = new Predictor(workspace);
    }

    /** Whether every kind of observation of the model can be drawn. */
    public static boolean canDraw(ModelFile model) {
        return model.observations().stream().noneMatch(observation -> observation.response() == Response.LOGLIK);
    }

    public static void requireDrawable(ModelFile model) {
        if (canDraw(model)) return;
        throw new InputException(
                model.path().toString(),
                "a written log-likelihood cannot be simulated, since it does not say how to draw DV",
                "Use one of the named distributions");
    }

    public Replicate draw(Theta theta, int replicate) {
        SplittableRandom random = Philox.stream(workspace.seed(), replicate, 0, RandomStream.OBSERVATIONS.ordinal());
        double[][] latent = theta.latentMeans();
        double[][] factor = Covariances.factor(theta.structure(), theta.values());
        double[] normals = new double[latent.length];
        for (int i = 0; i < workspace.subjects(); i++) {
            for (int j = 0; j < latent.length; j++) {
                normals[j] = random.nextGaussian();
                latent[j][i] += Matrices.dot(factor[j], normals);
            }
        }
        Predictor.Predictions predictions = predictor.individual(theta, latent);
        double[] values = new double[predictions.values().length];
        for (int row = 0; row < values.length; row++) {
            if (study.endpoints().of(row) >= 0)
                values[row] = observe(
                        study.model().observations().get(study.endpoints().of(row)), predictions, row, random);
        }
        Map<Integer, List<List<Double>>> events = new TreeMap<>();
        for (int e = 0; e < study.model().observations().size(); e++) {
            Response response = study.model().observations().get(e).response();
            if (response == Response.EVENT) events.put(e, events(theta, e, random));
            double[] lifetimes =
                    response == Response.LIFETIME ? predictor.lifetimes(theta, e, replicate) : new double[0];
            for (int row = 0; row < lifetimes.length; row++) {
                if (study.endpoints().of(row) == e) values[row] = lifetimes[row];
            }
        }
        return new Replicate(values, events);
    }

    private static double observe(
            ModelFile.Observation observation, Predictor.Predictions predictions, int row, SplittableRandom random) {
        double mean = predictions.values()[row];
        return switch (observation.response()) {
            case LOGNORMAL -> mean * Math.exp(predictions.deviations()[row] * random.nextGaussian());
            case POISSON ->
                mean > 0 && mean < 1e9
                        ? new PoissonDistribution(null, mean, 1e-12, 10_000_000)
                                .inverseCumulativeProbability(random.nextDouble())
                        : mean == 0 ? 0 : Double.NaN;
            case BERNOULLI -> mean >= 0 && mean <= 1 ? (random.nextDouble() < mean ? 1 : 0) : Double.NaN;
            case ORDINAL -> {
                double uniform = random.nextDouble();
                int level = 0;
                double under = 0;
                for (int k = 0; k < observation.thresholds().size(); k++) {
                    if (!(predictions.cumulative()[k][row] >= under)) yield Double.NaN;
                    under = predictions.cumulative()[k][row];
                    level += uniform >= under ? 1 : 0;
                }
                yield observation.levels().get(level);
            }
            case EVENT, LIFETIME, LOGLIK -> 0;
            default -> mean + predictions.deviations()[row] * random.nextGaussian();
        };
    }

    /** The cumulative hazard at the events is a Poisson process of rate 1. */
    private List<List<Double>> events(Theta theta, int endpoint, SplittableRandom random) {
        boolean repeated = new FollowUp(study, endpoint).repeated();
        List<List<Double>> events = Stream.<List<Double>>generate(ArrayList::new)
                .limit(workspace.subjects())
                .toList();
        double[] targets = new double[workspace.subjects()];
        boolean any = true;
        for (int round = 0; any && (round == 0 || repeated); round++) {
            for (int i = 0; i < targets.length; i++) targets[i] += random.nextExponential();
            double[] times = predictor.eventTimes(theta, endpoint, targets);
            any = false;
            for (int i = 0; i < times.length; i++) {
                if (times[i] == Double.POSITIVE_INFINITY) continue;
                if (Double.isNaN(times[i]) || round == MOST_EVENTS) {
                    throw new InputException(
                            study.model()
                                    .observations()
                                    .get(endpoint)
                                    .variable()
                                    .place(),
                            "the hazard of ID "
                                    + Words.quote(study.subjects().get(i).id())
                                    + " has no finite integral, or gives over " + MOST_EVENTS + " events",
                            "Check the equations and the parameter values");
                }
                events.get(i).add(times[i]);
                any = true;
            }
        }
        return events;
    }
}
