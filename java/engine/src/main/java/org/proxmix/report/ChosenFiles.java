package org.proxmix.report;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.function.Predicate;

/** The names of the files that make up a selection's {@link ChosenModel}. They are known before any work. */
public final class ChosenFiles {
    /** The first line of the model file. */
    static final String HEADING = "# The model that proxmix select chose. \n";

    /** The components of ancestry, if the model adjusts for any that no input has. */
    public static final String COMPONENTS = "ancestry.csv";

    private ChosenFiles() {}

    /** {@code model.toml}, unless the folder has an input or a model of the user's own by that name. */
    public static String model(Path folder, Predicate<Path> isInput) {
        String name = "model.toml";
        for (int number = 1; isInput.test(folder.resolve(name)) || isUsers(folder.resolve(name)); number++)
            name = "selected" + (number == 1 ? "" : "-" + number) + ".toml";
        return name;
    }

    private static boolean isUsers(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return !new String(in.readNBytes(HEADING.length()), StandardCharsets.UTF_8).equals(HEADING);
        } catch (IOException unreadable) {
            return Files.exists(file, LinkOption.NOFOLLOW_LINKS);
        }
    }
}
