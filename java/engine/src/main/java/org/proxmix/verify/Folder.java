package org.proxmix.verify;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.text.similarity.LongestCommonSubsequence;
import org.proxmix.api.InputException;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Limits;
import org.proxmix.input.Words;
import org.proxmix.nonmem.ExtFile;
import org.proxmix.nonmem.TableFile;
import org.proxmix.nonmem.text.ControlRecord;

/** The files under a folder, and the NONMEM runs among them. Files are told by what they hold, since users name them freely. */
public final class Folder {
    /** Documents and programs, which may quote a listing or a stream. */
    private static final Pattern DOCUMENT =
            Pattern.compile("(?is).*\\.(xml|html?|pdf|svg|json|md|rmd|qmd|tex|r|py|pm|pl|csv)");

    private static final Pattern USUAL_STREAM = Pattern.compile("(?is).*\\.(mod|ctl|con)");

    /** For each run, its listing, or its .ext file if it has no listing. */
    public final List<Path> runs = new ArrayList<>();
    /** Likewise for the runs that Proxmix made. */
    public final List<Path> own = new ArrayList<>();

    public final List<String> warnings = new ArrayList<>();

    private final Path root;
    private final Map<Path, List<Path>> byFolder = new HashMap<>();
    private final Map<String, List<Path>> byName = new HashMap<>();

    /** The place may be one listing too. Hidden folders, and links to folders, are passed over. */
    public Folder(Path place) {
        if (!Files.exists(place))
            throw new InputException(place.toString(), "there is no such folder", "Check the path");
        boolean whole = Files.isDirectory(place);
        root = whole ? place : place.resolveSibling("");
        List<Path> files = whole ? walk() : InputFiles.list(root);
        for (Path file : files) {
            byFolder.computeIfAbsent(file.resolveSibling(""), unused -> new ArrayList<>())
                    .add(file);
            byName.computeIfAbsent(foldedName(file), unused -> new ArrayList<>())
                    .add(file);
        }
        List<Path> offered = whole ? files : List.of(place);
        offered.forEach(this::addListing);
        offered.forEach(this::addRawOutput);
        Collections.sort(runs);
    }

    private List<Path> walk() {
        List<Path> files = new ArrayList<>();
        try {
            Path real = root.toRealPath();
            Files.walkFileTree(real, new SimpleFileVisitor<>() {
                @Override
                public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
                    return !folder.equals(real) && foldedName(folder).startsWith(".")
                            ? FileVisitResult.SKIP_SUBTREE
                            : FileVisitResult.CONTINUE;
                }

                @Override
                public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                    if (Files.isRegularFile(file) && !foldedName(file).startsWith("."))
                        files.add(root.resolve(real.relativize(file)));
                    return FileVisitResult.CONTINUE;
                }

                @Override
                public FileVisitResult visitFileFailed(Path file, IOException cause) {
                    passOver(root.resolve(real.relativize(file)));
                    return FileVisitResult.CONTINUE;
                }
            });
        } catch (IOException cause) {
            throw InputFiles.unreadable(root, cause);
        }
        Collections.sort(files);
        return files;
    }

    private void passOver(Path file) {
        String warning = Words.printable(file.toString()) + " cannot be read, and was passed over.";
        if (!warnings.contains(warning)) warnings.add(warning);
    }

    private void addListing(Path file) {
        if (DOCUMENT.matcher(foldedName(file)).matches()) return;
        try {
            String beginning = beginning(file);
            if (Listing.isListing(beginning)) (Listing.isProxmixs(beginning) ? own : runs).add(file);
        } catch (IOException unreadable) {
            passOver(file);
        }
    }

    private void addRawOutput(Path file) {
        if (!foldedName(file).endsWith(".EXT")
                || namesakes(file).stream().anyMatch(other -> runs.contains(other) || own.contains(other))) return;
        try {
            if (ExtFile.isProxmixs(TableFile.read(file))) own.add(file);
            else if (!streams(file).isEmpty()) runs.add(file);
        } catch (InputException unreadable) {
            passOver(file);
        }
    }

    /** As much as may hold a stream and the banner after it, with a character for each byte. Empty for a table or a binary file. */
    private static String beginning(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            String start = new String(in.readNBytes(256), StandardCharsets.ISO_8859_1);
            if (start.indexOf(0) >= 0 || start.startsWith("TABLE NO.")) return "";
            return start + new String(in.readNBytes(Limits.MODEL_CHARACTERS), StandardCharsets.ISO_8859_1);
        }
    }

    /** What the results call a file: its path from the folder, with forward slashes. */
    public String name(Path file) {
        Path base = root.toAbsolutePath().normalize();
        Path full = file.toAbsolutePath().normalize();
        Path path = full.startsWith(base) ? base.relativize(full) : file.normalize();
        return path.toString().replace(path.getFileSystem().getSeparator(), "/");
    }

    static String foldedName(Path file) {
        return Words.fold(String.valueOf(file.getFileName()));
    }

    static String foldedStem(Path file) {
        return foldedName(file).replaceFirst("(?<=.)\\.[^.]*$", "");
    }

    /** The files in the same folder as one. */
    List<Path> beside(Path file) {
        return byFolder.getOrDefault(file.resolveSibling(""), List.of());
    }

    /** Those of them that differ from it only in their ending, or in letter case. */
    List<Path> namesakes(Path file) {
        String stem = foldedStem(file);
        return beside(file).stream()
                .filter(other -> !other.equals(file)
                        && foldedName(other).startsWith(stem)
                        && foldedStem(other).equals(stem))
                .toList();
    }

    /** All the files of one name, in any letter case. */
    List<Path> named(String name) {
        return byName.getOrDefault(Words.fold(name), List.of());
    }

    /** The control streams that are named like a run; those with a usual ending come first. */
    List<Path> streams(Path run) {
        List<Path> streams = new ArrayList<>();
        for (Path file : namesakes(run)) {
            String text = textIfStream(file);
            if (!text.isEmpty())
                streams.add(USUAL_STREAM.matcher(foldedName(file)).matches() ? 0 : streams.size(), file);
        }
        return streams;
    }

    /** The streams beside a listing, of other names, whose $PROBLEM has a title; those whose names are most alike come first. */
    List<Path> streams(Path listing, String title) {
        Pattern problem = Pattern.compile("(?im)^\\s*\\$PRO\\w*\\s+" + Pattern.quote(title));
        LongestCommonSubsequence common = new LongestCommonSubsequence();
        return beside(listing).stream()
                .filter(file -> !title.isEmpty()
                        && USUAL_STREAM.matcher(foldedName(file)).matches()
                        && problem.matcher(textIfStream(file)).find())
                .sorted(Comparator.comparingInt(
                        file -> foldedStem(file).length() - 2 * common.apply(foldedStem(file), foldedStem(listing))))
                .toList();
    }

    private static String textIfStream(Path file) {
        try {
            String text = DOCUMENT.matcher(foldedName(file)).matches() ? "" : beginning(file);
            return ControlRecord.isStream(text) && !Listing.isListing(text) ? text : "";
        } catch (IOException unreadable) {
            return "";
        }
    }

    /** Whether a run of another name, NONMEM's or Proxmix's, may have written a table beside this one. */
    boolean isShared(Path run, String table) {
        Pattern named = Pattern.compile("(?i)FILE\\s*=?\\s*['\"]?(\\S*[/\\\\])?" + Pattern.quote(table) + "(?![\\w.])");
        for (Path file : beside(run)) {
            if (foldedStem(file).equals(foldedStem(run))
                    || !(runs.contains(file)
                            || USUAL_STREAM.matcher(foldedName(file)).matches())) continue;
            try {
                if (named.matcher(beginning(file)).find()) return true;
            } catch (IOException unreadable) {
                return true;
            }
        }
        return false;
    }
}
