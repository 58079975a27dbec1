package org.proxmix.select;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.proxmix.api.Options;
import org.proxmix.candidate.Candidates;
import org.proxmix.estimate.Estimator;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;
import org.proxmix.scan.Scan;
import org.proxmix.scan.SubjectScores;
import org.proxmix.study.Study;

/** Finds the best support among the candidates in memory: a lasso path proposes some, and single changes improve the best of them. */
final class SupportSearch {
    /** The path ends when its supports are this much larger than the best, or lambda this small a share of its start. */
    private static final int OVERSHOOT = 5;

    private static final double LEAST_SHARE = 0.02;

    private final Estimator estimator;
    private final Candidates candidates;
    private final Companions companions;
    private final SubjectScores base;
    private final Options options;
    private final Criterion criterion;
    private final CandidateScores scoring;
    private final Refits refits;

    /** The scores are of the fit without candidates. */
    SupportSearch(Estimator estimator, Companions companions, SubjectScores base, Options options) {
        this.estimator = estimator;
        this.companions = companions;
        candidates = companions.candidates();
        this.base = base;
        this.options = options;
        criterion = Criterion.of(options, base.theta(), companions);
        scoring = new CandidateScores(estimator.workspace(), candidates, options);
        refits = new Refits(estimator, criterion, companions, base.theta());
    }

    Selection run(Scan scan, double[] unadjusted) {
        Study study = estimator.workspace().study();
        boolean robust = study.analysis().search().robust();
        Outliers outliers = new Outliers(study, criterion);
        if (robust) {
            outliers.screen(base, candidates, scan).forEach(scoring::exclude);
            outliers.screenJointly(base, candidates, scan).stream().forEach(scoring::excludeJointly);
        }
        List<Selection.PathPoint> path = path();
        do {
            new Refinement(estimator, scoring, companions, refits, options.progress()).run();
        } while (robust && setsOneAside(outliers));
        List<Finding> findings = Finding.all(refits, scoring, companions);
        List<String> warnings = new ArrayList<>(candidates.warnings());
        if (robust) warnings.addAll(outliers.warnings(scores(refits.best()), companions));
        refits.best().restore().run();
        return new Selection(
                refits.best().optimum(),
                criterion,
                companions.size(refits.best().terms()),
                candidates,
                path,
                findings,
                scan,
                unadjusted,
                warnings);
    }

    private List<Selection.PathPoint> path() {
        LassoPath path = new LassoPath(
                estimator, scoring, estimator.integrate(refits.best().optimum().theta()), options);
        List<Selection.PathPoint> points = new ArrayList<>();
        while (true) {
            options.progress().update("Penalty path", points.size(), 0);
            Theta support = path.support();
            int size = support.design().candidates().size();
            Runnable restore = estimator.saveProposals();
            Refits.Refit refit = refits.of(oneFormEach(support));
            restore.run();
            points.add(new Selection.PathPoint(
                    path.lambda(), support, refit.optimum().deviance(), refit.ebic()));
            int bestSize = refits.best().terms().size();
            if (size >= bestSize + Math.max(OVERSHOOT, bestSize / 2)
                    || path.lambda() <= LEAST_SHARE * path.largestLambda()
                    || size == candidates.count()
                    || path.isSaturated()) return points;
            if (!path.step()) return points;
        }
    }

    /** Of the forms of a column on a parameter, the one with the largest standardized coefficient stays. */
    private Theta oneFormEach(Theta support) {
        List<Design.Coefficient> all = support.design().candidates();
        ToDoubleFunction<Design.Coefficient> size =
                term -> Math.abs(support.coefficientNamed(term.name())) * candidates.spread(term.candidate());
        List<Design.Coefficient> kept = all.stream()
                .filter(term -> all.stream()
                        .noneMatch(other -> candidates.areRivals(term, other)
                                && size.applyAsDouble(other) >= size.applyAsDouble(term)))
                .toList();
        return kept.size() == all.size() ? support : support.withTerms(kept);
    }

    private SubjectScores scores(Refits.Refit refit) {
        refit.restore().run();
        return SubjectScores.of(estimator.integrate(refit.optimum().theta()));
    }

    /** Says whether a term of the best support rests on outliers, alone or with its companions; no support has it so from then on. */
    private boolean setsOneAside(Outliers outliers) {
        Refits.Refit best = refits.best();
        for (List<Design.Coefficient> group : companions.groups(best.terms())) {
            Refits.Refit without = refits.neighbour(best, scoring.without(best.terms(), group));
            // The one value that a placeholder's term has says nothing of outliers.
            if (group.get(0).candidate() >= candidates.terms().size()
                    || !without.optimum().evaluation().isFinite()
                    || !outliers.rests(scores(without), group, best.optimum().theta())) continue;
            scoring.excludeJointly(group.get(0).candidate());
            refits.forget(group.stream().map(Design.Coefficient::name).toList());
            return true;
        }
        for (Design.Coefficient term : best.terms()) {
            Refits.Refit without = refits.neighbour(best, scoring.without(best.terms(), term));
            if (!without.optimum().evaluation().isFinite() || !outliers.rests(scores(without), term)) continue;
            scoring.exclude(term.name());
            refits.forget(List.of(term.name()));
            return true;
        }
        return false;
    }
}
