package org.proxmix.kernel.observation;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.proxmix.compute.Sums;
import org.proxmix.equation.Equations;
import org.proxmix.kernel.Draws;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.kinetics.Dynamics;
import org.proxmix.kernel.kinetics.Fault;
import org.proxmix.kernel.kinetics.Scope;
import org.proxmix.model.Block;
import org.proxmix.model.Builtin;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Node;
import org.proxmix.model.ResidualCorrelation;
import org.proxmix.model.Transform;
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

    /**
     * A normal distribution from which rows of a continuous endpoint are drawn in place of its own.
     *
     * @param mean null for the endpoint's own mean and deviation
     * @param scale turns the draw into a value of DV
     * @param floor under which the distribution is cut off; minus infinity if it is not
     */
    public record Density(@Nullable Node mean, @Nullable Node deviation, Transform scale, double floor) {
        private Expr draw(Observer observer, Scope scope, Expr normal) {
            Expr centre = mean == null ? observer.centre(scope) : scope.of(mean);
            Expr spread = deviation == null
                    ? observer.deviation(scope)
                    : scope.of(deviation).abs();
            if (Double.isInfinite(floor)) return scale.toNatural(centre.plus(spread.times(normal)));
            // The upper tail's probability is uniform between 0 and its value at the floor.
            Expr tail = SpecialFunctions.normalCdf(centre.minus(floor).over(spread))
                    .times(SpecialFunctions.normalCdf(normal.negated()));
            return scale.toNatural(centre.minus(spread.times(SpecialFunctions.normalQuantile(tail)))
                    .max(floor));
        }
    }

    private final Workspace workspace;
    private final Program program;
    private final int[] latent;
    private final Summand[] faults = new Summand[Fault.values().length];

    /** The program emits the endpoints' own draws, and then a channel for each density. */
    public Simulation(Workspace workspace, List<Density> densities) {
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
        Variable[] held =
                code.zeros(workspace.study().model().residualEffects(0).size());
        Variable left = code.variable(0);
        Variable fault = code.variable(0);
        Expr[] variances = workspace.variances(code);
        Walk walk = new Walk(
                code,
                workspace,
                Walk.within(workspace, parameters, subpopulation),
                null,
                variances,
                code.constant(0),
                new Variable[0]);
        walk.walk(scope -> {
            code.when(left.not(), () -> {
                code.assign(normals, draws.normals(DRAWN_AT_ONCE));
                code.set(left, DRAWN_AT_ONCE);
            });
            Expr value = code.constant(0);
            for (Observer observer : walk.observers) {
                value = observer.observed.select(
                        isCurved(observer.observation) || observer.observation.correlation() != null
                                ? asWritten(observer, scope, variances, draws, held)
                                : observe(observer, scope, normals[0]),
                        value);
                code.set(fault, observer.observed.and(fault.not()).select(walk.fault(), fault));
            }
            code.emit(0, value);
            for (int d = 0; d < densities.size(); d++)
                code.emit(d + 1, densities.get(d).draw(walk.observers.get(0), scope, normals[0]));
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

    /** Whether a control stream's Y takes a function of an EPS, as F * EXP(EPS(1)) does. Only its likelihood is linearized. */
    private boolean isCurved(Endpoint endpoint) {
        if (!workspace.study().followsNonmem() || !endpoint.response().isContinuous()) return false;
        Equations equations = workspace.study().model().equations();
        return equations.operations(List.of(endpoint.value())).stream()
                .anyMatch(call -> (call.function() == Builtin.POWER || call.function().arity == 1)
                        && call.function() != Builtin.NEGATE
                        && equations.operations(List.of(call)).stream()
                                .anyMatch(
                                        inner -> inner.arguments().stream().anyMatch(Node.Residual.class::isInstance)));
    }

    /**
     * A control stream's observation with each of its residual effects drawn. A group of rows that share an L2 shares the draws.
     *
     * @param normals holds the standard normal draw of each effect from row to row
     */
    private Expr asWritten(Observer observer, Scope scope, Expr[] variances, Draws draws, Variable[] normals) {
        List<Block.Effect> effects = workspace.study().model().residualEffects(observer.endpoint);
        ResidualCorrelation groups = observer.observation.correlation();
        Expr opens = groups == null ? observer.observed : observer.observed.and(scope.of(groups.opens()));
        observer.code.assign(normals, Exprs.select(opens, draws.normals(effects.size()), normals));
        Map<Node, Expr> drawn = new HashMap<>();
        for (int r = 0; r < normals.length; r++) {
            String size = effects.get(r).deviationName();
            drawn.put(
                    new Node.Residual(effects.get(r).name()),
                    size.isEmpty()
                            ? normals[r]
                            : normals[r].times(variances[workspace.structure().indexOf(size)].exp()));
        }
        return scope.withResiduals(node -> Objects.requireNonNull(drawn.get(node)))
                .of(observer.observation.value());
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
     * Leaves the observations as the emitted channels, and returns how many slots had each {@link Fault}.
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
