package org.proxmix.cli;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.proxmix.Proxmix;
import org.proxmix.compute.BundledFiles;
import org.proxmix.input.TextFile;
import org.proxmix.run.NativeCheck;
import org.proxmix.run.ProcessClock;

/** Runs the usual commands once, so that the launcher can archive the classes that they load. */
public final class Training {
    private Training() {}

    /** The arguments are the folder of examples, and one for the results. If the native back end loads, it is unpacked there too. */
    public static void main(String[] arguments) throws IOException, URISyntaxException, ClassNotFoundException {
        new Preloader().start();
        ProcessClock.countStartUp();
        PrintWriter silent = new PrintWriter(Writer.nullWriter());
        for (List<String> run : List.of(
                List.of("select", "theophylline/model.toml"),
                List.of("fit", "theophylline/run1.mod"),
                List.of("fit", "michaelis-menten/model.toml"),
                List.of("fit", "phenobarbital/model.toml")))
            Main.run(silent, silent, run.get(0), arguments[0] + "/" + run.get(1), "--out", arguments[1]);
        TextFile.normalized("η");
        loadEngine();
        if (NativeCheck.failure() == null) {
            Path unpacked = Files.createDirectory(Path.of(arguments[1], "native"));
            BundledFiles.unpack(System.mapLibraryName("proxmix"), unpacked);
            NativeCheck.remember(unpacked);
        }
        System.exit(0);
    }

    /** A class that the archive lacks costs as much as a hundred that it has. */
    private static void loadEngine() throws IOException, URISyntaxException, ClassNotFoundException {
        try (JarFile jar = new JarFile(new File(Proxmix.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI()))) {
            for (JarEntry entry : Collections.list(jar.entries())) {
                String name = entry.getName().replace('/', '.');
                if (name.startsWith("org.") && name.endsWith(".class"))
                    Class.forName(name.substring(0, name.lastIndexOf('.')), false, Proxmix.class.getClassLoader());
            }
        }
    }
}
