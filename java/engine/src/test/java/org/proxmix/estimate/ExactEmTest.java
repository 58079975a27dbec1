package org.proxmix.estimate;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.proxmix.Fixtures;
import org.proxmix.LinearStudy;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Options;
import org.proxmix.candidate.Candidates;
import org.proxmix.candidate.Offer;
import org.proxmix.compute.jvm.JavaEngine;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.sampler.ExactExpectation;
import org.proxmix.loop.Loop;
import org.proxmix.loop.Schedule;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.Penalization;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;

class ExactEmTest {
    @ParameterizedTest
    @EnumSource(names = {"EM", "PG"})
    void thePenalizedObjectiveNeverFalls(Algorithm algorithm, @TempDir Path folder) {
        LinearStudy truth = new LinearStudy(40, 30, 1, 0, 5);
        try (Workspace workspace = Fixtures.open(truth.write(folder), Study.Purpose.FIT, new JavaEngine(), 1, 1)) {
            Candidates candidates = new Candidates(workspace.study(), Offer.forPenalty(workspace.study()));
            Theta start = workspace
                    .study()
                    .start()
                    .withTerms(IntStream.range(0, 60)
                            .mapToObj(i -> candidates.coefficient(i / 30, i % 30))
                            .toList());
            Penalization penalty = Penalization.at(
                    new Evaluation(start, 0, 0, null, null, null, null, null, 0, null),
                    14,
                    new Penalization.Form(1, candidates::spread, coefficient -> 1, term -> term));
            List<Double> objectives = new ArrayList<>();
            Loop.run(
                    new MixedModel(new ExactExpectation(workspace), start, penalty, false),
                    Schedule.of(algorithm, Options.defaults().withIterations(60, 0), 1),
                    start.values(),
                    (step, values, statistics) -> {
                        Theta theta = start.with(values);
                        double[] natural = theta.natural();
                        objectives.add(truth.logLikelihood(IntStream.range(0, natural.length)
                                        .boxed()
                                        .collect(Collectors.toMap(theta::name, i -> natural[i])))
                                - penalty.value(theta));
                    });
            for (int i = 1; i < objectives.size(); i++)
                assertTrue(objectives.get(i) >= objectives.get(i - 1) - 1e-9, "iteration " + i);
            assertTrue(objectives.get(59) > objectives.get(0) + 10);
        }
    }
}
