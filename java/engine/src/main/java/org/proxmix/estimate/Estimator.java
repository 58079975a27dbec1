package org.proxmix.estimate;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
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
import org.proxmix.model.Study;
import org.proxmix.model.Theta;

/** Finds the maximum of a study's likelihood, with or without a penalty. */
public final class Estimator {
    /** Decrements: enough to compare models, and enough to report. */
    private static final double ROUGH = 0.1;

    private static final double FINE = 0.01;

    /** The Monte Carlo standard error of -2 log-likelihood to reach with up to 1,000 subjects. */
    private static final double DEVIANCE_ERROR = 0.07;

    /**
     * What the other side of a flip-flop must gain in -2 log-likelihood to overrule the initial values: little if it makes
     * absorption the faster process, as is usual, and otherwise "very strong" evidence (Kass and Raftery 1995).
     */
    private static final double TIE = 1;

    private static final double DECISIVE = 10;

    /** Random starts in a search for each subject's modes. */
    private static final int STARTS = 8;

    /** How much looser ODE tolerances are until the final, precise integrals. */
    private static final double ROUGH_SOLVER = 30;

    private static final int MOST_ATTEMPTS = 3;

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

    /** Maximizes from values that may be far off, and tries the flip-flop of an oral model. */
    public Optimum maximize(Theta start) {
        Optimum found = fromAfar(start);
        FlipFlop flipFlop = FlipFlop.of(workspace.study());
        Theta exchanged = flipFlop == null ? null : flipFlop.exchange(found.theta());
        if (flipFlop == null || exchanged == null) return found;

        Runnable restore = save();
        Trace firstTrace = trace;
        Optimum other = WarmUp.reachesData(chains, sweep, exchanged)
                ? fromNear(exchanged, found.deviance() + 5 * DECISIVE + workspace.subjects() / 10.0)
                : found;
        if (prefersOther(flipFlop, start, found, other)) return other;
        restore.run();
        trace = firstTrace;
        return found;
    }

    private boolean prefersOther(FlipFlop flipFlop, Theta start, Optimum found, Optimum other) {
        double gain = found.deviance() - other.deviance();
        int initial = flipFlop.order(start);
        int own = flipFlop.order(found.theta());
        int others = flipFlop.order(other.theta());
        if (own == others || Double.isNaN(gain)) return gain > TIE;
        boolean otherIsNearer = Math.abs(others - initial) < Math.abs(own - initial);
        double bar = (otherIsNearer ? own < others : others < own) ? TIE : DECISIVE;
        boolean prefers = gain > (otherIsNearer ? -bar : bar);
        if (Math.abs(gain) < DECISIVE) {
            Optimum rejected = prefers ? found : other;
            warnings.add(String.format(
                    Locale.ROOT,
                    "Flip-flop: the likelihood has a second maximum with absorption and elimination exchanged (ka = %.3g), where -2 log-likelihood is %.1f %s."
                            + " The data do not settle which is right; initial values near it select it, unless it is clearly worse.",
                    flipFlop.absorption(rejected.theta()),
                    Math.abs(gain),
                    (prefers ? gain > 0 : gain < 0) ? "higher" : "lower"));
        }
        return prefers;
    }

    /** Maximizes from values that may be far off, on their side of any flip-flop. */
    public Optimum fromAfar(Theta start) {
        if (!WarmUp.reachesData(chains, sweep, start)) throw WarmUp.diagnose(workspace, chains, start);
        return fromNear(start, Double.POSITIVE_INFINITY);
    }

    private Optimum fromNear(Theta start, double hopeless) {
        trace = new Trace();
        Integral integral = iterate(start, Charge.NONE, true);
        return -2 * integral.logLikelihood() > hopeless
                ? new Optimum(integral, Double.NaN)
                : polish(integral, Charge.NONE);
    }

    /** Runs the stochastic loop from where the chains are, and integrates at its end. */
    public Integral iterate(Theta start, Charge charge, boolean anneals) {
        MixedModel model = new MixedModel(
                expectation, start, charge, anneals && !schedule.recipe().isExact());
        double[] estimate = Loop.run(model, schedule, start.values(), (step, values, statistics) -> {
                    if (anneals) {
                        trace.add(step.exploring() ? "explore" : "smooth", start.with(values));
                        options.progress().update(step.exploring() ? "Exploring" : "Smoothing", step.iteration(), 0);
                    }
                })
                .estimate();
        Theta reached = start.with(estimate);
        if (anneals) sampler.begin(reached, STARTS);
        return newton.adapt(reached, points, 0);
    }

    /** Newton steps, unless the user has turned them off. */
    public Optimum polish(Integral integral, Charge charge) {
        return climb(integral, new Newton.Goal(charge, Boundary.WIDE, ROUGH, 0));
    }

    private Optimum climb(Integral integral, Newton.Goal goal) {
        return options.polish() ? newton.climb(integral, goal) : Newton.assess(integral, goal);
    }

    /** Maximizes without a penalty by Newton steps alone, from the present proposals. */
    public Optimum refit(Theta start) {
        sampler.search(start, STARTS / 4);
        return newton.climb(newton.adapt(start, points, 0), new Newton.Goal(Charge.NONE, Boundary.WIDE, ROUGH, 0));
    }

    /** Integrates once, and leaves the proposals as they are. */
    public Integral integrate(Theta theta) {
        return sampler.integrate(theta, points, 0);
    }

    /** Integrates with fresh and ever more samples until the likelihood is precise, polishing as it goes. */
    public Optimum refine(Optimum rough, Charge charge) {
        double target = devianceTarget();
        int most = (int) Math.min(
                ImportanceSampler.MOST_POINTS,
                Math.max(4L * points, Long.highestOneBit((1L << 21) / workspace.subjects())));
        Optimum best = rough;
        int used = rough.integral().points();
        workspace.setLooseness(1);
        sampler.search(rough.theta(), 2 * STARTS);
        newton.learn(rough.theta(), used);
        for (int shifts = 1, attempts = 0; ; shifts++) {
            used = Math.min(
                    most,
                    used
                            * (shifts == 1
                                            || !best.unsettled().isEmpty()
                                            || best.integral().devianceError() > 2 * target
                                    ? 4
                                    : 2));
            options.progress().update("Likelihood and standard errors", shifts, 0);
            Theta theta = best.theta();
            if (shifts > 1) sampler.adopt(theta);
            if (options.polish() && best.decrement() <= ROUGH && attempts == 0) {
                NewtonStep step =
                        new NewtonStep(best.integral(), new Newton.Goal(charge, Boundary.WIDE, ROUGH, shifts));
                theta = step.take(step.trustworthy(0), 1);
            }
            Integral integral = sampler.integrate(theta, used, shifts);
            double error = integral.devianceError();
            if (error > target && used < most) {
                // Steps shorter than the noise would only chase it.
                best = climb(
                        integral, new Newton.Goal(charge, Boundary.WIDE, Math.max(ROUGH, 20 * error * error), shifts));
                continue;
            }
            Integral before = best.integral();
            best = climb(integral, new Newton.Goal(charge, Boundary.NARROW, FINE, shifts));
            if (!charge.isActive() && !Double.isNaN(best.decrement()))
                best = new Optimum(best.integral(), best.decrement(), Settling.unsettled(before, best.integral()));
            if (!best.unsettled().isEmpty() && used < most) continue;
            // One sample in a region that the proposals miss can spoil a climb; they learn from it, and the next does
            // better.
            boolean spoilt =
                    best.integral().devianceError() > 2 * target || (options.polish() && best.decrement() > 5 * FINE);
            if (!spoilt || ++attempts == MOST_ATTEMPTS) return best;
        }
    }

    /** Beyond 1,000 subjects the error per subject is what is held. */
    public double devianceTarget() {
        return DEVIANCE_ERROR * Math.sqrt(Math.max(1, workspace.subjects() / 1000.0));
    }

    /** Copies the chains and the proposals, and returns what puts them back. */
    public Runnable save() {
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
