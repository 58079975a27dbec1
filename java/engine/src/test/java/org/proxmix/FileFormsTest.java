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
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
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
    @ValueSource(strings = {"plain.xlsx", "clock.xlsx", "plain.sas7bdat", "clock.sas7bdat"})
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
}
