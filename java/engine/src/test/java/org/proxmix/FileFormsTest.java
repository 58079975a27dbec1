package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertRefused;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.api.Options;
import org.proxmix.api.Output;

/** Each way of saving one small study must give the clean file's predictions, or a refusal that names the cause. */
class FileFormsTest {
    private static final String MODEL = Fixtures.model(
            "y = pk(V, k = 0.1) * WT * if(SITE == \"Zürich\", 2, 1)", "V = { init = 1 }", "error = 'constant'");
    private static final String CLEAN =
            "ID,TIME,DV,AMT,WT,SITE\n1,0,.,100,70.5,Zürich\n1,0.5,1.125,0,70.5,Zürich\n1,26,2,0,70.5,Zürich\n2,0,.,50,61,Bern\n2,1.25,3.5,0,61,Bern\n";
    private static final double[] EXPECTED = {
        200 * 70.5 * Math.exp(-0.05), 200 * 70.5 * Math.exp(-2.6), 50 * 61 * Math.exp(-0.125)
    };
    private static final Path SAMPLES = Fixtures.EXAMPLES.resolveSibling("java/engine/src/test/fixtures/tables");

    @TempDir
    Path folder;

    private Output read(byte[] bytes, Options options) throws IOException {
        Path model = Fixtures.study(folder, MODEL, "");
        Files.write(folder.resolve("data.csv"), bytes);
        return Proxmix.predict(model, options);
    }

    private Output read(String text) throws IOException {
        return read(text.getBytes(StandardCharsets.UTF_8), Options.defaults());
    }

    private static void assertClean(Output output) {
        assertArrayEquals(EXPECTED, Fixtures.column(output, "predictions.csv", "PRED"), 1e-8);
        assertArrayEquals(new double[] {1.125, 2, 3.5}, Fixtures.column(output, "predictions.csv", "DV"));
    }

    private static String eachLine(String before, String after) {
        return CLEAN.lines().map(line -> before + line + after + "\n").collect(Collectors.joining());
    }

    private static String withTimes(String header, String... times) {
        String[] lines = CLEAN.replace("TIME", header).split("\n", -1);
        for (int i = 0; i < times.length; i++) lines[i + 1] = lines[i + 1].replaceFirst(",[^,]*", "," + times[i]);
        return String.join("\n", lines);
    }

    static Stream<String> ordinaryForms() {
        String european = CLEAN.replace(',', ';').replaceAll("(\\d)\\.", "$1,");
        int[] number = {0};
        return Stream.of(
                CLEAN.replace("\n", "\r"),
                "\ufeff" + CLEAN.replace("\n", "\r\n"),
                CLEAN.replace(',', '\t'),
                CLEAN.replace(",", "  \t "),
                CLEAN.replace(",", ", "),
                european,
                european.replace(';', '\t'),
                european.replace(';', ' '),
                "sep=;\n" + european,
                european.replaceAll("([^;\n]+)", "\"$1\"").replace(';', ','),
                "Study 12, final\n\nExported,2024-01-02\n" + CLEAN,
                "Study 12,,,,,\n,,,,,\n" + CLEAN + ",,,,,\n",
                "# a \"note\n#" + CLEAN + "# end\n",
                "# " + CLEAN.replace(',', ' '),
                "TABLE NO.  1\n" + CLEAN.replace(',', ' '),
                "```\n" + CLEAN + "```\n",
                CLEAN.replace("SITE\n", "SITE\n,h,mg/L,mg,kg,\n"),
                CLEAN + "Total,27.75,6.6,150,,\n",
                CLEAN + "Mean,5.5,2.2,30,66.7,\nSD,11,1.2,45,5.2,\n\n* Samples 4, 5 were redrawn\nLLOQ,0.1\n",
                (CLEAN + "LLOQ is 0.1 mg/L in 2 assays\n").replace(',', ' '),
                CLEAN.replace("\n2,0,", "\nCohort 2,,,,,\n2,0,"),
                "Subject,Time,Level,Dose,Weight,Centre\n" + CLEAN,
                CLEAN.replace("SITE\n", "SITE\nSubject,Time,Level,Dose,Weight,Centre\n.,h,mg/L,mg,kg,.\n"),
                CLEAN.replace("SITE\n", "SITE,,Exported on Monday\n"),
                CLEAN.replace("2,0,70.5,Zürich", "2,0,70.5,Zürich,,haemolysed"),
                CLEAN.replace("1.125,0,70.5,Zürich", "1.125,0,70.5,Zürich,"),
                withTimes(
                        "DATE,TIME",
                        "2024-03-05,0800",
                        "2024-03-05,0830",
                        "2024-03-06,1000",
                        "2024-03-05,2345",
                        "2024-03-06,0100"),
                withTimes(
                        "DATE,TIME",
                        "2024-03-05,800",
                        "2024-03-05,830",
                        "2024-03-06,1000",
                        "2024-03-05,2345",
                        "2024-03-06,100"),
                withTimes("DATE,TIME", "1,080000", "1,083000", "2,100000", "1,234500", "2,010000"),
                withTimes("DATE,TIME", "1,8:00", "1,0830", "2,10h00", "1,11:45 p.m.", "2,1 AM"),
                withTimes(
                        "DATE,TIME",
                        "\"Tuesday, March 5th, 2024\",8:00",
                        "5 Mar 2024,8:30",
                        "6. März 2024,10:00",
                        "30 Sept. 2024,23:00",
                        "1er octobre 2024,0:15"),
                withTimes(
                        "DATE,TIME",
                        "2024-03-05,1899-12-31 08:00",
                        "2024-03-05,1899-12-31 08:30",
                        "2024-03-06,1899-12-31 10:00",
                        "2024-03-05,1899-12-31 09:00",
                        "2024-03-05,1899-12-31 10:15"),
                withTimes(
                        "TIME",
                        "2024-03-31T01:45+01:00",
                        "2024-03-31 03:15:00 +0200",
                        "2024-04-01T02:45:00Z",
                        "2024-11-03 01:00 EDT",
                        "2024-11-03 01:15 EST"),
                withTimes(
                        "TIME",
                        "2024-03-31 01:45 Europe/Zurich",
                        "2024-03-31 03:15 Europe/Zurich",
                        "2024-04-01 04:45 Europe/Zurich",
                        "2024-01-01T12:00+05:30",
                        "2024-01-01T07:45 UTC"),
                withTimes(
                        "TIME",
                        "\"March 5, 2024 at 11:45 PM\"",
                        "06MAR2024:00:15:00",
                        "Thu Mar 07 01:45:00 2024",
                        "20240305T0800",
                        "2024-03-05T09:15"),
                CLEAN.replace("\n2,0,", "\nID,TIME,DV,AMT,WT,SITE\n2,0,"),
                eachLine("", ",,"),
                "C" + eachLine(",", "") + "C,2,2,9,0,61,Bern\nC redrawn\n",
                CLEAN.replace("100", "1D2").replace(",.,", ",NA,"),
                CLEAN.replace(",.,", ",NaN,").replace("\n1,26", "\n1.0,26"),
                CLEAN.lines()
                        .map(line ->
                                (number[0]++ == 0 ? "" : "\"r" + number[0] + "\" ") + line.replace(',', ' ') + "\n")
                        .collect(Collectors.joining()),
                Normalizer.normalize(CLEAN, Normalizer.Form.NFD).replace("61", "61\u00a0"),
                withTimes("TIME", "8:00", "8:30", "34:00", "11:00 AM", "12:15 PM"),
                withTimes(
                        "TIME",
                        "2024-02-28 23:45",
                        "2024-02-29T00:15:00",
                        "2024-03-01 01:45",
                        "2024-01-01",
                        "2024-01-01 1:15"),
                withTimes("DATE,TIME", "12/31/23,8:00", "12/31/23,8:30", "1/1/24,10:00", "1/2/24,9:00", "1/2/24,10:15"),
                withTimes("DAT1,TIME", "1/2/2024,8", "1/2/2024,8.5", "2/2/2024,10", "5/2/2024,23", "6/2/2024,0.25"),
                withTimes("DATE,TIME", "31JAN2024,8:00", "31-Jan-24,8:30", "20240201,10:00", "1,9:00", "1,10:15"),
                withTimes("DATE,TIME", "1/1/24,0", "1/1/24,0.5", "1/2/24,26", "1/1/24,0", "1/1/24,1.25"));
    }

    @ParameterizedTest
    @MethodSource("ordinaryForms")
    void anOrdinaryFormGivesTheCleanAnswer(String text) throws IOException {
        assertClean(read(text));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "windows-1252", "UTF-8"})
    void anyEncodingIsReadPlainOrGzipped(String name) throws IOException {
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(zipped)) {
            out.write(CLEAN.getBytes(name));
        }
        assertClean(read(zipped.toByteArray(), Options.defaults()));
        Output plain = read(CLEAN.getBytes(name), Options.defaults());
        assertClean(plain);
        assertEquals(name.equals("windows-1252"), plain.warnings().toString().contains("--encoding"));
        Path model = folder.resolve("model.toml");
        Files.writeString(
                model,
                Fixtures.read(model).replace("\n", "\r\n").replace("\"data.csv\"", "'.\\data.csv'"),
                Charset.forName(name));
        assertClean(Proxmix.predict(model, Options.defaults()));
    }

    @Test
    void anotherCodePageCanBeNamed() throws IOException {
        assertClean(read(CLEAN.getBytes("IBM850"), Options.defaults().withEncoding(Charset.forName("IBM850"))));
    }

    /** Written by R's openxlsx and haven from the clean table; in the "clock" ones, TIME has a date or time format. */
    @ParameterizedTest
    @ValueSource(strings = {"plain.xlsx", "clock.xlsx", "plain.sas7bdat", "clock.sas7bdat", "plain.xpt", "clock.xpt"})
    void workbooksAndSasFilesAreRead(String name) throws IOException {
        byte[] bytes = Files.readAllBytes(SAMPLES.resolve(name));
        assertClean(read(bytes, Options.defaults()));
        assertRefused(() -> read(Arrays.copyOf(bytes, bytes.length / 2), Options.defaults()), "complete");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        1.125       | <0.1         | line 3; CENS
        1.125       | BLQ          | line 3; CENS
        ,100,       | ,"1,000",    | line 2; thousands
        ,100,       | ,100 mg,     | line 2; '100 mg'
        1.125,0     | 1,125,0      | line 3; 7 values
        61,Bern     | 61,"Bern     | quote
        1,0.5,      | 1,8:61,      | line 3; '8:61'
        """)
    void aDoubtfulCellIsRefusedWithItsCause(String old, String replacement, String words) {
        assertRefused(() -> read(CLEAN.replaceFirst(Pattern.quote(old), replacement)), words.split("; "));
    }

    @Test
    void ambiguousFilesAreRefusedOrFlagged() throws IOException {
        assertRefused(() -> read(withTimes("TIME", "22:00", "22:30", "0:00")), "line 4", "DATE");
        assertRefused(
                () -> read(CLEAN.replace(',', ';').replaceAll("(\\d)\\.", "$1,").replace(";100;", ";1.000;")),
                "line 2",
                "thousands");
        assertRefused(
                () -> read(new byte[] {(byte) 0xd0, (byte) 0xcf, 0x11, (byte) 0xe0, 0, 0}, Options.defaults()),
                "not a text file");
        assertRefused(() -> read(CLEAN + "x".repeat(200_000)), "limit");
        assertTrue(read(withTimes(
                        "DATE,TIME", "1/2/24,8:00", "1/2/24,8:30", "2/2/24,10:00", "1/2/24,9:00", "1/2/24,10:15"))
                .warnings()
                .toString()
                .contains("month first"));
    }

    @Test
    void checkListsEachSkippedRow() {
        String summary = Proxmix.check(
                        Fixtures.study(
                                folder,
                                MODEL.replace("V = { init = 1 }", "V = { init = 1, random = false }"),
                                "Study 12\n" + CLEAN + "# late\n2,9,.,0,61,Bern\n"),
                        Options.defaults())
                .summary();
        for (String line : List.of("(above the header): line 1", "(comment): line 8", "(no DV, or MDV 1): line 9"))
            assertTrue(summary.contains(line), summary);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        1,000.00  | 1,234,567 | 1234567
        1.000,00  | 1.234.567 | 1234567
        1 000     | 1'234.5   | 1234.5
        1,000     | 12,34,567 | 1234567
        1.000     | 2.500,25  | 2500.25
        """)
    void digitsMayBeGroupedWhereThatHasOneMeaning(String thousand, String other, double value) {
        Path model = Fixtures.study(
                folder,
                Fixtures.model("y = pk(V, k = 0)", "V = { init = 1 }", "error = 'constant'"),
                "ID,TIME,AMT\n1,0,\"" + thousand + "\"\n1,1,0\n2,0,\"" + other + "\"\n2,1,0\n");
        assertArrayEquals(
                new double[] {1000, value},
                Fixtures.column(Proxmix.predict(model, Options.defaults()), "predictions.csv", "PRED"),
                1e-9);
    }

    @Test
    void whatWouldShiftOrSwapColumnsIsRefused() {
        assertRefused(
                () -> read(eachLine("", ",").replace("SITE,", "SITE,NOTE").replace(",100,", ",1,500,")),
                "line 2",
                "'1,500'");
        assertRefused(() -> read(CLEAN.replace("\n2,0,", "\nID,TIME,AMT,DV,WT,SITE\n2,0,")), "line 5", "second header");
        assertRefused(
                () -> read(withTimes(
                        "TIME",
                        "2024-03-05 08:00+01:00",
                        "2024-03-05 08:30",
                        "2024-03-06 10:00+01:00",
                        "2024-03-05 8:00",
                        "2024-03-05 9:15")),
                "line 3",
                "time zone");
    }

    @Test
    void whatIsSetAsideOrInDoubtIsQuoted() throws IOException {
        assertEquals(
                List.of(),
                read(CLEAN + "#1,30,9,0,70.5,Zürich\n# a remark, with, five, commas, in, it\n")
                        .warnings());
        Fixtures.assertWarns(read(CLEAN + "#3,0,.,50,61,Bern\n#3,1,2,0,61,Bern\n"), "ID #3");
        Fixtures.assertWarns(read(CLEAN + "In mg/L\n"), "line 7", "'In mg/L'");
        Fixtures.assertWarns(read(withTimes("TIME", "08.00", "08.30", "10.00", "09.00", "10.15")), "'08.30'", "colon");
        Fixtures.assertWarns(read(withTimes("DATE,TIME", "1,8", "1,8.3", "2,8", "1,9", "1,10.15")), "'8.3'", "colon");
        Fixtures.assertWarns(
                read(withTimes("DAY,TIME", "1,8:00", "1,8:30", "2,10:00", "1,9:00", "1,10:15")), "DAY", "one day");
    }

    /** Elapsed hours that could be HHMM stay what they are, since they pass as the dates do. */
    @Test
    void elapsedTimeBesideDatesIsNoClock() throws IOException {
        Output output = read(withTimes("DATE,TIME", "5,100", "5,101", "6,126", "5,100", "7,150"));
        assertArrayEquals(new double[] {101, 126, 150}, Fixtures.column(output, "predictions.csv", "TIME"));
        assertEquals(List.of(), output.warnings());
    }

    /** The first sheet is a cover. The times are moments in March 2024, with the format h:mm. */
    @Test
    void aWorkbookMayHaveACoverHiddenDatesAndASideNote() throws IOException {
        StringBuilder rows = new StringBuilder();
        List<String> lines = CLEAN.replace(",.,", ",,")
                .replace("3.5,0,61,Bern", "3.5,0,61,Bern,redrawn")
                .lines()
                .toList();
        for (int r = 0; r < lines.size(); r++) {
            rows.append("<row r='" + (r + 1) + "'>");
            String[] cells = lines.get(r).split(",", -1);
            for (int c = 0; c < cells.length; c++) {
                String start = "<c r='" + (char) ('A' + c) + (r + 1) + "'";
                if (r > 0 && c == 1)
                    rows.append(start + " s='1'><v>" + (45_352.4 + Double.parseDouble(cells[c]) / 24) + "</v></c>");
                else if (cells[c].matches("[\\d.]+")) rows.append(start + "><v>" + cells[c] + "</v></c>");
                else rows.append(start + " t='inlineStr'><is><t>" + cells[c] + "</t></is></c>");
            }
            rows.append("</row>");
        }
        String relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        String type = "application/vnd.openxmlformats-officedocument.spreadsheetml.";
        Map<String, String> parts = Map.of(
                "[Content_Types].xml",
                "<Types><Override PartName='/xl/workbook.xml' ContentType='" + type
                        + "sheet.main+xml'/><Override PartName='/xl/styles.xml' ContentType='" + type
                        + "styles+xml'/></Types>",
                "xl/workbook.xml",
                "<workbook xmlns:r='" + relations
                        + "'><sheets><sheet name='Read me' sheetId='1' r:id='a'/><sheet name='PK' sheetId='2' r:id='b'/></sheets></workbook>",
                "xl/_rels/workbook.xml.rels",
                "<Relationships><Relationship Id='a' Target='a.xml'/><Relationship Id='b' Target='b.xml'/></Relationships>",
                "xl/styles.xml",
                "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='20'/></cellXfs></styleSheet>",
                "xl/a.xml",
                "<worksheet><sheetData><row r='1'><c r='A1' t='inlineStr'><is><t>See the next sheet</t></is></c></row></sheetData></worksheet>",
                "xl/b.xml",
                "<worksheet><sheetData>" + rows + "</sheetData></worksheet>");
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, String> part : parts.entrySet()) {
                zip.putNextEntry(new ZipEntry(part.getKey()));
                zip.write(part.getValue().getBytes(StandardCharsets.UTF_8));
            }
        }
        Output output = read(bytes.toByteArray(), Options.defaults());
        assertClean(output);
        Fixtures.assertWarns(output, "only 'PK'");
        Fixtures.assertWarns(output, "'redrawn'", "side note");
    }

    /** Each block of a bgzip file is a whole gzip file, so only the empty last one shows that none is missing. */
    @Test
    void aBgzipFileWithoutItsLastBlockIsRefused() throws IOException {
        ByteArrayOutputStream plain = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(plain)) {
            out.write(CLEAN.getBytes(StandardCharsets.UTF_8));
        }
        byte[] last = HexFormat.of().parseHex("1f8b08040000000000ff0600424302001b0003000000000000000000");
        ByteArrayOutputStream blocks = new ByteArrayOutputStream();
        blocks.write(last, 0, 16);
        blocks.write(new byte[] {(byte) (plain.size() + 7), 0});
        blocks.write(plain.toByteArray(), 10, plain.size() - 10);
        assertRefused(() -> read(blocks.toByteArray(), Options.defaults()), "cut short");
        blocks.write(last);
        assertClean(read(blocks.toByteArray(), Options.defaults()));
    }
}
