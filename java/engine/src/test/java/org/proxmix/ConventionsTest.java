package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertRefused;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.Output;

/** What NONMEM's and Monolix's data say is used as meant, or named in a warning or a refusal. */
class ConventionsTest {
    /** The depot never empties, so each amount shows where its doses went. */
    private static final String AMOUNTS = "c = pk(ka = 0, V, k = 0)\ny = depot + 1000 * central";

    private static final String FIXED = "V = { init = 1, random = false }";

    @TempDir
    Path folder;

    /** A semicolon ends a row. */
    private Path study(String dataKeys, String modelKeys, String equations, String observation, String data) {
        return Fixtures.study(
                folder,
                dataKeys + "\n"
                        + Fixtures.model(equations, FIXED, observation)
                                .replace("[parameters]", modelKeys + "\n[parameters]"),
                data.replace(";", "\n") + "\n");
    }

    private Path study(String equations, String data) {
        return study("", "", equations, "error = 'constant'", data);
    }

    private static Output assertPredicts(Path model, double... expected) {
        Output output = Proxmix.predict(model, Options.defaults());
        assertArrayEquals(expected, Fixtures.column(output, "predictions.csv", "PRED"), 1e-9);
        return output;
    }

    private static void assertQuietlyPredicts(Path model, double... expected) {
        assertEquals(List.of(), assertPredicts(model, expected).warnings());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "columns = { dvid = 'CMT' }"})
    void cmtNamesBothTheDosedCompartmentAndTheEndpoint(String keys) {
        assertQuietlyPredicts(
                study(keys, "", AMOUNTS, "error = 'constant'\ndvid = 2", "ID,TIME,CMT,AMT;1,0,2,5;1,1,2,0;1,1,3,0"),
                5000);
    }

    @Test
    void admIsMappedToCompartments() {
        String data = "ID,TIME,AMT,ADM;1,0,5,2;1,0,7,1;1,1,.,.";
        assertQuietlyPredicts(
                study("", "adm = { 1 = 'central', 2 = 'depot' }", AMOUNTS, "error = 'constant'", data), 7005);
        assertQuietlyPredicts(study(AMOUNTS + "\nf(depot) = if(ADM == 2, 0.2, 1)", data), 8);
        assertRefused(() -> assertPredicts(study(AMOUNTS, data)), "line 3", "ADM", "adm = {");
        assertRefused(
                () -> assertPredicts(study("", "adm = { 1 = 'central' }", AMOUNTS, "error = 'constant'", data)),
                "line 2",
                "does not list");
    }

    @Test
    void rowsWithMdv100AreNotFittedAndAnInfiniteLimitIsNone() {
        Path model = study(
                "",
                "",
                "y = V",
                "error = 'constant'\nadd = { init = 1, fixed = true }",
                "ID,TIME,DV,MDV,CENS,LIMIT;1,0,2,0,0,.;1,1,50,100,0,.;1,2,60,101,0,.;1,3,4,0,0,.;1,4,3,0,1,-Inf;1,5,3,0,-1,Inf");
        Fit fit = Proxmix.fit(model, Options.defaults().withReport(false));
        assertEquals(3, fit.estimates().get("V").value(), 0.01);
        assertEquals(2 + 2 * Math.log(2 * Math.PI) + 4 * Math.log(2), fit.minus2LogLik(), 1e-3);
    }

    @ParameterizedTest
    @CsvSource({"1, FED == 1", "Y, FED == \"Y\""})
    void theGapsOfAFlagMeanNo(String mark, String condition) {
        Output output = assertPredicts(
                study(
                        AMOUNTS + "\nf(depot) = if(" + condition + ", 0.5, 1)",
                        "ID,TIME,AMT,FED;1,0,10,.;1,1,10," + mark + ";1,2,10,.;1,3,0,."),
                25);
        Fixtures.assertWarns(output, "FED", "only '" + mark + "'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        ''               | ID,TIME,AMT,DV,CMT;1,0,5,.,1;1,1,0,2,2;1,1,0,9,3          | CMT 2, 3
        ''               | ID,TIME,AMT,DV,BQL;1,0,5,.,0;1,1,0,2,0;1,2,0,0.1,1        | BQL flags 1 row, first on line 4
        ''               | ID,TIME,AMT,DV,blq_flag;1,0,5,.,N;1,1,0,2,N;1,2,0,.,Y     | are left out
        ''               | ID,TIME,AMT,DV,LLOQ;1,0,5,.,0.5;1,1,0,2,0.5;1,2,0,0.25,0.5 | LLOQ is at or above DV
        ''               | ID,TIME,AMT,DV;1,0,5,.;1,1,0,2;1,2,0,1.5;1,3,0,-999       | DV has the value -999
        ''               | ID,TIME,AMT,DV;1,0,5,.;1,1,0,2;1,2,0,1.5;1,3,0,-1         | DV has the value -1
        z = WT           | ID,TIME,AMT,DV,WT;1,0,5,.,70;1,1,0,2,70;2,0,5,.,-99;2,1,0,2,-99 | WT has the value -99
        z = WT           | ID,TIME,AMT,DV,WT;1,0,5,.,.;1,1,0,2,.;1,2,0,2,70          | take a later value
        z = v            | ID,TIME,AMT,DV,V;1,0,5,.,1;1,1,0,2,1                      | not as the model's 'V'
        ''               | ID,TIME,AMT,DV,EVID;1,0,5,3,1;1,1,0,2,0                   | line 2 is the first with a DV
        ''               | ID,TIME,AMT,DV,II;1,0,5,.,12;1,30,0,2,0                   | given once
        ''               | ID,TIME,AMT,DV,Duration;1,0,5,.,2;1,1,0,2,0               | columns = { dur =
        ''               | ID,TIME,AMT,DV,EXCLUDE;1,0,5,.,0;1,1,0,2,0;1,2,0,9,1      | keep
        ''               | ID,TIME,AMT,DV,LIMIT;1,0,5,.,.;1,1,0,2,0                  | no CENS
        ''               | ID,TIME,AMT,DV,ADM;1,0,5,.,2;1,1,0,2,.                    | ADM '2' enter depot
        ''               | ID,TIME,AMT,DV,EVID,CMT;1,0,5,.,1,1;1,1,0,.,2,-3;1,2,0,2,0,2 | does not have
        ''               | ID,TIME,DOSE,DV;1,0,5,.;1,1,5,2;1,2,5,1;2,0,0,0;2,1,0,0   | only the dose level
        ''               | ID,TIME,AMT,DV,CENS;1,0,5,.,0;1,1,0,2,0;1,2,0,.,1         | line 4 is the first censored row
        ''               | ID,TIME,AMT,DV;1,0,5,.;1,1,0,2;01,0,5,.;01,1,0,2          | '01' and '1'
        d/dt(x) = 1\\nx(0) = 2 | ID,TIME,AMT,DV;1,2014,5,.;1,2016,0,2              | long before
        dur(depot) = 2   | ID,TIME,AMT,DV;1,0,5,.;1,1,0,2                            | RATE -2
        lag(central) = 2 | ID,TIME,AMT,DV;1,0,5,.;1,1,0,2                            | no dose enters central
        d/dt(x) = 1\\nx(0) = 2 | ID,TIME,AMT,DV;1,-28,5,.;1,1,0,2                    | time -28
        """)
    void whatMayBeMeantOtherwiseIsNamed(String equation, String data, String words) {
        Fixtures.assertWarns(
                Proxmix.check(study(AMOUNTS + "\n" + equation.replace("\\n", "\n"), data), Options.defaults()), words);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ID,TIME,AMT,DV,BLQ,MDV;1,0,5,.,0,1;1,1,0,2,0,0;1,2,0,0,1,1",
                "ID,TIME,AMT,DV,BLQ,CENS;1,0,5,.,0,0;1,1,0,2,0,0;1,2,0,0.1,1,1",
                "ID,TIME,AMT,DV,ADM,CMT;1,0,5,.,1,1;1,0,5,.,2,2;1,1,0,2,.,2",
                "ID,TIME,AMT,DV;1,0,5,.;1,0.25,0,-120;1,0.5,0,-99;1,1.3,0,-40;1,2,0,99"
            })
    void ordinaryRecordsDrawNoWarning(String data) {
        assertEquals(
                List.of(),
                Proxmix.check(study(AMOUNTS, data), Options.defaults()).warnings());
    }

    @Test
    void dosesIntoAPeripheralCompartmentAndTimeInPkAreNamed() {
        Fixtures.assertWarns(
                Proxmix.check(
                        study("y = pk(V, k = 1, Q = 1, Vp = 1)", "ID,TIME,AMT,DV,CMT;1,0,5,.,2;1,1,0,2,2"),
                        Options.defaults()),
                "enter peripheral");
        Fixtures.assertWarns(
                Proxmix.check(study("y = pk(V, k = time)", "ID,TIME,AMT,DV;1,0,5,.;1,1,0,2"), Options.defaults()),
                "TIME in pk");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        DV > 0 or TIME > 5 | excludes doses on which DV is missing
        ARM != "Placebo"   | 'Placebo', which it never is
        """)
    void aFilterThatMayMissItsAimIsNamed(String keep, String words) {
        Path model = study(
                "keep = '" + keep + "'",
                "",
                AMOUNTS,
                "error = 'constant'",
                "ID,TIME,AMT,DV,ARM;1,0,5,.,a;1,1,0,2,a;1,9,5,.,placebo;1,10,0,2,placebo");
        Fixtures.assertWarns(Proxmix.check(model, Options.defaults()), words);
    }

    @Test
    void lateEntryIsSuspectedUsedAndSimulated() throws IOException {
        String data = "ID,TIME,DV;1,100,0;1,110,1;2,50,0;2,80,0";
        Fixtures.assertWarns(
                Proxmix.check(study("", "", "y = V", "distribution = 'event'", data), Options.defaults()),
                "late entry",
                "first-row");
        assertEquals(
                List.of(),
                Proxmix.check(
                                study("", "", "y = V", "distribution = 'event'\nentry = 'zero'", data),
                                Options.defaults())
                        .warnings());
        Path model = study("", "", "y = V / 20", "distribution = 'event'\nentry = 'first-row'", data);
        assertEquals(
                20.0 / 40,
                Proxmix.fit(model, Options.defaults()).estimates().get("V").value(),
                0.03);

        // 2,000 events give the rate a relative standard error of 2.2%.
        Fixtures.write(
                folder,
                "data.csv",
                "ID,TIME,DV\n"
                        + IntStream.range(0, 2000)
                                .mapToObj(i -> i + "," + i % 90 + ",0\n" + i + ",500,0\n")
                                .collect(Collectors.joining()));
        Proxmix.simulate(model, Options.defaults()).write(folder.resolve("out"));
        Fit fit = Proxmix.fit(model, Options.defaults().withData(folder.resolve("out/data.csv")));
        assertEquals(1, fit.estimates().get("V").value(), 0.08);
        double[] times = Fixtures.column(fit, "vpc.csv", "time");
        double[] observed = Fixtures.column(fit, "vpc.csv", "observed");
        // The product-limit curve with late entry is exp(-0.05 t), whoever is at risk.
        assertEquals(Math.exp(-0.05 * times[2]), observed[2], 0.1);
    }

    @Test
    void aSimulatedFileReadsBackAsItWasMeant() {
        Path model =
                study("y = V * if(GENE == \"-/-\", 2, 1) * WT", "ID,TIME,GENE,WT;=a,1,-/-,\"1.000,5\";b,1,+/+,2.000");
        Proxmix.simulate(model, Options.defaults()).write(folder.resolve("out"));
        assertTrue(Fixtures.read(folder.resolve("out/data.csv")).contains("'-/-"));
        Output again = Proxmix.predict(model, Options.defaults().withData(folder.resolve("out/data.csv")));
        assertArrayEquals(new double[] {2001, 2000}, Fixtures.column(again, "predictions.csv", "PRED"), 1e-9);
        assertEquals("=a", again.table("predictions.csv").get(1).get(0));
    }

    @Test
    void anyColumnCanBeAnEffect() {
        Fixtures.write(
                folder,
                "genes.vcf",
                "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t1\n7\t1234\t.\tA\tG\t.\t.\t.\tGT\t1/1\nX\t5\tchrX:5:A:G\tA\tG\t.\t.\t.\tGT\t0/1\n");
        String effects = Stream.of("7:1234", "chrX:5:A:G > 0", "CYP*4", "`body weight` / 10")
                .map(term -> "{ term = '" + term + "', init = 1 }")
                .collect(Collectors.joining(", "));
        Path model = Fixtures.study(
                folder,
                "covariates = 'genes.vcf'\n"
                        + Fixtures.model(
                                "y = a",
                                "a = { init = 0, distribution = 'normal', effects = [" + effects + "] }",
                                "error = 'constant'"),
                "ID,TIME,CYP,CYP*4,body weight\n1,0,1,20,3000\n");
        assertQuietlyPredicts(model, 2 + 1 + 20 + 300);
    }

    @Test
    void curlyQuotesAreReadOrShown() {
        Path model = study("", "", "y = V * (SEX == “f”)", "error = “constant”", "ID,TIME,SEX;1,0,f");
        Fixtures.assertWarns(assertPredicts(model, 1), "curly", "“");
        assertRefused(() -> assertPredicts(study("", "", "y = V", "error = “constant", "ID,TIME;1,0")), "“", "curly");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        y = pk(V, k = 1)\\nlag(central) = -1         | ID,TIME,AMT;1,0,5;1,1,0        | line 3; negative
        y = pk(V, k = 1)\\nlag(central) = 99 * AMT^9 / 5^9 | ID,TIME,AMT;1,0,5;1,1,5;1,2,5;1,3,5;1,4,5;1,9,0;2,0,0 | pending_doses
        y = log(-V)                                  | ID,TIME;1,1                    | is NaN. Check the equations
        y = pk(mtt = 1, n = -2, ka = 1, V, k = 1)    | ID,TIME,AMT;1,0,5;1,1,0        | above -1
        y = pk(mtt = 1, n = 2, ka = 1, V, k = 1)     | ID,TIME,AMT,RATE;1,0,5,1;1,1,0,0 | line 2; no infusions
        y = pk(mtt = 1, V, k = 1)                    | ID,TIME,AMT;1,0,5;1,1,0        | mtt, n and ka
        y = pk(V, k = tad(central))                  | ID,TIME,AMT;1,0,5;1,1,0        | no closed form
        y = pk(V, k = 1) * tad(gut)                  | ID,TIME,AMT;1,0,5;1,1,0        | no compartment 'gut'
        y = pk(V, k = 1, Q = 1, Vp = 1)              | ID,TIME,AMT,EVID,CMT;1,0,5,1,1;1,1,0,2,-2;1,2,0,0,1 | line 3; is off
        """)
    void aPredictionThatCannotBeMadeNamesItsOwnCause(String equations, String data, String words) {
        assertRefused(() -> assertPredicts(study(equations.replace("\\n", "\n"), data)), words.split("; "));
    }

    @Test
    void assignmentsMayBeAsDeepAsTheManualSays() {
        String chain = IntStream.range(1, 500)
                .mapToObj(i -> "a" + i + " = a" + (i + 1) + " * 2 / 2 + 1\n")
                .collect(Collectors.joining());
        Path model = study(
                "",
                "",
                "y = a1\n" + chain + "a500 = V",
                "error = 'constant'\nadd = { init = 1, fixed = true }",
                "ID,TIME,DV;1,0,501;1,1,503");
        assertEquals(
                3, Proxmix.fit(model, Options.defaults()).estimates().get("V").value(), 0.05);
    }
}
