package org.proxmix.benchmarks;

import java.io.IOException;
import java.util.Arrays;

/** Runs the benchmark that the first argument names. */
public final class Benchmarks {
    private Benchmarks() {}

    public static void main(String[] arguments) throws IOException {
        String[] rest = Arrays.copyOfRange(arguments, Math.min(1, arguments.length), arguments.length);
        switch (arguments.length == 0 ? "" : arguments[0]) {
            case "jmh" -> org.openjdk.jmh.Main.main(rest);
            case "accuracy" -> AccuracyStudy.run();
            default -> {
                System.err.println("usage: benchmarks/run jmh [JMH options] | accuracy");
                System.exit(2);
            }
        }
    }
}
