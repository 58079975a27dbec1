package org.proxmix.input;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.proxmix.api.InputException;
import org.proxmix.math.Digests;

/** Opens users' files, and explains why one cannot be read. */
public final class InputFiles {
    private InputFiles() {}

    public static InputException unreadable(Path file, IOException cause) {
        if (Files.isDirectory(file))
            return new InputException(file.toString(), "this is a folder", "Name a file in it");
        if (cause instanceof NoSuchFileException) {
            return new InputException(
                    file.toString(),
                    "there is no such file",
                    "Check the path; one in a model file is relative to that file");
        }
        if (cause instanceof CharacterCodingException) {
            return new InputException(
                    file.toString(),
                    "the file is not text in the encoding that it or --encoding names",
                    "Save it as UTF-8");
        }
        return new InputException(
                file.toString(),
                "the file cannot be read ("
                        + (cause instanceof AccessDeniedException ? "permission denied" : cause.getMessage()) + ")",
                "Check that it is a complete file which you may read");
    }

    public static String text(Path file) {
        return TextFile.whole(file, Optional.empty(), Limits.TEXT_CHARACTERS, new Notes());
    }

    /** Of a folder, it is that of its files' digests. */
    public static String sha256(Path file) {
        try (InputStream in = Files.isDirectory(file)
                ? new ByteArrayInputStream(list(file).stream()
                        .map(InputFiles::sha256)
                        .collect(Collectors.joining())
                        .getBytes(StandardCharsets.UTF_8))
                : Files.newInputStream(file)) {
            MessageDigest digest = Digests.sha256();
            byte[] buffer = new byte[1 << 16];
            for (int read = in.read(buffer); read >= 0; read = in.read(buffer)) digest.update(buffer, 0, read);
            return HexFormat.of().formatHex(digest.digest());
        } catch (IOException cause) {
            throw unreadable(file, cause);
        }
    }

    /** The name without its extension, or the folder's if the file is just called model. */
    public static String name(Path file) {
        String stem = String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
        Path folder = file.toAbsolutePath().normalize().getParent();
        return stem.equals("model") && folder != null && folder.getFileName() != null
                ? folder.getFileName().toString()
                : stem;
    }

    /** Whether the first character that is not blank is the given one. */
    public static boolean startsWith(Path file, char wanted) {
        try (InputStream in = TextFile.bytes(file)) {
            return TextFile.peek(in)
                            .replaceFirst("^[\\x00-\\x20\\xbb-\\xff]*", "")
                            .indexOf(wanted)
                    == 0;
        } catch (IOException cause) {
            throw unreadable(file, cause);
        }
    }

    /** A folder's files by name, without hidden ones. */
    public static List<Path> list(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> Files.isRegularFile(file)
                            && !String.valueOf(file.getFileName()).startsWith("."))
                    .sorted()
                    .toList();
        } catch (IOException cause) {
            throw unreadable(folder, cause);
        }
    }
}
