package org.proxmix.estimate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Options;
import org.proxmix.compute.Engine;
import org.proxmix.kernel.Chains;
import org.proxmix.kernel.ExactExpectation;
import org.proxmix.kernel.Expectation;
import org.proxmix.kernel.ImportanceSampler;
import org.proxmix.kernel.Integral;
import org.proxmix.kernel.Sweep;
import org.proxmix.kernel.Workspace;
import org.proxmix.loop.Loop;
import org.proxmix.loop.Schedule;
import org.proxmix.math.Matrices;
import org.proxmix.model.Study;
import org.proxmix.model.Theta;

/** Finds the maximum of a study's likelihood, with or without a penalty. */
public final class Estimator {

    /** The Monte Carlo standard error of -2 log-likelihood to reach with up to 1,000 subjects. */
    private static final double DEVIANCE_ERROR = 0.07;

    /** Random starts in a search for each subject's modes. */
    private static final int STARTS = 8;

    /** How much looser ODE tolerances are, unless the final integrals show that it matters. */
    private static final double ROUGH_SOLVER = 30;

    private static final int TRIAL_PASSES = 30;

    private final Workspace workspace;
    private final Options options;
    private final Chains chains;
    private final Schedule schedule;
    private final Sweep sweep;
    private final Expectation expectation;
    private final ImportanceSampler sampler;
    private final Newton newton;
    private final int points;
    private final List<String> warnings = new ArrayList<>();
    private Trace trace = new Trace();

    /** Compiles the programs. */
    public Estimator(Workspace workspace, Method method, Options options) {
        schedule = method.schedule();
        warnings.addAll(schedule.warnings());
        this.workspace = workspace;
        this.options = options;
        chains = new Chains(workspace);
        sweep = new Sweep(workspace, chains, method.sampler(), options.batch().orElse(1));
        expectation = schedule.recipe().isExact() ? new ExactExpectation(workspace) : sweep;
        sampler = new ImportanceSampler(workspace, chains);
        workspace.setLooseness(options.polish() ? ROUGH_SOLVER : 1);
        newton = new Newton(sampler, options.progress());
        points = Math.max(
                Math.max(64, Integer.highestOneBit(workspace.chains()))
                        << Math.min(3, Math.max(0, workspace.structure().latentCount() - 3)),
                Integer.highestOneBit(16_384 / workspace.subjects()));
    }

    /** Enough chains, a power of two, to fill the back end; spare lanes make them nearly free. */
    public static int chainsFor(Study study, Options options, Engine engine) {
        if (study.structure().latentCount() == 0) return 1;
        return options.chains()
                .orElse(Math.max(
                        1,
                        2
                                * Integer.highestOneBit((engine.slotsToFill() - 1)
                                        / study.subjects().size())));
    }

    /** Maximizes from values that may be far off, and looks for a higher maximum where there is a sign of one. */
    public Optimum maximize(Theta start) {
        return new OtherMaxima(this, start, warnings::add).best(fromAfar(start));
    }

    /** Returns what brings the chains, the proposals and the trace back to where they are, at an optimum. */
    Runnable remember(Optimum optimum) {
        Runnable restore = workspace.isLarge() ? () -> returnTo(optimum.theta()) : save();
        Trace own = trace;
        return () -> {
            restore.run();
            trace = own;
        };
    }

    /** Finds the chains and proposals again, where a copy of them would be large. */
    private void returnTo(Theta theta) {
        WarmUp.reachesData(chains, sweep, theta);
        sampler.begin(theta, STARTS);
        newton.learn(theta, points);
    }

    /**
     * Maximizes from values that are near their maximum, if there is one, so that a short run shows whether it is worth
     * finding. Null if it is not.
     *
     * @param hopeless the -2 log-likelihood after that run beyond which to give up
     */
    @Nullable
    Optimum tryFrom(Theta near, double hopeless) {
        if (!WarmUp.reachesData(chains, sweep, near)) return null;
        trace = new Trace();
        Theta reached =
                loop(near, Charge.NONE, true, schedule.lasting((int) Math.ceil(TRIAL_PASSES / schedule.batch()), 0));
        sampler.begin(reached, STARTS / 2);
        return -2 * integrate(reached).logLikelihood() > hopeless ? null : fromNear(reached);
    }

    /** The same by Newton steps alone, which keep to the nearest maximum where the stochastic loop may wander off. */
    @Nullable
    Optimum climbFrom(Theta near) {
        if (!options.polish() || !WarmUp.reachesData(chains, sweep, near)) return null;
        sampler.begin(near, STARTS);
        return polish(newton.adapt(near, points, 0), Charge.NONE);
    }

    /** Maximizes from afar with one entry held at its start, and then goes on with it free. Null if the start is impossible. */
    @Nullable
    Optimum holding(Theta start, int entry) {
        Theta held = start.pinned(entry);
        if (!options.polish() || !WarmUp.reachesData(chains, sweep, held)) return null;
        return polish(newton.adapt(start.with(fromNear(held).theta().values()), points, 0), Charge.NONE);
    }

    /** Maximizes from values that may be far off, on their side of any flip-flop. */
    public Optimum fromAfar(Theta start) {
        if (!WarmUp.reachesData(chains, sweep, start)) throw WarmUp.diagnose(workspace, chains, start);
        return fromNear(start);
    }

    private Optimum fromNear(Theta start) {
        trace = new Trace();
        return polish(iterate(start, Charge.NONE, true), Charge.NONE);
    }

    /** Runs the stochastic loop from where the chains are, and integrates at its end. */
    public Integral iterate(Theta start, Charge charge, boolean anneals) {
        Theta reached = loop(start, charge, anneals, schedule);
        if (anneals) sampler.begin(reached, STARTS);
        return newton.adapt(reached, points, 0);
    }

    private Theta loop(Theta start, Charge charge, boolean anneals, Schedule phases) {
        MixedModel model = new MixedModel(
                expectation, start, charge, anneals && !schedule.recipe().isExact());
        double[] estimate = Loop.run(model, phases, start.values(), (step, values, statistics) -> {
                    if (anneals) {
                        trace.add(step.exploring() ? "explore" : "smooth", start.with(values));
                        options.progress().update(step.exploring() ? "Exploring" : "Smoothing", step.iteration(), 0);
                    }
                })
                .estimate();
        return start.with(estimate);
    }

    /** Newton steps, unless the user has turned them off. */
    public Optimum polish(Integral integral, Charge charge) {
        Newton.Goal goal = new Newton.Goal(charge, Boundary.WIDE, Newton.ROUGH, 0);
        return options.polish() ? newton.climb(integral, goal) : Newton.assess(integral, goal);
    }

    /** Maximizes without a penalty by Newton steps alone, from the present proposals. */
    public Optimum refit(Theta start) {
        sampler.search(start, STARTS / 4);
        return newton.climb(
                newton.adapt(start, points, 0), new Newton.Goal(Charge.NONE, Boundary.WIDE, Newton.ROUGH, 0));
    }

    /** Integrates once, and leaves the proposals as they are. */
    public Integral integrate(Theta theta) {
        return sampler.integrate(theta, points, 0);
    }

    /** Integrates with fresh and ever more samples until the likelihood is precise, polishing as it goes. */
    public Optimum refine(Optimum rough, Charge charge) {
        sampler.search(rough.theta(), 2 * STARTS);
        newton.learn(rough.theta(), rough.integral().points());
        if (workspace.solvesOdes() && options.polish()) tightenSolver(rough.theta());
        return new Precision(sampler, newton, options, charge, devianceTarget(), workspace.solvesOdes()).reach(rough);
    }

    /** Takes the loosest tolerance that gives the same answer as the full one. */
    private void tightenSolver(Theta theta) {
        workspace.setLooseness(1);
        Integral tight = integrate(theta);
        for (double looseness = ROUGH_SOLVER; looseness > 2; looseness /= 3) {
            workspace.setLooseness(looseness);
            if (agrees(integrate(theta), tight, theta)) return;
        }
        workspace.setLooseness(1);
    }

    /** Whether the likelihood and the estimates differ by far less than sampling makes them. */
    private boolean agrees(Integral loose, Integral tight, Theta theta) {
        double[] change = Matrices.plus(loose.gradient(), -1, tight.gradient());
        return 2 * Math.abs(loose.logLikelihood() - tight.logLikelihood()) < 0.2 * devianceTarget()
                && Arrays.stream(theta.free())
                        .allMatch(i -> change[i] * change[i] <= 1e-4 * Math.abs(tight.information()[i][i]));
    }

    /** Beyond 1,000 subjects the error per subject is what is held. */
    public double devianceTarget() {
        return DEVIANCE_ERROR * Math.sqrt(Math.max(1, workspace.subjects() / 1000.0));
    }

    /** Copies the chains and the proposals, and returns what puts them back. */
    private Runnable save() {
        Runnable savedChains = chains.save();
        Runnable savedProposals = sampler.save();
        return () -> {
            savedChains.run();
            savedProposals.run();
        };
    }

    public Workspace workspace() {
        return workspace;
    }

    public ImportanceSampler sampler() {
        return sampler;
    }

    public Trace trace() {
        return trace;
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }
}
