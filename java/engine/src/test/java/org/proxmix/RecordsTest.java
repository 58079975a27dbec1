package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.compute.jvm.JavaEngine;

/** The conventions of event records, seen through the amount in a compartment that never empties. */
class RecordsTest {
    @TempDir
    Path folder;

    private Output predict(String dataKeys, String data) {
        return Proxmix.predict(
                Fixtures.study(
                        folder,
                        dataKeys + "\n" + Fixtures.model("y = pk(V, k = 0)", "V = { init = 1 }", "error = 'constant'"),
                        data),
                Options.defaults());
    }

    private void assertAmounts(String data, double... expected) {
        assertArrayEquals(expected, Fixtures.column(predict("", data), "predictions.csv", "PRED"), 1e-12);
    }

    @Test
    void rowsAtOneTimeApplyInFileOrder() {
        assertAmounts("id,time,amt,evid\n1,0,0,0\n1,0,5,1\n1,0,0,0\n1,2,7,101\n1,2,.,0\n", 0, 5, 12);
    }

    @Test
    void withoutEvidAValueOnADoseRowIsObservedJustBeforeIt() {
        assertAmounts("ID,TIME,DOSE,Y\n1,0,5,0\n1,1,7,3.3\n1,2,.,NA\n", 5, 12);
    }

    @Test
    void scatteredRowsAreJoinedSortedAndReportedInFileOrder() {
        Output output = predict("", "ID,TIME,AMT\nb,3,0\na,0,1\nb,0,2\na,1,0\nb,5,4\nb,6,0\n");
        assertArrayEquals(new double[] {2, 1, 6}, Fixtures.column(output, "predictions.csv", "PRED"), 1e-12);
        assertEquals(2, output.warnings().size());
    }

    @Test
    void infusionsOverlapAndEndOnTime() {
        assertAmounts("ID,TIME,AMT,RATE,TINF\n1,0,10,2,0\n1,1,6,0,2\n1,2,0,0,0\n1,4,0,0,0\n1,9,0,0,0\n", 7, 14, 16);
    }

    @Test
    void columnsCanBeRenamedAndRowsFiltered() {
        Output output = predict(
                "columns = { id = 'who', time = 'h' }\nkeep = 'h < 5 and ARM != \"x\"'",
                "Who,H,AMT,ARM\n1,0,3,a\n1,1,9,x\n1,2,0,a\n1,7,0,a\n");
        assertArrayEquals(new double[] {3}, Fixtures.column(output, "predictions.csv", "PRED"), 1e-12);
    }

    @Test
    void textCannotBecomeAFormulaInTheResults() {
        predict("", "ID,TIME,AMT\n=1+1,0,3\n=1+1,1,0\n-4,0,3\n-4,1,0\n").write(folder.resolve("out"));
        assertEquals("ID,TIME,DV,PRED\n'=1+1,1,,3\n-4,1,,3\n", Fixtures.read(folder.resolve("out/predictions.csv")));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            -2^2 + 2^3^2 * 2^-1                         | 252
            7 - 2 - 1 + 12 / 3 / 2                      | 6
            if(t > 1 and not t >= 3 or t == 9, 10, 20)  | 10
            max(a, 1) + min(a, 1) + abs(-t) # a comment | 6
            logit(expit(0.3)) + exp(lgamma(5))          | 24.3
            sqrt(wt) * cos(0) + sin(0) + log(1) + TIME  | 10
            (SEX == "f") + 2 * (sex != "f")             | 1
            """)
    void equationsFollowTheUsualRules(String expression, double expected) {
        Path model = Fixtures.study(
                folder,
                Fixtures.model("y = later\nlater = " + expression, "a = { init = 3 }", "error = 'constant'"),
                "ID,TIME,WT,SEX\n1,2,64,f\n");
        assertEquals(expected, Fixtures.predict(model, new JavaEngine())[0], 1e-11);
    }
}
