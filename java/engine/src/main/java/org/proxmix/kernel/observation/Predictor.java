package org.proxmix.kernel.observation;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.proxmix.kernel.Draws;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.kinetics.Dynamics;
import org.proxmix.kernel.kinetics.Fault;
import org.proxmix.kernel.kinetics.Scope;
import org.proxmix.math.Categorical;
import org.proxmix.math.Matrices;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;
import org.proxmix.program.Variable;
import org.proxmix.study.FollowUp;
import org.proxmix.study.Study;
import org.proxmix.timeline.Fields;

/** Predicts every observation row, and finds when hazards add up to given amounts. */
public final class Predictor {
    /**
     * By observation.
     *
     * @param deviations of the observations, on the scale where they are normal; NaN where they have none
     * @param negative the observations whose deviation the model writes as a negative number
     * @param weightedResiduals NaN on censored rows too, and meaningless where the row has no value
     * @param logLikelihoods of the subject's rows so far
     * @param faults the ordinals of the {@link Fault} of the compartments
     *
     */
    public record Predictions(
            double[] values,
            double[] deviations,
            int[] negative,
            double[] weightedResiduals,
            double[] logLikelihoods,
            double[] faults) {
        /** Refuses the first of some values, by observation, that is NaN. */
        public void requireNumbers(Study study, double[] derived) {
            for (int k = 0; k < derived.length; k++) {
                if (Double.isNaN(derived[k])) throw Fault.of(faults[k]).at(study, k);
            }
        }
    }

    private static final int CHANNELS = 5;

    private final Workspace workspace;
    private final int[] effects;
    private final int[] target;
    private final int subpopulation;
    private final int[] shares;
    private @Nullable Program sharing;
    private final Map<Integer, Program> inversions = new HashMap<>();

    private @Nullable Program prediction;
    private @Nullable Outputs variables;

    public Predictor(Workspace workspace) {
        this.workspace = workspace;
        effects = workspace.newColumns(workspace.structure().latentCount());
        target = workspace.newColumns(2);
        subpopulation = workspace.newColumns(1)[0];
        shares = workspace.newColumns(workspace.study().model().logShares().size());
    }

    /** With every random effect at zero. */
    public Predictions population(Theta theta) {
        return individual(theta, theta.latentMeans());
    }

    /**
     * At the given latent variables, as [latent variable][subject]. In a mixture, one more row may give the subpopulations;
     * otherwise each subject is in its most common one.
     */
    public Predictions individual(Theta theta, double[][] latent) {
        if (prediction == null) prediction = compilePrediction();
        run(prediction, theta, latent);
        double[][] channels = workspace.emitted(CHANNELS);
        int[] negative = Matrices.indices(channels[1].length, k -> channels[1][k] < 0);
        for (int k : negative) channels[1][k] = -channels[1][k];
        return new Predictions(channels[0], channels[1], negative, channels[2], channels[3], channels[4]);
    }

    private void run(Program program, Theta theta, double[][] latent) {
        upload(theta, latent);
        workspace.run(program, theta, RandomStream.NONE, 0);
    }

    private void upload(Theta theta, double[][] latent) {
        if (shares.length > 0)
            workspace.write(
                    subpopulation,
                    latent.length > effects.length ? latent[effects.length] : Categorical.likeliest(shares(theta)));
        for (int j = 0; j < effects.length; j++) workspace.write(effects[j], latent[j]);
    }

    /** Each endpoint's variable at every observation, as [endpoint][observation]. */
    public double[][] variables(Theta theta, double[][] latent) {
        if (variables == null)
            variables = new Outputs(workspace.study().model().endpoints().stream()
                    .<Function<Scope, Expr>>map(endpoint -> scope -> scope.of(endpoint.variable()))
                    .toList());
        return variables.atObservations(theta, latent);
    }

    /** Any expressions of the model, compiled once. After them comes one more, the time. */
    public final class Outputs {
        private final Program program;
        private final int channels;

        public Outputs(List<Function<Scope, Expr>> expressions) {
            channels = expressions.size() + 1;
            Code code = new Code();
            likelihood(code, code.constant(0)).walk(scope -> {
                for (int c = 0; c < expressions.size(); c++)
                    code.emit(c, expressions.get(c).apply(scope));
                code.emit(expressions.size(), workspace.field(code, Fields.TIME));
            });
            program = workspace.compile(code, "curves");
        }

        /** As [expression][observation], at latent variables as {@link #individual} takes them. */
        public double[][] atObservations(Theta theta, double[][] latent) {
            run(program, theta, latent);
            return workspace.emitted(channels);
        }

        /** As [subject][expression][step]. */
        public double[][][] atSteps(Theta theta, double[][] latent) {
            run(program, theta, latent);
            return workspace.emittedSteps(channels);
        }
    }

    private Expr[] parameters(Code code) {
        return Walk.within(
                workspace,
                new PopulationDensity(code, workspace).parameters(code.load(effects)),
                code.load(subpopulation));
    }

    /** Each subject's probability of each subpopulation before its data are seen, as [subpopulation][subject]. */
    private double[][] shares(Theta theta) {
        if (sharing == null) {
            Code code = new Code();
            Expr[] logs = Walk.logShares(code, workspace, new Dynamics(code, workspace, parameters(code)));
            code.store(shares, Exprs.of(logs.length, k -> logs[k].exp()));
            sharing = workspace.compile(code, "shares");
        }
        workspace.run(sharing, theta, RandomStream.NONE, 0);
        return workspace.read(shares);
    }

    private Walk likelihood(Code code, Expr latest) {
        return new Walk(code, workspace, parameters(code), null, workspace.variances(code), latest, new Variable[0]);
    }

    private Program compilePrediction() {
        Code code = new Code();
        Walk likelihood = likelihood(code, code.constant(Double.POSITIVE_INFINITY));
        likelihood.walk(scope -> {
            Expr[] channels = Exprs.filled(CHANNELS, code.constant(0));
            for (Observer observer : likelihood.observers) {
                Expr value = scope.of(observer.observation.variable());
                Expr residual = observer.field(Fields.CENSORING)
                        .select(
                                Double.NaN,
                                observer.value.minus(observer.centre(scope)).over(observer.deviation(scope)));
                Expr[] own = {value, observer.writtenDeviation(scope), residual, likelihood.value(), likelihood.fault()
                };
                channels = Exprs.select(observer.observed, own, channels);
            }
            for (int channel = 0; channel < channels.length; channel++) code.emit(channel, channels[channel]);
        });
        return workspace.compile(code, "predict");
    }

    /** When each individual's cumulative hazard reaches a target, or infinity if it never does. */
    public double[] eventTimes(Theta theta, double[][] latent, int endpoint, double[] targets, int bisections) {
        Program program = inversions.computeIfAbsent(endpoint, unused -> {
            Code code = new Code();
            Expr longest = code.constant(new FollowUp(workspace.study(), endpoint).longest());
            code.store(target[1], bisect(code, longest, code.load(target[0]), time -> {
                Walk likelihood = likelihood(code, time);
                likelihood.walk(scope -> {});
                return ((HazardObserver) likelihood.observers.get(endpoint)).cumulative();
            }));
            return workspace.compile(code, "events");
        });
        upload(theta, latent);
        workspace.write(target[0], targets);
        workspace.run(program, theta, RandomStream.NONE, 0, bisections);
        return workspace.read(target[1], 0);
    }

    /** A random lifetime for each observation, or infinity past the study's longest. */
    public double[] lifetimes(Theta theta, double[][] latent, int endpoint, int replicate, int bisections) {
        Program program = inversions.computeIfAbsent(endpoint, unused -> {
            Code code = new Code();
            Expr longest = code.constant(new FollowUp(workspace.study(), endpoint).longest());
            Draws draws = new Draws(code, workspace.subject(code), code.constant(endpoint));
            Walk likelihood = likelihood(code, longest);
            HazardObserver observer = (HazardObserver) likelihood.observers.get(endpoint);
            likelihood.walk(scope -> code.emit(
                    0, bisect(code, longest, draws.uniforms(1)[0].log().negated(), observer::lifetimeIntegral)));
            return workspace.compile(code, "lifetimes");
        });
        upload(theta, latent);
        workspace.run(program, theta, RandomStream.SIMULATION, replicate, bisections);
        return workspace.emitted(1)[0];
    }

    private Expr bisect(Code code, Expr longest, Expr target, UnaryOperator<Expr> integral) {
        Variable low = code.variable(0);
        Variable high = code.variable(longest.times(2));
        code.repeat(workspace.control(code, 0), round -> {
            Expr middle = code.snapshot(low.plus(high).times(0.5));
            Expr value = integral.apply(middle);
            Expr reached = code.snapshot(target.atMost(value));
            code.assign(new Variable[] {low, high}, new Expr[] {
                reached.select(low, middle),
                value.isFinite().or(reached).select(reached.select(middle, high), Double.NaN)
            });
        });
        return high.above(longest).select(Double.POSITIVE_INFINITY, high);
    }
}
