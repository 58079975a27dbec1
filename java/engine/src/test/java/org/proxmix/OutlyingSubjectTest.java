package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;

class OutlyingSubjectTest {
    /** A subject with a tenth of the dose is best explained by slow absorption, a mode that lies far from every other subject's. */
    @Test
    void itsFarModeIsFoundWithAnySeed(@TempDir Path folder) {
        SplittableRandom random = new SplittableRandom(1);
        StringBuilder data = new StringBuilder("ID,TIME,DV,AMT\n");
        for (int id = 1; id <= 300; id++) {
            double ka = 1.2 * Math.exp(0.4 * random.nextGaussian());
            double volume = 30 * Math.exp(0.25 * random.nextGaussian());
            double k = 3 * Math.exp(0.3 * random.nextGaussian()) / volume;
            data.append(id + ",0,.,100\n");
            for (double time : new double[] {0.5, 1, 2, 4, 6, 8, 12, 24})
                data.append(id + "," + time + ","
                        + (id == 1 ? 10 : 100)
                                * ka
                                / (volume * (ka - k))
                                * (Math.exp(-k * time) - Math.exp(-ka * time))
                                * Math.exp(0.2 * random.nextGaussian())
                        + ",0\n");
        }
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "y = pk(ka, V, CL)",
                        "ka = { init = 1 }; V = { init = 30 }; CL = { init = 3 }",
                        "error = 'lognormal'"),
                data);
        DoubleSummaryStatistics deviances = IntStream.rangeClosed(1, 4)
                .mapToDouble(seed -> {
                    Fit fit =
                            Proxmix.fit(model, Options.defaults().withSeed(seed).withReport(false));
                    assertTrue(Fixtures.column(fit, "individuals.csv", "ka")[0] < 0.25);
                    return fit.minus2LogLik();
                })
                .summaryStatistics();
        // Six Monte Carlo errors; the nearer mode is worse by tens.
        assertEquals(deviances.getMin(), deviances.getMax(), 0.42);
    }
}
