package org.proxmix.verify;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.input.InputFiles;

/** Where the data of a run may lie, now that the run has been copied or moved. */
final class DataSearch {
    /** Of each kind of guess. */
    private static final int MOST = 6;

    private static final Pattern DATA =
            Pattern.compile("(?im)^\\s*\\$(?:DAT|INFI)\\w*\\s+(?:\"([^\"]+)\"|'([^']+)'|([^\\s,;]+))");
    private static final Pattern DATA_FILE = Pattern.compile("(?s).*\\.(CSV|DAT|DTA|TXT|PRN)");

    /** How a file was found, from the surest way to the least. */
    enum Ground {
        /** At the path that the stream names. */
        NAMED,
        /** Elsewhere with the name that the stream gives it, or where the stream beside the listing says. */
        MOVED,
        /** Beside the run, with another name. */
        RENAMED
    }

    record Candidate(Path file, Ground ground) {}

    private DataSearch() {}

    /** The path as a stream's $DATA has it; empty if it has none. */
    static String written(String stream) {
        Matcher found = DATA.matcher(stream);
        if (!found.find()) return "";
        return found.group(found.group(1) != null ? 1 : found.group(2) != null ? 2 : 3)
                .replace('\\', '/');
    }

    /**
     * The likeliest first. PsN and bbr run a stream in a folder below its own, and change the path to match; so the path is also tried
     * from the folders above, and that of the stream beside the listing too.
     */
    static List<Candidate> candidates(Folder folder, Path run, String written) {
        Map<Path, Candidate> found = new LinkedHashMap<>();
        Path here = run.resolveSibling("");
        add(found, follow(here, written), Ground.NAMED);
        for (Path stream : folder.streams(run))
            add(found, follow(here, written(InputFiles.text(stream))), Ground.MOVED);
        String name = written.replaceFirst(".*[/:]", "");
        add(found, follow(here.resolve(".."), written), Ground.MOVED);
        add(found, follow(here, written.replaceFirst("^\\.\\./", "")), Ground.MOVED);
        add(found, follow(here, written.replaceFirst("^\\.\\./\\.\\./", "")), Ground.MOVED);
        add(found, nearest(folder.named(name), run), Ground.MOVED);
        add(
                found,
                nearest(
                        folder.beside(run).stream()
                                .filter(file -> DATA_FILE
                                                .matcher(Folder.foldedName(file))
                                                .matches()
                                        && !folder.runs.contains(file))
                                .toList(),
                        run),
                Ground.RENAMED);
        return List.copyOf(found.values());
    }

    private static void add(Map<Path, Candidate> found, List<Path> files, Ground ground) {
        for (Path file : files) found.putIfAbsent(file.toAbsolutePath().normalize(), new Candidate(file, ground));
    }

    private static List<Path> nearest(List<Path> files, Path run) {
        Path from = run.toAbsolutePath().normalize();
        return files.stream()
                .sorted(Comparator.comparingInt(file ->
                        from.relativize(file.toAbsolutePath().normalize()).getNameCount()))
                .limit(MOST)
                .toList();
    }

    /** The file at a path whose parts may be in another letter case, as Windows allows; or none. */
    private static List<Path> follow(Path start, String written) {
        try {
            Path exact = start.resolve(written);
            if (Files.isRegularFile(exact)) return List.of(exact);
            Path path = start;
            for (String part : written.split("/", -1)) path = child(path, part);
            return Files.isRegularFile(path) ? List.of(path) : List.of();
        } catch (InvalidPathException unusable) {
            return List.of();
        }
    }

    private static Path child(Path parent, String name) {
        String[] names = parent.toAbsolutePath().toFile().list();
        if (names == null || Files.exists(parent.resolve(name))) return parent.resolve(name);
        return parent.resolve(Arrays.stream(names)
                .filter(name::equalsIgnoreCase)
                .sorted()
                .findFirst()
                .orElse(name));
    }
}
