package org.proxmix.nonmem;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;

/** The options of $DATA and the reserved data items, against closed forms. */
class StreamDataTest {
    @TempDir
    Path folder;

    /** FO is exact for it. */
    private static final String DECAY = """

            $SUBROUTINES ADVAN1
            $PK
            K = THETA(1) * LOAD
            $ERROR
            Y = F + ETA(1) + EPS(1)
            $THETA 0.2
            $OMEGA 1
            $SIGMA 3
            $ESTIMATION METHOD=0 MAXEVAL=0
            """;

    private static final String TIMES =
            "\n$PRED\nY = THETA(1) * TIME + ETA(1) + EPS(1)\n$THETA 1\n$OMEGA 1\n$SIGMA 1\n";

    /** The objective of a subject of {@link #DECAY} with a dose of 100 and one observation. */
    private static double objectiveOf(double time, double observed) {
        return Math.log(4) + Math.pow(observed - 100 * Math.exp(-0.2 * time), 2) / 4;
    }

    private double objective(String options, String data) {
        return Proxmix.fit(
                        Fixtures.stream(folder, options + DECAY, data.replace(' ', '\n')),
                        Options.defaults().withReport(false))
                .objective();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "TRANSLATE=(TIME/24)|1,48 1,84 2,130|2 3.5 5.42",
                "TRANSLATE=(TIME/24/0)|1,6 1,31|0.25 1.29",
                "TRANSLATE=(TIME/24.000)|1,6 1,31|0.25 1.292",
                "TRANSLATE=(TIME/24/4.0)|1,6 1,31|0.25 1.2917",
                "TRANSLATE=(TIME/24)|1,8:00 1,20:00|0 0.5",
                "RECORDS=ID|7,1 7.0,2 8,3 7,4|1 2",
                "NRECS 3|7,1 7,2 8,3 8,4|1 2 3",
                "MISDAT=-99 MISDAT=1E-99|1,-99 1,1.0E-99 1,4|0 0 4",
                "REPL=2|1,1 2,2|1 2 1 2",
                "WIDE|1,1 2,2 FIN 3,3|1 2"
            })
    void optionsChooseAndChangeTheRecords(String options, String rows, String times) {
        Path model = Fixtures.stream(folder, options + TIMES, "ID,TIME,DV\n" + rows.replace(' ', '\n'));
        Fixtures.assertClose(
                Arrays.stream(times.split(" ")).mapToDouble(Double::parseDouble).toArray(),
                Fixtures.column(Proxmix.predict(model, Options.defaults()), "predictions.csv", "PRED"),
                1e-12);
    }

    @Test
    void xvidTakesThePlaceOfEvid() {
        String data = "ID,TIME,EVID,XVID1,XVID2,AMT,LOAD,DV 1,0,1,-1,-1,100,1,. 1,1,0,2,-1,.,1,5 1,2,2,0,-1,.,1,70";
        assertEquals(objectiveOf(2, 70), objective("", data), 1e-8);
        // The second call of the first record gives its dose again, and that of the second is no observation.
        String twice = "ID,TIME,EVID,XVID1,XVID2,AMT,LOAD,DV 1,0,2,1,1,50,1,. 1,2,0,0,2,.,1,70";
        assertEquals(objectiveOf(2, 70), objective("", twice), 1e-8);
    }

    @Test
    void recordsWithAnMdvOverHundredPlayNoPartInTheLikelihood() {
        // They are a change of a covariate, a dose, an observation, and a whole subject.
        String data = "ID,TIME,EVID,MDV,AMT,LOAD,DV 1,0,1,1,100,1,. 1,1,2,101,.,4,. 1,2,1,101,50,1,. 1,3,0,100,.,9,1"
                + " 1,5,0,0,.,1,35 2,0,1,101,100,1,. 2,1,0,100,.,1,7 3,0,1,1,100,1,. 3,2,0,0,.,1,69";
        assertEquals(objectiveOf(5, 35) + objectiveOf(2, 69), objective("", data), 1e-8);
    }

    @Test
    void copiesOfASubjectAreSubjects() {
        String data =
                "ID,TIME,AMT,REPL_,LOAD,DV 1,0,100,12.7,1,. 1,1,.,.,1,88 2,0,100,0,1,. 2,2,.,5,1,1 3,0,100,1,1,. 3,2,.,1,1,69";
        double once = 12 * objectiveOf(1, 88) + objectiveOf(2, 69);
        assertEquals(once, objective("", data), 1e-7);
        assertEquals(3 * once, objective("REPL=3", data), 1e-7);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "ID,TIME,DV,WT,AGE|",
                "#SUBJECT,HOURS,CONC,WEIGHT,AGE|",
                "ID,TIME,LNDV,WT,AGE,DV|",
                "ID,TIME,DV,AGE,WT|WT from column 4",
                "ID,TIME,DV,WT,SEX,AGE|AGE from column 5",
                "#ID,DV,TIME,WT,AGE|TIME from column 2"
            })
    void anItemThatTheHeaderHasElsewhereIsNamed(String header, String words) {
        Fixtures.write(folder, "data.csv", "# a study of WT\n" + header + "\n1,1,2,70,30,1\n2,1,3,80,40,1\n");
        Output output = Proxmix.predict(
                Fixtures.write(
                        folder, "run.mod", "$PROBLEM\n$INPUT ID TIME DV WT AGE\n$DATA data.csv IGNORE=@" + TIMES),
                Options.defaults());
        if (words == null) assertEquals(List.of(), output.warnings());
        else Fixtures.assertWarns(output, words);
    }
}
