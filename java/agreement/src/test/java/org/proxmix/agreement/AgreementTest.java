package org.proxmix.agreement;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.proxmix.api.Backend;

/** The first seeds of each check. {@code benchmarks/run agreement} runs any others. */
class AgreementTest {
    @ParameterizedTest
    @EnumSource
    @Execution(ExecutionMode.CONCURRENT)
    void theEngineAgreesWithTheSecondEvaluator(Check check) {
        int seeds = check.testedSeeds();
        List<String> failures = new ArrayList<>();
        Map<Verdict.Kind, Integer> counts =
                new Campaign(check, 1, seeds, Path.of("target", "agreement")).run(failures::add);
        assertTrue(failures.isEmpty(), () -> String.join("\n", failures));
        int compared = counts.getOrDefault(Verdict.Kind.AGREES, 0);
        // Each seed gives two cases. Among a handful, any share may have no answer.
        assertTrue(compared >= (seeds < 5 ? 1 : seeds), () -> "too few cases have an answer to compare: " + counts);
    }

    @Test
    void cudaTakesPartWhereItIsNeeded() {
        assertTrue(
                !Boolean.getBoolean("proxmix.needs.cuda") || Campaign.backends().contains(Backend.CUDA));
    }
}
