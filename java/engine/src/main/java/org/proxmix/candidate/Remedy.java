package org.proxmix.candidate;

import java.util.List;
import org.proxmix.input.Words;
import org.proxmix.study.Study;
import org.proxmix.toml.ModelWriter;

/** How messages tell a user to change a search: under [select] in a model file, and by {@code --search} for a control stream. */
public final class Remedy {
    private Remedy() {}

    /** A phrase that begins with "set", for a key whose value is a list of names. */
    public static String set(Study study, String key, List<String> names) {
        List<String> shown = names.stream().map(Words::printable).toList();
        return set(study, key, String.join(",", shown), ModelWriter.value(shown));
    }

    public static String set(Study study, String key, int number) {
        return set(study, key, Integer.toString(number), Integer.toString(number));
    }

    private static String set(Study study, String key, String inOption, String inFile) {
        return study.followsNonmem()
                ? "set --search " + key + "=" + inOption
                : "set " + key + " = " + inFile + " under [select]";
    }
}
