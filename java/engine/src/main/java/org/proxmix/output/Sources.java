package org.proxmix.output;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;

/**
 * What a run was made from. It tells a run that is repeated from another one, and names the files that its results must not replace.
 *
 * @param command with any options that make it another job
 * @param files the inputs by role, such as {@code model} and {@code data}
 * @param inMemory the digests of the inputs that were no files, by role
 */
public record Sources(String command, Map<String, Path> files, Map<String, String> inMemory) {
    static final String MODEL = "model";
    static final String DATA = "data";
    static final String COVARIATES = "covariates";

    /** Of a command whose results are its own, whatever it read. */
    public static Sources of(String command) {
        return new Sources(command, Map.of(), Map.of());
    }

    /** Whether a path leads to one of the inputs, by whatever links. */
    public boolean include(Path target) {
        try {
            for (Path input : files.values()) {
                if (Files.exists(target) && Files.exists(input) && Files.isSameFile(target, input)) return true;
            }
            return false;
        } catch (IOException cause) {
            throw OutputFolder.unwritable(target, cause);
        }
    }

    /** An input's path from a folder, which stays the same when both are moved; else its digest, or nothing. */
    String seenFrom(Path folder, String role) {
        Path file = files.get(role);
        if (file == null) return inMemory.getOrDefault(role, "");
        Path from = OutputFolder.real(folder);
        Path to = OutputFolder.real(file);
        return (Objects.equals(from.getRoot(), to.getRoot()) ? from.relativize(to) : to)
                .toString()
                .replace(File.separatorChar, '/');
    }
}
