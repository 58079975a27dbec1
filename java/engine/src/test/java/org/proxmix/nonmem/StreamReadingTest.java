package org.proxmix.nonmem;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.Backend;
import org.proxmix.api.Options;

/** What a control stream means, against closed forms and against the same model spelled otherwise. */
class StreamReadingTest {
    @TempDir
    Path folder;

    private static final String REST = "\n$THETA 1\n$OMEGA 0.1\n$SIGMA 1\n$ESTIMATION METHOD=1\n";

    private double[] predict(String rest, String data, Backend backend) {
        return Fixtures.column(
                Proxmix.predict(
                        Fixtures.stream(folder, rest, data), Options.defaults().withBackend(backend)),
                "predictions.csv",
                "PRED");
    }

    private double[] ofCode(String options, String code, String data) {
        return predict(
                options + "\n$PRED\n" + code.replace("; ", "\n") + "\nY = X * THETA(1) + ETA(1) + EPS(1)" + REST,
                data,
                Backend.AUTO);
    }

    private static double[] numbers(String text) {
        return Arrays.stream(text.split(" ")).mapToDouble(Double::parseDouble).toArray();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "X = -2**2 + 2**3**2 / 64 + Z|5 6 7 8",
                "X = Z; IF (Z.GT.1.AND..NOT.Z==3) X = X * 10; X = X + 1|2 21 4 41",
                "IF (Z.EQ.1) THEN; X = 5; ELSE IF (Z < 4) THEN; X = 6; ELSE; X = 7; END IF|5 6 6 7",
                "IF (NEWIND.LT.2) X = 0; X = X + Z|1 3 3 7",
                "IF (NEWIND.NE.2) LAST = 9; X = LAST; LAST = Z|9 1 9 3",
                "X = 1; I = 1; DO WHILE (I.LE.Z); X = X * I; I = I + 1; ENDDO|1 2 6 24",
                "X = EXP(GAMLN(Z + 1)) + PHI(0)|1.5 2.5 6.5 24.5",
                "X = Z; IF (ICALL.EQ.4) X = 0|1 2 3 4",
                "X = MOD(Z, 2) + INT(-Z / 2) + 1D1|11 9 10 8"
            })
    void codeRunsInOrder(String code, String expected) {
        Fixtures.assertClose(numbers(expected), ofCode("", code, "ID,Z,DV\n1,1,0\n1,2,0\n2,3,0\n2,4,0\n"), 1e-9);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "IGNORE=(G.EQ.a)|2 3 0",
                "IGNORE=(G.EQ.a, G.EQ.1)|3 0",
                "IGNORE=(G.EQ.a) IGNORE=(G.EQN.1)|0",
                "ACCEPT=(G=1.0)|3",
                "IGNORE=(G.EQ.a,Z.GT.2)|2 0"
            })
    void filtersCompareTextBeforeNumbersAreRead(String filter, String expected) {
        Fixtures.assertClose(
                numbers(expected),
                ofCode(filter, "X = Z", "ID,G,Z,DV\n1,a,text,0\n1,1,2,0\n2,1.0,3,0\n2,2,.,0\n"),
                1e-12);
    }

    @Test
    void columnsGoByPositionAndDatesCount() {
        Fixtures.write(folder, "data.txt", "# anything\n1 x 12/31/2023 22:00 5 .\n1 y 1/1/2024 1:30 . 3\n");
        Path model = Fixtures.write(
                folder,
                "run.ctl",
                "$PROB\n$INP ID NOTE=DROP DATE=DROP TIME DOSE=AMT CONC=DV\n$DATA data.txt\n$SUBS ADVAN1\n$PK\nK = THETA(1) * EXP(ETA(1))\n$ERROR\nY = F + EPS(1)"
                        + REST);
        Fixtures.assertClose(
                new double[] {5 * Math.exp(-3.5)},
                Fixtures.column(Proxmix.predict(model, Options.defaults()), "predictions.csv", "PRED"),
                1e-12);
    }

    static Stream<Arguments> routines() {
        String one = "-0.25*A(1)";
        String two = "-0.75*A(1)+0.2*A(2);0.5*A(1)-0.2*A(2)";
        String oralTwo = "-1.5*A(1);1.5*A(1)-0.75*A(2)+0.2*A(3);0.5*A(2)-0.2*A(3)";
        return Stream.of(
                        List.of("ADVAN1 TRANS2", "CL=1;V=4", one),
                        List.of("ADVAN2", "K=0.25;KA=1.5", "-1.5*A(1);1.5*A(1)-0.25*A(2)"),
                        List.of("ADVAN3 TRANS4", "CL=1;V1=4;Q=2;V2=10", two),
                        List.of("ADVAN3 TRANS3", "CL=1;V=4;Q=2;VSS=14", two),
                        List.of("ADVAN3 TRANS6", "K21=0.2;ALPHA=(0.95+SQRT(0.95**2-0.2))/2;BETA=0.95-ALPHA", two),
                        List.of("ADVAN4", "KA=1.5;K=0.25;K23=0.5;K32=0.2", oralTwo),
                        List.of(
                                "ADVAN5\n$MODEL COMP=(DEPOT,DEFDOSE) COMP=(CENTRAL,DEFOBS) COMP=(TISSUE)",
                                "K12=1.5;K20=0.25;K23=0.5;K32=0.2",
                                oralTwo),
                        List.of("ADVAN10", "VM=8;KM=20", "-8*A(1)/(20+A(1))"),
                        List.of(
                                "ADVAN11 TRANS4",
                                "CL=1;V1=4;Q2=2;V2=10;Q3=0.4;V3=20",
                                "-0.85*A(1)+0.2*A(2)+0.02*A(3);0.5*A(1)-0.2*A(2);0.1*A(1)-0.02*A(3)"),
                        List.of(
                                "ADVAN12",
                                "KA=1.5;K=0.25;K23=0.5;K32=0.2;K24=0.1;K42=0.02",
                                "-1.5*A(1);1.5*A(1)-0.85*A(2)+0.2*A(3)+0.02*A(4);0.5*A(2)-0.2*A(3);0.1*A(2)-0.02*A(4)"))
                .flatMap(row -> Fixtures.backends().stream()
                        .map(backend -> Arguments.of(row.get(0), row.get(1), row.get(2), backend)));
    }

    @ParameterizedTest
    @MethodSource("routines")
    void aRoutineIsItsDifferentialEquations(String routine, String parameters, String slopes, Backend backend) {
        String data =
                "ID,TIME,AMT,RATE,ADDL,II,DV\n1,0,50,0,1,4,.\n1,1,0,0,0,0,1\n1,5,30,-2,0,0,.\n1,6,0,0,0,0,1\n1,20,0,0,0,0,1\n2,1,0,0,0,0,1\n";
        String[] each = slopes.split(";", -1);
        int observed = slopes.startsWith("-1.5") ? 2 : 1;
        String common = "F1=0.8\nALAG1=0.3\nD1=2\nS" + observed + "=4*THETA(1)*EXP(ETA(1))\n";
        String error = "$ERROR\nY=F+EPS(1)" + REST;
        String model = IntStream.rangeClosed(1, each.length)
                .mapToObj(c -> " COMP=(C" + c + (c == observed ? ",DEFOBS)" : ")"))
                .collect(Collectors.joining());
        String equations = IntStream.range(0, each.length)
                .mapToObj(c -> "DADT(" + (c + 1) + ")=" + each[c] + "\n")
                .collect(Collectors.joining());
        double[] closed = predict(
                "\n$SUBROUTINES " + routine + "\n$PK\n" + parameters.replace(';', '\n') + "\n" + common + error,
                data,
                backend);
        Fixtures.assertClose(
                closed,
                predict(
                        "\n$SUBROUTINES ADVAN13 TOL=9\n$MODEL" + model + "\n$PK\n" + common + "$DES\n" + equations
                                + error,
                        data,
                        backend),
                2e-5);
        if (slopes.equals("-0.25*A(1)")) assertEquals(10 * Math.exp(-0.25 * 0.7), closed[0], 1e-12);
    }

    @Test
    void initialAmountsAndEventTimesApply() {
        double[] found = predict("""

      $SUBROUTINES ADVAN6 TOL=6
      $MODEL COMP=(ONE)
      $PK
      A_0(1) = 10 * THETA(1) * EXP(ETA(1))
      MTIME(1) = 2
      K = 0.1 + 0.4 * MPAST(1)
      $DES
      DADT(1) = -K * A(1)
      $ERROR
      Y = A(1) + EPS(1)""" + REST, "ID,TIME,AMT,DV\n1,0,0,1\n1,1,0,1\n1,5,0,1\n2,0,0,1\n", Backend.AUTO);
        Fixtures.assertClose(new double[] {10, 10 * Math.exp(-0.1), 10 * Math.exp(-0.2 - 1.5), 10}, found, 1e-5);
    }

    /** Two ETAs and an EPS add up, so one observation has the sum of all entries as its variance. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "$OMEGA 0.09 0.16|0.25",
                "$OMEGA (0.3 SD) (0.16 FIX)|0.25",
                "$OMEGA BLOCK(2) 0.09 0.06 0.16|0.37",
                "$OMEGA BLOCK(2) SD CORRELATION 0.3 0.5 0.4|0.37",
                "$OMEGA BLOCK(2) CHOLESKY 0.3 0.2 0.1|0.26",
                "$OMEGA BLOCK(1) 0.09 $OMEGA BLOCK(1) SAME|0.18",
                "$OMEGA BLOCK(2) VALUES(0.1,0.02)|0.24",
                "$OMEGA (0.2)x2|0.4",
                "$OMEGA 0 FIX 0.3|0.3"
            })
    void omegaHasManyForms(String omega, double variance) {
        Path model = Fixtures.stream(
                folder,
                "\n$PRED\nY=THETA(1)+ETA(1)+ETA(2)+EPS(1)\n$THETA (-INF,2,INF)\n" + omega.replace(" $", "\n$")
                        + "\n$SIGMA 1\n$EST METHOD=1 MAXEVAL=0\n",
                "ID,DV\n1,3\n2,2\n");
        assertEquals(
                2 * Math.log(1 + variance) + 1 / (1 + variance),
                Proxmix.fit(model, Options.defaults().withReport(false)).objective(),
                1e-8);
    }

    @Test
    void flaggedRowsAreLikelihoods() {
        Path model = Fixtures.stream(
                folder,
                "\n$PRED\nF_FLAG=KIND\nY=THETA(1)+ETA(1)+EPS(1)\nIF (KIND.GT.0) Y=0.25\n$THETA 2\n$OMEGA 3\n$SIGMA 1\n$EST METHOD=1 LAPLACE MAXEVAL=0\n",
                "ID,KIND,DV\n1,0,4\n1,1,0\n2,2,0\n");
        assertEquals(
                Math.log(4) + 1 - 2 * Math.log(0.25) + 0.25,
                Proxmix.fit(model, Options.defaults().withReport(false)).objective(),
                1e-8);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "$ESTIMATION METHOD=HYBRID|HYBRID",
                "$LEVEL|LEVEL",
                "$AES|AES",
                "$THETA (3,2,1)|bound",
                "$OMEGA BLOCK(2) 1 2 1|positive definite",
                "$ESTIMATION NOSUCH=1|NOSUCH"
            })
    void whatIsNotSupportedIsRefusedWithItsLine(String record, String word) {
        Path model = Fixtures.stream(
                folder, "\n$PRED\nY=THETA(1)+ETA(1)+EPS(1)" + REST + record + "\n", "ID,DV\n1,3\n2,2\n");
        Fixtures.assertRefused(() -> Proxmix.check(model, Options.defaults()), "run.mod, line 10", word);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "X = UNKNOWN|UNKNOWN",
                "X = THETA(2)|THETA",
                "X = (1|line 5",
                "IF (DV.GT.1) THEN|line 5",
                "X = NOSUCH(1)|NOSUCH"
            })
    void faultyCodeIsRefusedWithItsLine(String code, String word) {
        Fixtures.assertRefused(() -> ofCode("", code, "ID,DV\n1,3\n2,2\n"), "line 5", word);
    }

    @Test
    void codeHasLimits() {
        for (String code : List.of(
                "X = " + "(".repeat(5000) + "1" + ")".repeat(5000),
                "X = 1; DO WHILE (X.GT.0); X = X + 1; ENDDO",
                "IF (DV.GT.0) THEN; ".repeat(3000) + "X = 1" + "; ENDIF".repeat(3000)))
            Fixtures.assertRefused(() -> ofCode("", code, "ID,DV\n1,3\n2,2\n"), "run.mod, line");
    }
}
