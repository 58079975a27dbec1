package org.proxmix.data.format;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.proxmix.api.InputException;
import org.proxmix.data.table.Cells;
import org.proxmix.data.table.Table;
import org.proxmix.data.time.Clock;
import org.proxmix.input.Words;

/**
 * Reads a SAS transport (XPORT) file of version 5 or 8, as SAS's technical paper TS-140 lays it out: cards of 80 bytes,
 * with big-endian integers and IBM floating point. Line numbers are its observation numbers.
 */
final class SasTransport {

    /** The bytes of one record of the format. */
    private static final int CARD = 80;

    static final String HEADER = "HEADER RECORD*******";
    static final String COMPRESSED = "**COMPRESSED**";

    private static final LocalDateTime EPOCH = LocalDateTime.of(1960, 1, 1, 0, 0);

    /** Formats that show a number of seconds, or of days, since the epoch. */
    private static final Pattern MOMENT_FORMAT = Pattern.compile("DATETIME|DATEAMPM|MDYAMPM|NLDATM|(E|B|IS)8601D[TZ]");

    private static final Pattern DATE_FORMAT =
            Pattern.compile("DATE|(YYMMDD|DDMMYY|MMDDYY)[BCDNPS]?|(E|B|IS)8601DA|WORDDAT[EX]|WEEKDAT[EX]|NLDATE");

    /** A variable: where its bytes lie in an observation, and how they are shown. */
    private record Field(String name, boolean isNumber, int start, int length, String format) {}

    private final String source;
    private final ByteBuffer bytes;
    private final Charset legacy;

    private SasTransport(String source, byte[] content, Charset legacy) {
        this.source = source;
        this.legacy = legacy;
        bytes = ByteBuffer.wrap(content);
    }

    /** The first data set that suits, or else the first. */
    static Table read(String source, InputStream in, Optional<Charset> legacy, Predicate<Table> suits)
            throws IOException {
        SasTransport file = new SasTransport(source, in.readAllBytes(), legacy.orElse(Charset.forName("windows-1252")));
        if (file.ascii(0, COMPRESSED.length()).equals(COMPRESSED))
            throw new InputException(
                    source,
                    "it was written by PROC CPORT, which only SAS reads",
                    "Write it with the XPORT engine, or as CSV");
        try {
            int first = file.next("MEMB", 0);
            Table fallback = null;
            for (int member = first; member < file.bytes.limit(); member = file.next("MEMB", member + CARD)) {
                Table table = file.member(member);
                if (member > first || file.next("MEMB", member + CARD) < file.bytes.limit())
                    table.notes()
                            .warn(Words.printable(source) + " has several data sets; only "
                                    + Words.quote(file.ascii(member + 2 * CARD + 8, 8)) + " was read.");
                if (suits.test(table)) return table;
                if (fallback == null) fallback = table;
            }
            if (fallback == null) throw file.incomplete();
            return fallback;
        } catch (IndexOutOfBoundsException | NumberFormatException | DateTimeException malformed) {
            throw file.incomplete();
        }
    }

    /** Where the next header card of a kind starts, or the end of the file. */
    private int next(String kind, int from) {
        int at = from;
        while (at + CARD <= bytes.limit()
                && !(bytes.get(at) == 'H' && ascii(at, CARD).startsWith(HEADER + kind))) at += CARD;
        return at + CARD <= bytes.limit() ? at : bytes.limit();
    }

    private Table member(int start) {
        List<Field> fields = fields(start);
        int length = fields.stream().mapToInt(Field::length).sum();
        int first = next("OBS", start) + CARD;
        int end = next("MEMB", first);
        // Blanks fill the last card.
        int filled = end;
        while (filled > Math.max(first, end - CARD + 1) && bytes.get(filled - 1) == ' ') filled--;
        int count = length <= 0 ? 0 : (filled - first + length - 1) / length;
        if (count <= 0 || end % CARD != 0 || first + (long) count * length > end) throw incomplete();
        Table table = new Table(source, fields.stream().map(Field::name).toList());
        for (int row = 0; row < count; row++) {
            List<String> cells = new ArrayList<>(fields.size());
            for (Field field : fields) cells.add(cell(field, first + row * length + field.start()));
            table.add(row + 1, cells);
        }
        table.trim();
        return table;
    }

    private List<Field> fields(int member) {
        boolean longNames = ascii(member, CARD).startsWith(HEADER + "MEMBV8");
        int size = Integer.parseInt(ascii(member + 74, 4));
        int card = next("NAM", member);
        List<Field> fields = new ArrayList<>();
        for (int k = 0, count = Integer.parseInt(ascii(card + 53, 5)), start = 0; k < count; k++) {
            int at = card + CARD + k * size;
            String name = longNames ? text(at + 88, 32) : "";
            int length = bytes.getShort(at + 4);
            fields.add(new Field(
                    name.isEmpty() ? text(at + 8, 8) : name,
                    bytes.getShort(at) == 1,
                    start,
                    length,
                    Words.fold(ascii(at + 56, 8))));
            start += length;
        }
        return fields;
    }

    private String cell(Field field, int at) {
        if (!field.isNumber()) return text(at, field.length());
        long bits = 0;
        for (int i = 0; i < Long.BYTES; i++) bits = bits << 8 | (i < field.length() ? bytes.get(at + i) & 0xff : 0);
        // A sign, an exponent of 16 in excess of 64, and a fraction of 56 bits.
        // With no fraction, a letter or a dot marks a missing value.
        long fraction = bits << 8 >>> 8;
        int exponent = (int) (bits >>> 56) & 0x7f;
        if (fraction == 0) return exponent == 0 ? "0" : "";
        double value = Math.copySign(Math.scalb((double) fraction, 4 * (exponent - 64) - 56), (double) bits);
        if (field.format().isEmpty()) return Words.number(value);
        if (SasTable.CLOCK_FORMATS.contains(field.format())) return Clock.text(value);
        if (MOMENT_FORMAT.matcher(field.format()).matches()) return Clock.text(EPOCH.plusSeconds(Math.round(value)));
        return DATE_FORMAT.matcher(field.format()).matches()
                ? Clock.text(EPOCH.plusDays((long) Math.floor(value)))
                : Words.number(value);
    }

    private String ascii(int at, int length) {
        return new String(bytes.array(), at, length, StandardCharsets.ISO_8859_1).trim();
    }

    /** The format does not record its encoding. */
    private String text(int at, int length) {
        String text = new String(bytes.array(), at, length, StandardCharsets.UTF_8);
        return Cells.clean((text.indexOf('\ufffd') < 0 ? text : new String(bytes.array(), at, length, legacy)).trim());
    }

    private InputException incomplete() {
        return new InputException(
                source, "it is not a complete SAS transport file with rows", "Copy it again, or export it as CSV");
    }
}
