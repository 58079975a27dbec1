package org.proxmix.data;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Reads a table in whichever form its content shows: delimited text, xlsx or sas7bdat. */
public final class TableReader {
    /** Bytes 12 to 15 of a sas7bdat file. */
    private static final String SAS_MAGIC = "\302\352\201\140";

    private TableReader() {}

    public static Table read(Path file) {
        return read(file, Optional.empty());
    }

    /** The legacy encoding is for text that is neither UTF-8 nor marked. */
    public static Table read(Path file, Optional<Charset> legacy) {
        String start;
        try (InputStream in = TextFile.bytes(file)) {
            Limits.require(file.toString(), Files.size(file), Limits.FILE_BYTES, "bytes");
            Limits.requireMemory(file.toString(), 2 * Files.size(file), "Use a smaller file");
            start = TextFile.peek(in);
            if (start.startsWith("PK\3\4")) return Spreadsheet.read(file);
            if (start.startsWith(SAS_MAGIC, 12)) return SasTable.read(file.toString(), in);
        } catch (IOException cause) {
            throw InputFiles.unreadable(file, cause);
        }
        return TextFile.read(file, legacy, DelimitedText::read);
    }
}
