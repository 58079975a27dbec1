package org.proxmix.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.input.InputFiles;

/** Runs whole programs, as users do. */
final class Processes {
    /** The peak is of resident memory, or 0 where the system does not tell. The text is a result.json, or what was printed. */
    record Run(double seconds, long peakMegabytes, String json) {
        double number(String... keys) {
            return (Double) Results.at(json, keys);
        }
    }

    private Processes() {}

    static Run proxmix(String command, Path input, String... options) {
        Path out = Designs.folder();
        List<String> words =
                new ArrayList<>(List.of("./proxmix", command, input.toString(), "--quiet", "--out", out.toString()));
        words.addAll(List.of(options));
        Run run = run(words);
        return new Run(run.seconds(), run.peakMegabytes(), InputFiles.text(out.resolve("result.json")));
    }

    static Run run(List<String> words) {
        try {
            Path printed = Designs.folder().resolve("printed");
            long start = System.nanoTime();
            Process process = new ProcessBuilder(words)
                    .redirectErrorStream(true)
                    .redirectOutput(printed.toFile())
                    .start();
            long peak = 0;
            while (!process.waitFor(100, TimeUnit.MILLISECONDS)) peak = Math.max(peak, peakMegabytes(process.pid()));
            double seconds = (double) (System.nanoTime() - start) / 1e9;
            if (process.exitValue() != 0)
                throw new IllegalStateException(words + " failed: " + Files.readString(printed));
            return new Run(seconds, peak, Files.readString(printed));
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        } catch (InterruptedException cause) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(cause);
        }
    }

    private static long peakMegabytes(long pid) {
        try {
            Matcher line = Pattern.compile("VmHWM:\\s*(\\d+)")
                    .matcher(Files.readString(Path.of("/proc", Long.toString(pid), "status")));
            return line.find() ? Long.parseLong(line.group(1)) >> 10 : 0;
        } catch (IOException unknown) {
            return 0;
        }
    }
}
