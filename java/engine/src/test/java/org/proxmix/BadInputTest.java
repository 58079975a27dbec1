package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.proxmix.api.Options;

class BadInputTest {
    private static final String MODEL =
            Fixtures.model("k = CL / V\ny = pk(ka, V, k)", Fixtures.ORAL_PARAMETERS, "error = 'proportional'");
    private static final String DATA =
            "ID,TIME,DV,AMT,EVID,WT,RATE\n1,0,.,100,1,70,0\n1,1,2.5,0,0,70,0\n1,4,1.5,0,0,70,0\n2,0,.,100,1,80,0\n2,2,2.1,0,0,80,0\n";

    @TempDir
    Path folder;

    private void assertRefused(String model, String data, String words) {
        Fixtures.assertRefused(
                () -> Proxmix.fit(Fixtures.study(folder, model, data), Options.defaults()), words.split("; "));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            error =          | eror =                     | model.toml, line 13; 'eror'; 'error'
            'proportional'   | 'proportionl'              | line 13; 'proportional'
            CL / V           | CL / V * Wgt               | line 5; 'Wgt'; 'WT'
            CL / V           | CL / (V                    | line 5; Expected ')'
            CL / V           | CL / y                     | line 6; depends on the amount
            CL / V           | CL / V * t                 | no closed form
            CL / V           | CL / k                     | 'k' depends on itself
            CL / V           | ln(CL)                     | no function 'ln'
            CL / V           | 0.1                        | line 11; do not use CL
            V, k)            | V, k, Q = 1)               | line 6; incomplete peripheral
            V, k)            | V1, k)                     | no argument 'V1'
            init = 25        | init = -25                 | line 10; V starts at -25
            init = 25        | init = '25'                | line 10; wrong kind
            init = 25,       | init = 25 ,,               | line 10; not valid TOML
            log(WT/70)       | DV                         | changes within a subject; equations
            log(WT/70)       | log(WT-70)                 | -Infinity for ID '1'
            log(WT/70)       | 0 * WT + 2                 | same for all subjects
            observations.y   | observations.cp            | line 12; do not define 'cp'
            [parameters]     | correlated = [['V', 'Cl']]\\n[parameters] | 'Cl'; 'CL'
            """)
    void aFaultInTheModelNamesItsLineAndRemedy(String old, String replacement, String words) {
        assertTrue(MODEL.contains(old));
        assertRefused(MODEL.replace(old, replacement.replace("\\n", "\n")), DATA, words);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            1,1,2.5          | 1,1,high         | data.csv, line 3; DV is 'high'; not a number
            1,1,2.5          | 1,0,2.5          | line 3; ID '1'; proportional error; combined
            1,1,2.5          | 1,.,2.5          | line 3; TIME is missing
            1,1,2.5,0,0      | 1,1,2.5,0,7      | line 3; EVID is '7'
            1,1,2.5,0,0      | 1,1,2.5,50,0     | line 3; no dose
            1,1,2.5,0,0,70,0 | 1,1,2.5          | line 3; 3 values
            .,100,1,70       | .,-100,1,70      | line 2; AMT; negative
            100,1,70,0       | 100,1,70,-3      | line 2; RATE is '-3'
            .,100,1          | .,0,2            | no doses
            TIME             | HOURS            | no TIME column; time =
            80               | .                | WT is missing for ID '2'
            """)
    void aFaultInTheDataNamesItsLineAndRemedy(String old, String replacement, String words) {
        assertTrue(DATA.contains(old));
        assertRefused(MODEL, DATA.replace(old, replacement), words);
    }

    @Test
    void aDoseColumnOnEveryRowIsNotTakenForRepeatedDoses() {
        assertRefused(MODEL, "ID,TIME,DV,DOSE,WT\n1,0,0,5,70\n1,1,2,5,70\n2,0,0,5,60\n2,1,3,5,60\n", "every row; EVID");
    }

    @Test
    void anOdeThatCannotBeSolvedNamesTheSubjectAndTime() {
        assertRefused(
                Fixtures.model("d/dt(y) = y^2 + a\ny(0) = 0.5", "a = { init = 0.01 }", "error = 'constant'"),
                DATA.replace("100,1", "0,2"),
                "ID '1' at time 4; could not be solved");
    }

    @Test
    void deepNestingIsRefusedQuickly() {
        assertRefused(MODEL.replace("CL / V", "(".repeat(50_000) + "CL" + ")".repeat(50_000)), DATA, "nested");
        String chain = IntStream.range(0, 3000)
                .mapToObj(i -> "a" + i + " = a" + (i + 1) + " + 1\n")
                .collect(Collectors.joining());
        assertRefused(MODEL.replace("k = CL / V", "k = a0\n" + chain + "a3000 = CL"), DATA, "nested");
    }

    @Test
    void covariateIdsThatDoNotMatchAreShown() {
        Fixtures.write(folder, "genes.csv", "ID,rs1\n01,0\n2,1\n");
        assertRefused("covariates = 'genes.csv'\n" + MODEL, DATA, "genes.csv; no row for ID 1; unmatched IDs are 01");
    }

    @Test
    void resultsNeverOverwriteAnInput() {
        Path model = Fixtures.study(folder, MODEL, DATA);
        Fixtures.assertRefused(() -> Proxmix.simulate(model, Options.defaults()).write(folder), "overwrite an input");
        assertEquals(DATA, Fixtures.read(folder.resolve("data.csv")));
    }
}
