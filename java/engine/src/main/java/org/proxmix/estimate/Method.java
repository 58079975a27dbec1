package org.proxmix.estimate;

import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import org.proxmix.api.Algorithm;
import org.proxmix.api.InputException;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.api.Sampler;
import org.proxmix.loop.Schedule;
import org.proxmix.model.Plan;
import org.proxmix.study.Linearity;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/** The likelihood, the algorithm and the sampler of a fit, checked against each other and against the model. */
public record Method(Plan plan, Algorithm algorithm, Sampler sampler, Schedule schedule) {
    /** The Monte Carlo error at which the loop stops, in complete-data standard errors, with and without Newton steps to come. */
    private static final double ROUGH = 1;

    private static final double FINE = 0.03;

    public static Method of(Study study, Options options) {
        Algorithm algorithm = options.algorithm().orElse(Algorithm.SAEM);
        Schedule schedule = Schedule.of(algorithm, options, options.polish() ? ROUGH : FINE);
        String obstacle = Linearity.obstacle(study);
        if (schedule.recipe().isExact() && obstacle != null) {
            throw new InputException(
                    "--algorithm " + algorithm.name().toLowerCase(Locale.ROOT),
                    "it needs a linear Gaussian model, but " + obstacle,
                    "Use " + (algorithm == Algorithm.EM ? "saem" : "sapg") + ", its stochastic form");
        }
        // In a linear Gaussian model the independent sampler is exact.
        Sampler sampler =
                options.sampler().orElse(algorithm == Algorithm.FSAEM || obstacle == null ? Sampler.IMH : Sampler.RWM);
        if (sampler == Sampler.GIBBS || sampler == Sampler.WOLFF)
            throw new InputException(
                    "--sampler", "gibbs and wolff are for networks", "Use rwm, imh, laplace, mala, nuts or vi");
        if (algorithm == Algorithm.FSAEM && sampler != Sampler.IMH && sampler != Sampler.LAPLACE) {
            throw new InputException(
                    "--sampler",
                    "fsaem is SAEM with the sampler imh or laplace",
                    "Use --algorithm saem with another sampler");
        }
        if (!options.polish() && !study.model().priors().isEmpty())
            throw new InputException(
                    "--no-polish", "only the Newton steps take account of the model's priors", "Remove it");
        return new Method(plan(study, options), algorithm, sampler, schedule);
    }

    private static Plan plan(Study study, Options options) {
        Plan own = study.analysis().plan();
        if (options.likelihood().isEmpty())
            own = new Plan(
                    own.estimation() == null ? null : plain(study, own.estimation()),
                    plain(study, own.evaluation()),
                    own.errors());
        int starts = own.evaluation().starts();
        Plan.Step chosen =
                options.likelihood().map(method -> Plan.Step.of(method, starts)).orElse(null);
        Plan.Step evaluation = chosen == null ? own.evaluation() : chosen;
        Plan.Step estimation =
                options.evaluate() || own.estimation() == null ? null : chosen == null ? own.estimation() : chosen;
        requireApplicable(study, evaluation);
        if (estimation != null) requireApplicable(study, estimation);
        return new Plan(estimation, evaluation, options.evaluate() ? null : own.errors());
    }

    /** The exact likelihood always lets the residual variance follow the random effects. */
    private static Plan.Step plain(Study study, Plan.Step step) {
        if (!step.isExact() || step.interaction()) return step;
        if (Linearity.hasInteraction(study))
            study.notes()
                    .warn(
                            "The sampling step has NOINTERACTION, by that option or from an earlier step, so NONMEM takes its residual variance where the ETAs are 0. Proxmix's exact likelihood takes it at the subject's own, and its objective is another. Write INTERACTION in that step.");
        return Plan.Step.of(LikelihoodMethod.EXACT, step.starts());
    }

    /** The first-order methods know only means and variances. */
    private static void requireApplicable(Study study, Plan.Step step) {
        if (step.isExact()
                || step.method() == LikelihoodMethod.LAPLACE
                || study.structure().latentCount() == 0) return;
        Observations observations = study.observations();
        boolean censored = IntStream.range(0, observations.count()).anyMatch(k -> observations.censoring(k) != 0);
        if (censored
                || study.model().endpoints().stream()
                        .anyMatch(each -> !each.response().isContinuous() || each.flag() != null))
            throw new InputException(
                    study.analysis().source(),
                    step.title() + " needs normal observations, and "
                            + (censored ? "some are censored" : "the model gives a likelihood of another kind"),
                    "Use --likelihood laplace or --likelihood exact");
    }

    /** For a command that cannot do without estimates. */
    public Method estimating() {
        if (plan.estimation() != null) return this;
        return with(new Plan(
                plan.evaluation(), plan.evaluation(), Objects.requireNonNullElse(plan.errors(), Plan.Errors.OBSERVED)));
    }

    public Method with(Plan other) {
        return new Method(other, algorithm, sampler, schedule);
    }

    /** Annealing gives random walks the time to find their subjects' data. f-SAEM goes to the modes at once. */
    boolean anneals() {
        return !schedule.recipe().isExact() && algorithm != Algorithm.FSAEM;
    }

    /** Whether any step integrates the random effects out by sampling. */
    public boolean samples() {
        return plan.evaluation().isExact()
                || (plan.estimation() != null && plan.estimation().isExact());
    }
}
