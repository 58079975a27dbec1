package org.proxmix.data.format;

import com.epam.parso.SasFileReader;
import com.epam.parso.impl.SasFileReaderImpl;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.data.table.Cells;
import org.proxmix.data.table.Table;
import org.proxmix.data.time.Clock;
import org.proxmix.input.Words;

/** Reads a sas7bdat file. Line numbers are its observation numbers. */
final class SasTable {
    /** Formats that show a number of seconds as a time of day. */
    static final Set<String> CLOCK_FORMATS = Set.of("TIME", "TIMEAMPM", "TOD", "HHMM", "E8601TM", "IS8601TM");

    private SasTable() {}

    static Table read(String source, InputStream in) {
        try {
            SasFileReader reader = new SasFileReaderImpl(
                    new SequenceInputStream(new ByteArrayInputStream(withWholeNames(in.readNBytes(1 << 20))), in));
            List<String> names =
                    reader.getColumns().stream().map(column -> column.getName()).toList();
            List<Boolean> clocks = reader.getColumns().stream()
                    .map(column ->
                            CLOCK_FORMATS.contains(Words.fold(column.getFormat().getName())))
                    .toList();
            Table table = new Table(source, names);
            for (Object[] row = reader.readNext(); row != null; row = reader.readNext()) {
                List<String> cells = new ArrayList<>();
                for (int i = 0; i < row.length; i++) cells.add(text(row[i], clocks.get(i)));
                table.add(table.rowCount() + 1, cells);
            }
            if (table.rowCount() == 0
                    || table.rowCount()
                            < reader.getSasFileProperties().getRowCount()
                                    - reader.getSasFileProperties().getDeletedRowCount()) throw new EOFException();
            return table;
        } catch (InputException refusal) {
            throw refusal;
        } catch (IOException | RuntimeException malformed) {
            throw new InputException(
                    source, "it is not a complete sas7bdat file with rows", "Copy it again, or export it as CSV");
        }
    }

    /**
     * Parso reads a block of column names only up to its stated size, which in the 64-bit files of ReadStat (R's haven) is 12
     * bytes short. This restates each size from the block's entry in its page.
     */
    private static byte[] withWholeNames(byte[] start) {
        if (start[32] != 0x33 || start[37] != 1) return start;
        ByteBuffer bytes = ByteBuffer.wrap(start).order(ByteOrder.LITTLE_ENDIAN);
        int shift = start[35] == 0x33 ? 4 : 0;
        int pageSize = bytes.getInt(200 + shift);
        for (int page = bytes.getInt(196 + shift);
                pageSize > 0 && page <= start.length - pageSize && bytes.getShort(page + 32) == 0;
                page += pageSize) {
            for (int entry = 0; entry < bytes.getShort(page + 36); entry++) {
                int block = page + bytes.getInt(page + 40 + 24 * entry);
                int length = bytes.getInt(page + 48 + 24 * entry);
                if (length > 20 && bytes.getLong(block) == -3 && bytes.getShort(block + 8) == length - 20)
                    bytes.putShort(block + 8, (short) (length - 8));
            }
        }
        return start;
    }

    private static String text(@Nullable Object value, boolean isClock) {
        if (value instanceof Number number)
            return isClock ? Clock.text(number.doubleValue()) : Words.number(number.doubleValue());
        if (value instanceof Date date) return Clock.text(LocalDateTime.ofInstant(date.toInstant(), ZoneOffset.UTC));
        return value == null ? "" : Cells.clean(value.toString());
    }
}
