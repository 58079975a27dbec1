package org.proxmix.estimate;

import org.jspecify.annotations.Nullable;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.compute.Engine;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.integral.ExactLikelihood;
import org.proxmix.kernel.integral.ImportanceSampler;
import org.proxmix.kernel.latent.Chains;
import org.proxmix.kernel.sampler.ExactExpectation;
import org.proxmix.kernel.sampler.Expectation;
import org.proxmix.kernel.sampler.Placeholders;
import org.proxmix.kernel.sampler.Sweep;
import org.proxmix.loop.Loop;
import org.proxmix.loop.Schedule;
import org.proxmix.model.Plan;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.Objective;
import org.proxmix.objective.Penalization;
import org.proxmix.objective.Penalized;
import org.proxmix.objective.WithPrior;
import org.proxmix.optimize.Newton;
import org.proxmix.optimize.Optimum;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;

/** Finds the maximum of a study's likelihood, with or without a penalty. */
public final class Estimator {

    /** Random starts in a search for each subject's modes. */
    private static final int STARTS = 8;

    /** How much looser ODE tolerances are, unless the final integrals show that it matters. */
    private static final double ROUGH_SOLVER = 30;

    /** Passes over the subjects in a run that only tries a start. */
    private static final int TRIAL_PASSES = 30;

    private final Workspace workspace;
    private final Options options;
    private final Workload workload;
    private final Chains chains;
    private final Schedule schedule;
    private final boolean anneals;
    private final Sweep sweep;
    private final Expectation expectation;
    private final Newton newton;

    /** Null if the study has none, or it has proved a poor guide. */
    private @Nullable Pilot pilot;

    /** With few samples, a loose solver and always the same random numbers. */
    private final ExactLikelihood rough;
    /** The same with any priors. */
    private final Objective posterior;

    /** Compiles the programs. One for scans keeps each subject's information. */
    public Estimator(Workspace workspace, Method method, Options options, boolean scans) {
        schedule = method.schedule();
        anneals = method.anneals();
        this.workspace = workspace;
        this.options = options;
        double looseness = options.polish() ? ROUGH_SOLVER : 1;
        workload = new Workload(workspace.study());
        chains = new Chains(workspace, Math.min(workspace.chains(), workload.movingChains(options)));
        // A selection refits by Newton steps in any case.
        Placeholders placeholders = options.polish() || scans ? Placeholders.NEWTON_STEPS : Placeholders.LOOP;
        sweep = new Sweep(
                workspace,
                chains,
                method.sampler(),
                workload.rounds(options),
                options.batch().orElse(1),
                looseness,
                placeholders);
        expectation = schedule.recipe().isExact() ? new ExactExpectation(workspace, placeholders) : sweep;
        newton = new Newton(options.progress(), options.polish());
        pilot = !scans && workload.suitsPilot(options) ? new Pilot(workspace, sweep) : null;
        int slots = Math.min(workspace.chains(), workload.slots(options));
        rough = new ExactLikelihood(
                new ImportanceSampler(workspace, chains, scans, slots), workload.roughPoints(slots), 0, looseness);
        posterior = WithPrior.of(rough, workspace.study().model().priors());
    }

    /** The slots that each subject needs. */
    public static int chainsFor(Study study, Options options, Engine engine) {
        return new Workload(study).slots(options, engine.slotsToFill());
    }

    /** Of each subject, those that move. */
    public int chains() {
        return chains.moving;
    }

    /** Maximizes from values that may be far off, and looks for a higher maximum where there is a sign of one. */
    public Maximum maximize(Theta start) {
        return new OtherMaxima(this, start, schedule.warnings()).best(fromAfar(start));
    }

    /** Returns what brings the chains and the proposals back to where they are, at these values. */
    Runnable remember(Theta theta) {
        if (workspace.isLarge()) return () -> returnTo(theta);
        Runnable savedChains = chains.save();
        Runnable savedProposals = saveProposals();
        return () -> {
            savedChains.run();
            savedProposals.run();
        };
    }

    /** Copies the proposals, and returns what puts them back. */
    public Runnable saveProposals() {
        return rough.sampler().save();
    }

    /** Finds the chains and proposals again, where a copy of them would be large. */
    private void returnTo(Theta theta) {
        WarmUp.reachesData(chains, sweep, theta);
        rough.begin(theta, STARTS);
        rough.learn(theta);
    }

    /**
     * Maximizes from values that are near their maximum, if there is one, so that a short run shows whether it is worth
     * finding. Null if it is not.
     *
     * @param hopeless the -2 log-likelihood after that run beyond which to give up
     */
    @Nullable
    Maximum tryFrom(Theta near, double hopeless) {
        if (!WarmUp.reachesData(chains, sweep, near)) return null;
        Theta reached =
                anneal(near, schedule.lasting((int) Math.ceil(TRIAL_PASSES / schedule.batch()), 0), new Trace(), pilot);
        rough.begin(reached, STARTS / 2);
        return -2 * posterior.at(reached).logLikelihood() > hopeless ? null : fromNear(reached);
    }

    /** The same by Newton steps alone, which keep to the nearest maximum where the stochastic loop may wander off. */
    @Nullable
    Maximum climbFrom(Theta near) {
        if (!options.polish() || !WarmUp.reachesData(chains, sweep, near)) return null;
        rough.begin(near, STARTS);
        return new Maximum(polish(posterior.adaptedAt(near), Penalization.NONE), new Trace());
    }

    /** Maximizes from afar with one entry held at its start, and then goes on with it free. Null if the start is impossible. */
    @Nullable
    Maximum holding(Theta start, int entry) {
        Theta pinned = start.pinned(entry);
        if (!options.polish() || !WarmUp.reachesData(chains, sweep, pinned)) return null;
        Maximum held = fromNear(pinned);
        return new Maximum(
                polish(posterior.adaptedAt(start.with(held.theta().values())), Penalization.NONE), held.trace());
    }

    /** Maximizes from values that may be far off, on their side of any flip-flop. */
    public Maximum fromAfar(Theta start) {
        if (!WarmUp.reachesData(chains, sweep, start)) throw WarmUp.diagnose(workspace, chains, start);
        if (workspace.study().model().priors().isEmpty()) return fromNear(start);
        // The stochastic loop knows no priors, and would wander where only they determine a parameter.
        Theta near = new ApproximateEstimator(
                        workspace, Plan.Step.of(LikelihoodMethod.LAPLACE, 0), start, options.progress())
                .approach(start);
        return new Maximum(polish(integrateAfresh(near), Penalization.NONE), new Trace());
    }

    /** A rough integral at values that the chains have not been near. */
    public Evaluation integrateAfresh(Theta theta) {
        if (!WarmUp.reachesData(chains, sweep, theta)) throw WarmUp.diagnose(workspace, chains, theta);
        rough.begin(theta, STARTS);
        return posterior.adaptedAt(theta);
    }

    private Maximum fromNear(Theta start) {
        Trace trace = new Trace();
        Theta reached = anneal(start, schedule, trace, pilot);
        options.progress().update("Integrating", 0, 0);
        rough.begin(reached, STARTS);
        Evaluation first = posterior.adaptedAt(reached);
        if (pilot == null) return new Maximum(polish(first, Penalization.NONE), trace);
        Optimum optimum = pilot.isBorneOut(first) ? polish(first, Penalization.NONE) : null;
        if (optimum != null && optimum.decrement() < 1 && pilot.isBorneOut(optimum.evaluation()))
            return new Maximum(optimum, trace);
        pilot = null;
        WarmUp.reachesData(chains, sweep, start);
        return fromNear(start);
    }

    /** Runs the stochastic loop without a penalty, on all the subjects or a part, and adds its iterates to the trace. */
    private Theta anneal(Theta start, Schedule phases, Trace trace, @Nullable Pilot part) {
        MixedModel model = part == null
                ? new MixedModel(expectation, start, Penalization.NONE, anneals)
                : part.model(start, anneals);
        return start.with(Loop.run(model, phases, start.values(), (step, values, statistics) -> {
                    trace.add(step.exploring() ? "explore" : "smooth", start.with(values));
                    options.progress().update(step.exploring() ? "Exploring" : "Smoothing", step.iteration(), 0);
                })
                .estimate());
    }

    /** Runs the stochastic loop from near a maximum, where the chains are, and integrates at its end. */
    public Evaluation iterate(Theta start, Penalization penalty) {
        MixedModel model = new MixedModel(expectation, start, penalty, false);
        return posterior.adaptedAt(
                start.with(Loop.run(model, schedule, start.values(), (step, values, statistics) -> {})
                        .estimate()));
    }

    /** Newton steps from a rough integral, unless the user has turned them off. */
    public Optimum polish(Evaluation start, Penalization penalty) {
        return newton.climb(new Penalized(posterior, penalty), start, Newton.ROUGH);
    }

    /** Maximizes without a penalty by Newton steps alone, from the present proposals. */
    public Optimum refit(Theta start) {
        rough.search(start, STARTS / 4);
        return new Newton(options.progress(), true).climb(posterior, posterior.adaptedAt(start), Newton.ROUGH);
    }

    /** Integrates roughly, and leaves the proposals as they are. */
    public Evaluation integrate(Theta theta) {
        return posterior.at(theta);
    }

    /** Integrates with fresh and ever more samples until the likelihood is precise, polishing as it goes. */
    public Refined refine(Optimum near, Penalization penalty) {
        options.progress().update("Integrating", 0, 0);
        rough.search(near.theta(), 2 * STARTS);
        rough.learn(near.theta());
        return new FinalIntegration(newton, options, penalty, workspace, workload).reach(rough, near);
    }

    public Workspace workspace() {
        return workspace;
    }
}
