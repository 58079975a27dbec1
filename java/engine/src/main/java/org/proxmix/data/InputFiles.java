package org.proxmix.data;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.proxmix.api.InputException;

/** Opens users' files, and explains why one cannot be read. */
public final class InputFiles {
    private InputFiles() {}

    public static InputException unreadable(Path file, IOException cause) {
        if (cause instanceof NoSuchFileException) {
            return new InputException(
                    file.toString(),
                    "there is no such file",
                    "Check the path; one in a model file is relative to that file");
        }
        if (cause instanceof CharacterCodingException) {
            return new InputException(file.toString(), "the file is not UTF-8 text", "Save it as UTF-8");
        }
        return new InputException(
                file.toString(),
                "the file cannot be read ("
                        + (cause instanceof AccessDeniedException ? "permission denied" : cause.getMessage()) + ")",
                "Check that it is a complete file which you may read");
    }

    public static String text(Path file) {
        try {
            String text = Files.readString(file);
            return text.startsWith("\uFEFF") ? text.substring(1) : text;
        } catch (IOException cause) {
            throw unreadable(file, cause);
        }
    }

    /** Of a folder, it is that of its files' digests. */
    public static String sha256(Path file) {
        try (InputStream in = Files.isDirectory(file)
                ? new ByteArrayInputStream(list(file).stream()
                        .map(InputFiles::sha256)
                        .collect(Collectors.joining())
                        .getBytes(StandardCharsets.UTF_8))
                : Files.newInputStream(file)) {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            byte[] buffer = new byte[1 << 16];
            for (int read = in.read(buffer); read >= 0; read = in.read(buffer)) digest.update(buffer, 0, read);
            return HexFormat.of().formatHex(digest.digest());
        } catch (IOException cause) {
            throw unreadable(file, cause);
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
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

    /** The file's text, which may be gzipped. */
    static BufferedReader open(Path file) throws IOException {
        InputStream in = new BufferedInputStream(Files.newInputStream(file));
        in.mark(2);
        boolean zipped = in.read() == 0x1f && in.read() == 0x8b;
        in.reset();
        return new BufferedReader(
                new InputStreamReader(zipped ? new GZIPInputStream(in, 1 << 16) : in, StandardCharsets.UTF_8), 1 << 16);
    }

    /** Whether the first character that is not blank is the given one. */
    public static boolean startsWith(Path file, char wanted) {
        try (BufferedReader in = open(file)) {
            int first = in.read();
            while (Character.isWhitespace(first) || first == 0xfeff) first = in.read();
            return first == wanted;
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
