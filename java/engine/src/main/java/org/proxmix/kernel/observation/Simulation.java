package org.proxmix.kernel.observation;

import java.util.Arrays;
import org.proxmix.compute.Sums;
import org.proxmix.kernel.Draws;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.kinetics.Dynamics;
import org.proxmix.kernel.kinetics.Fault;
import org.proxmix.kernel.kinetics.Scope;
import org.proxmix.model.Endpoint;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;
import org.proxmix.program.SpecialFunctions;
import org.proxmix.program.Summand;
import org.proxmix.program.Variable;

/** Draws a new subject in every slot, and its observations. Those of hazards and of written likelihoods are 0. */
public final class Simulation {
    /** Of a count, which must fit an int. */
    private static final double LARGEST_MEAN = 1e9;

    /** No count is drawn so many standard deviations from its mean. */
    private static final double POISSON_REACH = 10;

    /** The normals that one call of the generator gives. */
    private static final int DRAWN_AT_ONCE = 4;

    private final Workspace workspace;
    private final Program program;
    private final int[] latent;
    private final Summand[] faults = new Summand[Fault.values().length];

    public Simulation(Workspace workspace) {
        this.workspace = workspace;
        Code code = new Code();
        Draws draws = new Draws(
                code,
                workspace.subject(code),
                workspace.chain(code).plus(workspace.control(code, 0).times(workspace.chains())));
        PopulationDensity population = new PopulationDensity(code, workspace);
        Expr[] effects = code.snapshot(population.draw(draws.normals(population.mean.length)));
        Expr[] parameters = population.parameters(effects);
        Expr subpopulation = subpopulation(code, parameters, draws);
        Expr[] drawn = Walk.within(workspace, effects, subpopulation);
        latent = workspace.newColumns(drawn.length);
        code.store(latent, drawn);

        Variable[] normals = code.zeros(DRAWN_AT_ONCE);
        Variable left = code.variable(0);
        Variable fault = code.variable(0);
        Walk walk = new Walk(
                code,
                workspace,
                Walk.within(workspace, parameters, subpopulation),
                null,
                workspace.variances(code),
                code.constant(0),
                new Variable[0]);
        walk.walk(scope -> {
            code.when(left.not(), () -> {
                code.assign(normals, draws.normals(DRAWN_AT_ONCE));
                code.set(left, DRAWN_AT_ONCE);
            });
            Expr value = code.constant(0);
            for (Observer observer : walk.observers) {
                value = observer.observed.select(observe(observer, scope, normals[0]), value);
                code.set(fault, observer.observed.and(fault.not()).select(walk.fault(), fault));
            }
            code.emit(0, value);
            code.assign(Arrays.copyOf(normals, DRAWN_AT_ONCE - 1), Exprs.slice(normals, 1, DRAWN_AT_ONCE - 1));
            code.add(left, code.constant(-1));
        });
        for (int kind = 0; kind < faults.length; kind++) faults[kind] = code.sum(fault.equalTo(kind));
        program = workspace.compile(code, "simulate");
    }

    private Expr subpopulation(Code code, Expr[] parameters, Draws draws) {
        Expr number = code.constant(1);
        if (workspace.study().model().logShares().isEmpty()) return number;
        Expr[] logs = Walk.logShares(
                code, workspace, new Dynamics(code, workspace, Walk.within(workspace, parameters, number)));
        Expr rest = draws.uniforms(1)[0];
        for (int k = 0; k + 1 < logs.length; k++) {
            rest = rest.minus(logs[k].exp());
            number = number.plus(rest.above(0));
        }
        return code.snapshot(number);
    }

    private static Expr observe(Observer observer, Scope scope, Expr normal) {
        Endpoint endpoint = observer.observation;
        Expr mean = scope.of(endpoint.variable());
        Expr uniform = SpecialFunctions.normalCdf(normal);
        return switch (endpoint.response()) {
            case NORMAL -> mean.plus(observer.deviation(scope).times(normal));
            case LOGNORMAL -> mean.times(observer.deviation(scope).times(normal).exp());
            case POISSON -> poisson(observer, mean, uniform);
            case BERNOULLI ->
                observer.code
                        .constant(0)
                        .atMost(mean.times(mean.subtractedFrom(1)))
                        .select(uniform.below(mean), Double.NaN);
            case ORDINAL -> ordinal(endpoint, DiscreteObserver.cumulative(endpoint, scope), uniform);
            case EVENT, LIFETIME, LOGLIK -> observer.code.constant(0);
        };
    }

    /** NaN unless the thresholds increase. */
    private static Expr ordinal(Endpoint endpoint, Expr[] cumulative, Expr uniform) {
        Expr level = uniform.graph().constant(endpoint.levels().get(0));
        Expr under = uniform.graph().constant(0);
        Expr ordered = uniform.graph().constant(1);
        for (int c = 0; c < cumulative.length; c++) {
            ordered = ordered.and(under.atMost(cumulative[c]));
            under = cumulative[c];
            level = under.atMost(uniform).select(endpoint.levels().get(c + 1), level);
        }
        return ordered.select(level, Double.NaN);
    }

    /** By inversion, from the least count that has any chance. */
    private static Expr poisson(Observer observer, Expr given, Expr uniform) {
        Code code = observer.code;
        Expr sound = code.snapshot(code.constant(0).atMost(given).and(given.below(LARGEST_MEAN)));
        Expr mean = code.snapshot(sound.and(observer.observed).select(given, 0));
        Expr reach = mean.sqrt().times(POISSON_REACH);
        Variable count = code.variable(mean.minus(reach).floor().max(0));
        Variable term =
                code.variable(count.select(count.times(mean.log()).minus(SpecialFunctions.logGamma(count.plus(1))), 0)
                        .minus(mean)
                        .exp());
        Variable rest = code.variable(uniform.minus(term));
        code.whileTrue(
                rest.above(0)
                        .and(count.below(mean.plus(reach).plus(POISSON_REACH)))
                        .and(mean.above(0)),
                () -> {
                    code.add(count, code.constant(1));
                    code.set(term, term.times(mean).over(count));
                    code.set(rest, rest.minus(term));
                });
        return sound.select(count, Double.NaN);
    }

    /**
     * Leaves the observations as the one emitted channel, and returns how many slots had each {@link Fault}.
     *
     * @param looseness what multiplies the tolerance of the ODE solver
     * @param stream with the round, it keeps the random numbers apart
     */
    public double[] run(Theta theta, double looseness, int stream, int round) {
        Sums sums = workspace.runOn(null, program, theta, looseness, RandomStream.NEW_SUBJECTS, round, stream);
        double[] counts = new double[faults.length];
        for (int kind = 0; kind < counts.length; kind++) counts[kind] = sums.get(faults[kind]);
        return counts;
    }

    /** Those of the last run's first chains, as {@link Predictor#individual} takes them. */
    public double[][] latent() {
        return workspace.read(latent);
    }
}
