package org.proxmix;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.compute.Engine;
import org.proxmix.compute.Workers;
import org.proxmix.estimate.Estimator;
import org.proxmix.estimate.Method;
import org.proxmix.estimate.Optimum;
import org.proxmix.infer.Outcome;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.math.Philox;
import org.proxmix.model.Candidates;
import org.proxmix.model.Design;
import org.proxmix.model.Study;
import org.proxmix.model.Timeline;
import org.proxmix.report.Provenance;
import org.proxmix.select.Selection;

/** Refits of one study on resampled subjects. Each depends only on the seed and its number, wherever it runs. */
final class Replicates {
    private final Study study;
    private final Options options;

    Replicates(Study study, Options options) {
        this.study = study;
        this.options = options;
    }

    /** Selections on random halves of the subjects, several at a time. */
    List<Outcome> subsamples() {
        Outcome[] outcomes = new Outcome[options.stability()];
        AtomicInteger done = new AtomicInteger();
        try (Workers workers = new Workers(options.threads())) {
            workers.run(outcomes.length, (index, thread) -> {
                outcomes[index] = subsample(index);
                options.progress().update("Subsamples", done.incrementAndGet(), outcomes.length);
            });
        }
        return List.of(outcomes);
    }

    private Outcome subsample(int index) {
        // Subsamples come in complementary pairs (Shah and Samworth 2013).
        int subjects = study.subjects().size();
        List<Integer> order = IntStream.range(0, subjects).boxed().collect(Collectors.toList());
        Collections.shuffle(
                order,
                new Random(Philox.stream(options.seed(), index / 2, 0, RandomStream.RESAMPLING.ordinal())
                        .nextLong()));
        int[] half = order.stream()
                .skip((long) (index % 2) * (subjects / 2))
                .limit(subjects / 2)
                .mapToInt(i -> i)
                .sorted()
                .toArray();
        Options own = options.withThreads(1).withProgress((stage, done, total) -> {});
        try {
            Study part = study.of(half);
            Candidates candidates = new Candidates(part);
            Timeline timeline = new Timeline(part);
            Engine engine = Engines.choose(own, timeline, new Provenance(own), true);
            try (Workspace workspace = Engines.open(timeline, engine, own, Estimator.chainsFor(part, own, engine))) {
                Estimator estimator = new Estimator(workspace, Method.of(part, own), own);
                Optimum chosen = Selection.run(estimator, candidates, estimator.maximize(part.start()), own)
                        .chosen();
                if (!Double.isFinite(chosen.deviance())) return Outcome.failed("The likelihood is not finite.");
                Map<String, Double> effects = new LinkedHashMap<>();
                for (Design.Coefficient term : chosen.theta().design().candidates())
                    effects.put(term.name(), chosen.theta().coefficientNamed(term.name()));
                return new Outcome(effects, Map.of(), "");
            }
        } catch (InputException unusable) {
            return Outcome.failed(String.valueOf(unusable.getMessage()));
        }
    }
}
