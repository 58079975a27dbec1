package org.proxmix.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.proxmix.compute.NativeEngine;

/** Runs the usual commands once, so that the launcher can archive the classes that they load. */
public final class Training {
    private Training() {}

    /** The arguments are the folder of examples, and one for the results. A file in that tells whether the native back end loads. */
    public static void main(String[] arguments) throws IOException {
        new Preloader().start();
        PrintWriter silent = new PrintWriter(Writer.nullWriter());
        for (List<String> run : List.of(
                List.of("select", "theophylline/model.toml"),
                List.of("fit", "theophylline/run1.mod"),
                List.of("fit", "michaelis-menten/model.toml")))
            Main.run(silent, silent, run.get(0), arguments[0] + "/" + run.get(1), "--out", arguments[1]);
        if (NativeEngine.failure() == null) Files.createFile(Path.of(arguments[1], "native-loads"));
        System.exit(0);
    }
}
