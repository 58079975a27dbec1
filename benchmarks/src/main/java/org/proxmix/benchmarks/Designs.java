package org.proxmix.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.SplittableRandom;

/** Simulated studies with known truth. They use the formulas below, not the engine's own. */
final class Designs {
    static final String ORAL_MODEL = """
            [data]
            file = "data.csv"
            [model]
            equations = "cp = pk(ka, V, CL)"
            [parameters]
            ka = { init = 1 }
            V = { init = 20 }
            CL = { init = 2 }
            [observations.cp]
            error = "constant"
            """;

    private Designs() {}

    static double oral(double dose, double time, double ka, double volume, double clearance) {
        double k = clearance / volume;
        return dose * ka / (volume * (ka - k)) * (Math.exp(-k * time) - Math.exp(-ka * time));
    }

    /** One oral dose and ten samples, each up to a quarter of an hour off the hour. Returns the model file. */
    static Path oneCompartment(int subjects, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        StringBuilder data = new StringBuilder("ID,TIME,DV,AMT,EVID\n");
        for (int id = 1; id <= subjects; id++) {
            double ka = 1.8 * Math.exp(0.3 * random.nextGaussian());
            double volume = 30 * Math.exp(0.2 * random.nextGaussian());
            double clearance = 3.5 * Math.exp(0.25 * random.nextGaussian());
            data.append(id).append(",0,.,320,1\n");
            for (int hour = 1; hour <= 10; hour++) {
                double time = hour + random.nextInt(-25, 26) / 100.0;
                data.append(id)
                        .append(',')
                        .append((float) time)
                        .append(',')
                        .append((float) (oral(320, time, ka, volume, clearance) + 0.5 * random.nextGaussian()))
                        .append(",0,0\n");
            }
        }
        return write(Map.of("model.toml", ORAL_MODEL, "data.csv", data)).resolve("model.toml");
    }

    /** Writes files into a new folder, which goes when the program ends. */
    static Path write(Map<String, CharSequence> files) {
        try {
            Path folder = Files.createTempDirectory("proxmix-benchmark");
            folder.toFile().deleteOnExit();
            for (Map.Entry<String, CharSequence> file : files.entrySet())
                Files.writeString(folder.resolve(file.getKey()), file.getValue())
                        .toFile()
                        .deleteOnExit();
            return folder;
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }
}
