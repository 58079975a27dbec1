package org.proxmix.cli;

import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;

/** Runs the usual commands once, so that the launcher can archive the classes that they load. */
public final class Training {
    private Training() {}

    /** The arguments are the folder of examples, and one for the results. */
    public static void main(String[] arguments) {
        new Preloader().start();
        PrintWriter silent = new PrintWriter(Writer.nullWriter());
        for (List<String> run : List.of(
                List.of("select", "theophylline/model.toml"),
                List.of("fit", "theophylline/run1.mod"),
                List.of("fit", "michaelis-menten/model.toml")))
            Main.run(silent, silent, run.get(0), arguments[0] + "/" + run.get(1), "--out", arguments[1]);
        System.exit(0);
    }
}
