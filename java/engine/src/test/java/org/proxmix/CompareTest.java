package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.api.Output;

/** Regressions without random effects, whose likelihood ratio is n log(RSS0 / RSS1). */
class CompareTest {
    private static final String DATA =
            "ID,TIME,DV,X,Z\n1,0,1,0,1\n2,0,2,0,0\n3,0,3,0,2\n4,0,3,1,0\n5,0,4,1,2\n6,0,5,1,5\n";

    @TempDir
    Path folder;

    private Path fit(String name, String effects, String data, LikelihoodMethod method) {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "y = a",
                        "a = { init = 2, distribution = 'normal', random = false, effects = [" + effects + "] }",
                        "error = 'constant'"),
                data);
        Proxmix.fit(model, Options.defaults().withLikelihood(method).withReport(false))
                .write(folder.resolve(name));
        return folder.resolve(name);
    }

    private Path fit(String name, String effects, String data) {
        return fit(name, effects, data, LikelihoodMethod.EXACT);
    }

    @Test
    void nestedModelsAreTestedInEitherOrder() {
        Path mean = fit("mean", "", DATA.replace("Z", "unused"));
        Path groups = fit("groups", "'X'", DATA);
        double exact = 1 - new ChiSquaredDistribution(1).cumulativeProbability(6 * Math.log(10 / 4.0));
        for (List<Path> runs : List.of(List.of(mean, groups), List.of(groups.resolve("result.json"), mean))) {
            Output comparison = Proxmix.compare(runs);
            assertEquals(exact, Fixtures.column(comparison, "comparison.csv", "p")[1], 0.01 * exact);
            assertEquals(List.of(), comparison.warnings());
        }
        assertEquals(
                Double.NaN,
                Fixtures.column(Proxmix.compare(List.of(groups, fit("other", "'Z'", DATA))), "comparison.csv", "p")[1]);
    }

    @Test
    void whatDoesNotCompareIsNamed() throws IOException {
        Path mean = fit("mean", "", DATA);
        Path changed = fit("changed", "", DATA.replace("6,0,5", "6,0,7"));
        Fixtures.assertRefused(() -> Proxmix.compare(List.of(mean, changed)), "changed", "same rows");
        Files.delete(changed.resolve("predictions.csv"));
        Fixtures.assertRefused(() -> Proxmix.compare(List.of(mean, changed)), "changed", "same rows");
        Fixtures.assertRefused(() -> Proxmix.compare(List.of(mean)), "two or more");
        Fixtures.assertWarns(
                Proxmix.compare(List.of(mean, fit("laplace", "'X'", DATA, LikelihoodMethod.LAPLACE))), "not tested");
    }
}
