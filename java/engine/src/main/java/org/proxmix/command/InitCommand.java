package org.proxmix.command;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.data.event.Role;
import org.proxmix.draft.Draft;
import org.proxmix.input.Words;
import org.proxmix.output.OutputFolder;

/** {@code init}: writes a first model file for some data. */
public final class InitCommand {
    private InitCommand() {}

    /**
     * No file is replaced.
     *
     * @param columns entries such as {@code id=Subject}
     */
    public static Draft run(Path data, Path target, List<String> columns, @Nullable String keep, Options options) {
        if (Files.exists(target, LinkOption.NOFOLLOW_LINKS))
            throw new InputException(
                    target.toString(), "the file exists already", "Remove it, or name another with --out");
        Path folder = Objects.requireNonNull(target.toAbsolutePath().getParent());
        Draft draft = Draft.of(data, path(data, folder), roles(columns), keep, options);
        try {
            OutputFolder.write(folder, String.valueOf(target.getFileName()), OutputFolder.text(draft.text()));
        } catch (IOException cause) {
            throw OutputFolder.unwritable(folder, cause);
        }
        return draft;
    }

    /** From the model's folder, if the data were given by a relative path or lie under it; so the two can move together. */
    private static String path(Path data, Path folder) {
        Path from = OutputFolder.real(folder);
        Path to = OutputFolder.real(
                        Objects.requireNonNullElse(data.toAbsolutePath().getParent(), folder))
                .resolve(String.valueOf(data.getFileName()));
        boolean relative = to.startsWith(from) || (!data.isAbsolute() && Objects.equals(to.getRoot(), from.getRoot()));
        return (relative ? from.relativize(to) : to).toString().replace(File.separatorChar, '/');
    }

    private static Map<Role, String> roles(List<String> entries) {
        List<String> keys = Arrays.stream(Role.values()).map(Role::key).toList();
        Map<Role, String> columns = new EnumMap<>(Role.class);
        for (String entry : entries) {
            String[] parts = entry.split("=", 2);
            if (parts.length < 2)
                throw new InputException(
                        "--columns",
                        Words.quote(entry) + " names no role",
                        "Write it like --columns id=Subject,dv=conc");
            String key = parts[0].strip().toLowerCase(Locale.ROOT);
            if (!keys.contains(key))
                throw new InputException("--columns", "there is no role " + Words.quote(key), Words.suggest(key, keys));
            if (columns.put(Role.values()[keys.indexOf(key)], parts[1].strip()) != null)
                throw new InputException("--columns", key + " is given more than once", "Keep one");
        }
        return columns;
    }
}
