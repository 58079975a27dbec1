package org.proxmix.select;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.proxmix.candidate.Additions;
import org.proxmix.candidate.Offer;
import org.proxmix.estimate.Estimator;
import org.proxmix.objective.Evaluation;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;
import org.proxmix.scan.Forecast;
import org.proxmix.scan.SubjectScores;
import org.proxmix.scan.VaryingScores;
import org.proxmix.study.Study;

/**
 * Says which of the candidates that change within subjects a search must hold. Each needs a placeholder in the model, and an
 * integral's cost grows as the square of their number. So a search has only those that could win, and this screen, whose model has
 * them all, looks again at each model that a search ends with.
 */
public final class VaryingScreen {
    /** A candidate could win if its score statistic reaches this share of the threshold; two together, this share of two thresholds. */
    private static final double ALONE = 0.5;

    private static final double TOGETHER = 0.7;

    /** A candidate could replace a term if the swap is forecast to lose less than this in -2 log-likelihood. */
    private static final double NEAR = 2;

    /** The proposals are made anew if their efficiency has fallen to this share of what it was. */
    private static final double STALE = 0.5;

    private final Estimator estimator;
    private final Study study;
    private final Offer offer;
    private final List<Design.Coefficient> varying;
    private final Evaluation empty;
    private final VaryingScores scores;
    private final Forecast first;

    /** Starts from the fit without candidates. The estimator's study has a placeholder for each that changes within subjects. */
    public VaryingScreen(Estimator estimator, Offer offer, Theta fitted) {
        this.estimator = estimator;
        this.offer = offer;
        study = estimator.workspace().study();
        varying = Additions.named(study, offer.varyingCoefficients());
        empty = estimator.integrateAfresh(carriedOver(fitted));
        SubjectScores at = Selection.scores(study, empty);
        first = forecast(empty);
        scores = new VaryingScores(varying, at, first);
    }

    /** Of each candidate alone, in the model without any. */
    public VaryingScores scores() {
        return scores;
    }

    /** The names of the candidates for the first search. No criterion is known yet, so the threshold is the plain EBIC's. */
    public List<String> promising() {
        double candidates = (double) offer.size() * offer.parameters().length;
        return couldWin(first, List.of(), Math.log(offer.subjects()) + 2 * Math.log(candidates));
    }

    /** The names of the candidates that could improve on a selection. */
    public List<String> promisingBeside(Selection selection) {
        if (selection.size().terms() == 0) return couldWin(first, List.of(), selection.nextThreshold());
        Theta theta = carriedOver(selection.chosen().theta());
        Evaluation at = estimator.integrate(theta);
        if (!at.isFinite() || at.efficiency() < STALE * empty.efficiency()) at = estimator.integrateAfresh(theta);
        if (!at.isFinite()) return offer.varyingCoefficients();
        return couldWin(forecast(at), theta.design().candidates(), selection.nextThreshold());
    }

    private Forecast forecast(Evaluation at) {
        return new Forecast(at, varying, estimator.workspace()::summarize);
    }

    /** The same estimates and terms, in the model with every placeholder. */
    private Theta carriedOver(Theta chosen) {
        Design kept = new Design(study.start().design().coefficients().stream()
                .filter(each -> !each.isAdjustment() || chosen.indexOf(each.name()) >= 0)
                .toList());
        Theta start = study.start()
                .on(kept)
                .withTerms(Additions.named(
                        study,
                        chosen.design().candidates().stream()
                                .map(Design.Coefficient::name)
                                .toList()));
        double[] known = chosen.natural();
        double[] natural = start.natural();
        for (int i = 0; i < natural.length; i++) {
            if (chosen.indexOf(start.name(i)) >= 0) natural[i] = known[chosen.indexOf(start.name(i))];
        }
        return start.withNatural(natural);
    }

    /** Those that could be added to some chosen terms or replace one, and the best two that pass only together. */
    private List<String> couldWin(Forecast forecast, List<Design.Coefficient> chosen, double threshold) {
        List<Design.Coefficient> absent = varying.stream()
                .filter(each -> chosen.stream().noneMatch(term -> term.name().equals(each.name())))
                .toList();
        double bar = ALONE * threshold;
        Stream<Design.Coefficient> alone = absent.stream()
                .filter(each -> !(forecast.gain(chosen, List.of(each)) < bar) || couldReplace(forecast, chosen, each));
        List<Design.Coefficient> together = pairs(absent)
                .filter(pair -> {
                    double gain = forecast.gain(chosen, pair);
                    return gain > 2 * TOGETHER * threshold
                            && pair.stream().allMatch(one -> gain - forecast.gain(chosen, List.of(one)) > bar);
                })
                .max(Comparator.comparingDouble(pair -> forecast.gain(chosen, pair)))
                .orElse(List.of());
        return Stream.concat(alone, together.stream())
                .map(Design.Coefficient::name)
                .distinct()
                .toList();
    }

    private static boolean couldReplace(Forecast forecast, List<Design.Coefficient> present, Design.Coefficient other) {
        for (Design.Coefficient term : present) {
            List<Design.Coefficient> rest = present.stream()
                    .filter(each -> !each.name().equals(term.name()))
                    .toList();
            if (forecast.gain(rest, List.of(other)) > forecast.gain(rest, List.of(term)) - NEAR) return true;
        }
        return false;
    }

    /** Two forms of a column on one parameter nearly repeat each other, and what is left of their information is noise. */
    private Stream<List<Design.Coefficient>> pairs(List<Design.Coefficient> all) {
        Map<String, List<Object>> sources = new HashMap<>();
        for (int row = offer.firstVarying(); row < offer.firstStreamed(); row++) {
            for (int p : offer.parameters())
                sources.put(
                        offer.coefficientName(p, row),
                        List.of(p, offer.definition(row).column()));
        }
        return IntStream.range(0, all.size())
                .boxed()
                .flatMap(k -> all.subList(0, k).stream().map(other -> List.of(other, all.get(k))))
                .filter(pair -> !Objects.equals(
                        sources.get(pair.get(0).name()), sources.get(pair.get(1).name())));
    }
}
