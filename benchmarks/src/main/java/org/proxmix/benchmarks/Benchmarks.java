package org.proxmix.benchmarks;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.openjdk.jmh.Main;

/** Runs the benchmark that the first argument names. */
public final class Benchmarks {
    private Benchmarks() {}

    public static void main(String[] arguments) throws IOException {
        String[] rest = Arrays.copyOfRange(arguments, Math.min(1, arguments.length), arguments.length);
        switch (arguments.length == 0 ? "" : arguments[0]) {
            case "jmh" -> Main.main(rest);
            case "accuracy" -> AccuracyStudy.run();
            case "selection" -> SelectionStudy.run(rest.length > 0 ? Integer.parseInt(rest[0]) : 40);
            case "peers" -> PeerStudy.run();
            case "race" -> RaceStudy.run(List.of(rest));
            case "scale" -> ScaleStudy.run();
            case "papers" -> Papers.run(List.of(rest));
            case "agreement" -> AgreementStudy.run(List.of(rest));
            case "calibration" -> CalibrationStudy.run();
            default -> {
                System.err.println(
                        "usage: benchmarks/run jmh [JMH options] | peers | race OPENPMX [STUDY...] | accuracy | selection [STUDIES] | scale | calibration | agreement [CHECK [FIRST [LAST]]] | papers [NAME...]");
                System.exit(2);
            }
        }
    }
}
