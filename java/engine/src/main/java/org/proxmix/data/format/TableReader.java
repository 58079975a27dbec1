package org.proxmix.data.format;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Predicate;
import org.proxmix.data.table.Table;
import org.proxmix.input.FileSize;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Limits;
import org.proxmix.input.TextFile;

/** Reads a table in whichever form its content shows: delimited text, xlsx, sas7bdat or SAS transport. */
public final class TableReader {
    /** Bytes 12 to 15 of a sas7bdat file. */
    private static final String SAS_MAGIC = "\302\352\201\140";

    private TableReader() {}

    public static Table read(Path file) {
        return read(file, Optional.empty());
    }

    public static Table read(Path file, Optional<Charset> legacy) {
        return read(file, legacy, table -> true);
    }

    /**
     * Reads a table.
     *
     * @param legacy the encoding of text that is neither UTF-8 nor marked
     * @param suits tells the wanted table from others in the same file
     */
    public static Table read(Path file, Optional<Charset> legacy, Predicate<Table> suits) {

        String start;
        try (InputStream in = TextFile.bytes(file)) {
            Limits.require(file.toString(), Files.size(file), Limits.FILE_BYTES, "bytes");
            Limits.requireMemory(file.toString(), FileSize.of(file).tableBytes(), "Use a smaller file");
            start = TextFile.peek(in);
            if (start.startsWith("PK\3\4")) return Spreadsheet.read(file, suits);
            if (start.startsWith(SasTransport.HEADER + "LIB") || start.startsWith(SasTransport.COMPRESSED))
                return SasTransport.read(file.toString(), in, legacy, suits);
            if (start.startsWith(SAS_MAGIC, 12)) return SasTable.read(file.toString(), in);
        } catch (IOException cause) {
            throw InputFiles.unreadable(file, cause);
        }
        return TextFile.read(file, legacy, DelimitedText::read);
    }
}
