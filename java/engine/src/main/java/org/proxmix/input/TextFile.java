package org.proxmix.input;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;

/** A text file in any usual encoding, which may be gzipped. */
public final class TextFile {
    /** Work that may open the file several times, and is done again if the file proves not to be UTF-8. */
    public interface Reading<T> {
        T from(TextFile file) throws IOException;
    }

    private static final int SNIFFED = 512;

    /** The empty block that ends a bgzip file (SAM specification, 4.1.2). Each block before it is a whole gzip file. */
    private static final String BGZIP_END = "BC\2\0\033\0\3\0\0\0\0\0\0\0\0\0";

    public final Path path;
    public final Notes notes = new Notes();

    /** For a file that does not show its own; null for a guess at Western European. */
    private final @Nullable Charset charset;

    private TextFile(Path path, @Nullable Charset charset) {
        this.path = path;
        this.charset = charset;
    }

    /** The legacy encoding is for a file that is neither UTF-8 nor marked. */
    public static <T> T read(Path path, Optional<Charset> legacy, Reading<T> reading) {
        try {
            try {
                return reading.from(new TextFile(path, StandardCharsets.UTF_8));
            } catch (CharacterCodingException notUtf8) {
                TextFile file = new TextFile(path, legacy.orElse(null));
                if (legacy.isEmpty())
                    file.notes.warn(
                            Words.printable(path.toString())
                                    + " is not UTF-8, and was read as Windows-1252. If its text looks wrong, name its code page with --encoding.");
                return reading.from(file);
            }
        } catch (IOException cause) {
            throw InputFiles.unreadable(path, cause);
        }
    }

    /** The whole text with \n between lines. Any doubt about the encoding goes to the notes. */
    public static String whole(Path path, Optional<Charset> legacy, int mostCharacters, Notes notes) {
        return read(path, legacy, file -> {
            String text = file.beginning(Integer.MAX_VALUE, mostCharacters + 1);
            Limits.require(path.toString(), text.length(), mostCharacters, "characters");
            notes.include(file.notes, "");
            return normalized(text);
        });
    }

    /** Without a byte-order mark, with \n between lines, and with one spelling of each accented letter. */
    public static String normalized(String text) {
        String lines = text.substring(text.startsWith("\ufeff") ? 1 : 0)
                .replace("\r\n", "\n")
                .replace('\r', '\n');
        return lines.getBytes(StandardCharsets.UTF_8).length == lines.length()
                ? lines
                : Normalizer.normalize(lines, Normalizer.Form.NFC);
    }

    /** At least so many lines, unless the file or the limit ends them. */
    public String beginning(int lines, int mostCharacters) throws IOException {
        StringBuilder text = new StringBuilder();
        char[] buffer = new char[1 << 13];
        try (Reader in = open()) {
            int ends = 0;
            while (ends / 2 < lines && text.length() < mostCharacters) {
                int count = in.read(buffer);
                if (count < 0) break;
                for (int i = 0; i < count; i++) ends += buffer[i] == '\n' || buffer[i] == '\r' ? 1 : 0;
                text.append(buffer, 0, count);
            }
        }
        return text.toString();
    }

    /** The bytes, unzipped if need be. The stream supports marks. */
    public static InputStream bytes(Path path) throws IOException {
        InputStream in = new BufferedInputStream(Files.newInputStream(path), 1 << 16);
        try {
            String start = peek(in);
            if (!start.startsWith("\037\213")) return in;
            if (start.startsWith("BC\2\0", 12)
                    && !ending(path, BGZIP_END.length()).equals(BGZIP_END))
                throw new EOFException("it is cut short: the block that ends a bgzip file is missing");
            return new BufferedInputStream(new GZIPInputStream(in, 1 << 16), 1 << 16);
        } catch (IOException cause) {
            in.close();
            throw cause;
        }
    }

    /** The last bytes of a file, one to a character. */
    private static String ending(Path path, int count) throws IOException {
        try (SeekableByteChannel channel = Files.newByteChannel(path)) {
            return new String(
                    Channels.newInputStream(channel.position(Math.max(0, channel.size() - count)))
                            .readNBytes(count),
                    StandardCharsets.ISO_8859_1);
        }
    }

    /** Whether the file stops inside a line. A compressed one that was cut short is refused anyway. */
    public boolean stopsInsideLine() throws IOException {
        try (InputStream in = Files.newInputStream(path)) {
            return in.read() != 0x1f && !ending(path, 2).contains("\n");
        }
    }

    /** The next bytes, one to a character. */
    public static String peek(InputStream in) throws IOException {
        in.mark(SNIFFED);
        byte[] start = in.readNBytes(SNIFFED);
        in.reset();
        return new String(start, StandardCharsets.ISO_8859_1);
    }

    public BufferedReader open() throws IOException {
        InputStream in = bytes(path);
        try {
            return decoded(in);
        } catch (IOException | InputException cause) {
            in.close();
            throw cause;
        }
    }

    private BufferedReader decoded(InputStream in) throws IOException {
        String start = peek(in);
        Charset own = shownBy(start);
        if (own == null && start.indexOf(0) >= 0)
            throw new InputException(
                    path.toString(), "this is not a text file", "Save it as CSV, or a table as xlsx, sas7bdat or xpt");
        Charset used = own != null ? own : charset;
        BufferedReader text = new BufferedReader(
                used == null ? new Western(in) : new InputStreamReader(in, used.newDecoder()), 1 << 16);
        text.mark(1);
        if (text.read() != 0xfeff) text.reset();
        return text;
    }

    /** By a byte-order mark, or by the zeros that UTF-16 puts beside plain letters. */
    private static @Nullable Charset shownBy(String start) {
        if (start.startsWith("\377\376\0\0") || start.startsWith("\0\0\376\377")) return Charset.forName("UTF-32");
        if (start.startsWith("\377\376") || start.startsWith("\376\377")) return StandardCharsets.UTF_16;
        if (start.startsWith("\357\273\277")) return StandardCharsets.UTF_8;
        if (start.indexOf(0) < 0) return null;
        if (start.matches("(?s)([^\0]\0){4}.*")) return StandardCharsets.UTF_16LE;
        return start.matches("(?s)(\0[^\0]){4}.*") ? StandardCharsets.UTF_16BE : null;
    }

    /** Windows-1252, with its five gaps kept apart, so that different text in any other code page stays different. */
    private static final class Western extends FilterReader {
        private final char[] table = new char[256];

        Western(InputStream in) {
            super(new InputStreamReader(in, StandardCharsets.ISO_8859_1));
            for (int code = 0; code < table.length; code++) {
                char meant = new String(new byte[] {(byte) code}, Charset.forName("windows-1252")).charAt(0);
                table[code] = meant == 0xfffd ? (char) code : meant;
            }
        }

        @Override
        public int read(char[] buffer, int offset, int length) throws IOException {
            int count = super.read(buffer, offset, length);
            for (int i = offset; i < offset + count; i++) buffer[i] = table[buffer[i]];
            return count;
        }
    }
}
