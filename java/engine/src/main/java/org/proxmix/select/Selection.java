package org.proxmix.select;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.candidate.Candidates;
import org.proxmix.candidate.Offer;
import org.proxmix.estimate.Estimator;
import org.proxmix.objective.Evaluation;
import org.proxmix.optimize.Optimum;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;
import org.proxmix.scan.Scan;
import org.proxmix.scan.SubjectScores;
import org.proxmix.scan.VaryingScores;
import org.proxmix.study.Study;

/**
 * The outcome of a selection.
 *
 * @param chosen the unpenalized fit of the support that the criterion prefers
 * @param scan of the fit without candidates
 * @param unadjusted by place among the parameters, the inflation of the scan without any adjustment for ancestry
 */
public record Selection(
        Optimum chosen,
        Criterion criterion,
        Criterion.Size size,
        Candidates candidates,
        List<PathPoint> path,
        List<Finding> findings,
        Scan scan,
        double[] unadjusted,
        List<String> warnings) {
    /** A penalized solution without its zeros, and the fit of its support without the penalty. */
    public record PathPoint(double lambda, Theta penalized, double deviance, double ebic) {}

    /** A variant that was not held joins the search if, beside the chosen terms, it reaches this share of the threshold. */
    private static final double PROMISING = 0.6;

    private static final int MOST_SEARCHES = 4;

    /** Selects, starting from the fit without candidates. The search holds the strongest variants, and another scan looks for any that it missed. */
    public static Selection run(
            Estimator estimator, Offer offer, VaryingScores varying, Optimum empty, Options options) {
        Study study = estimator.workspace().study();
        SubjectScores base = Adjustments.settled(estimator, offer.parameters(), empty.theta());

        Scan scan = Scan.of(offer, base, varying, options);
        double[] unadjusted = unadjusted(estimator, scan, base.theta(), options);
        BitSet held = scan.shortlist();
        for (int searches = 1; ; searches++) {
            Candidates candidates = new Candidates(study, offer, held::get, scan.census());
            SupportSearch search =
                    new SupportSearch(estimator, new Companions(candidates, scan.correlated()), base, options);
            Selection selection = search.run(scan, unadjusted);
            if (selection.size().terms() == 0
                    || IntStream.range(offer.firstStreamed(), offer.size())
                            .allMatch(row -> held.get(row) || !offer.isWanted(row))) return selection;
            Scan again = scan.roughlyAt(
                    SubjectScores.of(estimator.integrate(selection.chosen().theta())), options);
            double bar = PROMISING * selection.nextThreshold();
            int[] missed = again.shortlist().stream()
                    .filter(row -> !held.get(row) && again.statistic(row) > bar)
                    .toArray();
            if (missed.length == 0) return selection;
            if (searches == MOST_SEARCHES) {
                selection
                        .warnings()
                        .add(
                                "More variants look promising than the search could hold, so the selection may be incomplete.");
                return selection;
            }
            for (int row : missed) held.set(row);
        }
    }

    /** Of the model without candidates, which must have them. */
    public static SubjectScores scores(Study study, Evaluation empty) {
        if (empty.isFinite()) return SubjectScores.of(empty);
        throw new InputException(
                study.analysis().source(),
                "the likelihood or its derivatives are not finite in the model without candidates",
                "Run fit first, and check the equations and the initial values");
    }

    private static double[] unadjusted(Estimator estimator, Scan adjusted, Theta empty, Options options) {
        List<Design.Coefficient> listed = empty.design().coefficients().stream()
                .filter(each -> !each.isAdjustment())
                .toList();
        Scan scan = adjusted;
        if (listed.size() < empty.design().size()) {
            Runnable restore = estimator.saveProposals();
            scan = Scan.sampled(
                    adjusted.offer(),
                    SubjectScores.of(
                            estimator.refit(empty.on(new Design(listed))).evaluation()),
                    options);
            restore.run();
        }
        return IntStream.range(0, adjusted.offer().parameters().length)
                .mapToDouble(scan::inflation)
                .toArray();
    }

    /** The likelihood ratio statistic that one more term would have to reach. */
    double nextThreshold() {
        return criterion.threshold(size.terms() + 1);
    }

    /** What the criterion adds to the chosen fit's -2 log-likelihood. */
    public double penalty() {
        return criterion.penalty(size);
    }
}
