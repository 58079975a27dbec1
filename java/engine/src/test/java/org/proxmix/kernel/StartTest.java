package org.proxmix.kernel;

import static java.lang.Math.exp;
import static org.proxmix.Fixtures.assertClose;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.Fixtures;
import org.proxmix.compute.Engine;

/** A model file's starts, steady states, doses and thresholds at awkward values, against closed forms. */
@ParameterizedClass
@MethodSource("org.proxmix.Fixtures#engines")
class StartTest {
    @Parameter
    Engine engine;

    @TempDir
    Path folder;

    private void check(String equations, String data, double... expected) {
        assertClose(expected, Fixtures.predict(folder, equations, data.replace(' ', '\n') + "\n", engine), 1e-5);
    }

    @Test
    void aStartTakesTheColumnsOfTheFirstRowOrOfTheReset() {
        check(
                "d/dt(y) = -0.2 * y\ny(0) = W",
                "ID,TIME,EVID,AMT,W 1,0,1,20,80 1,1,0,0,7 1,2,3,0,30 1,4,0,0,9",
                100 * exp(-0.2),
                30 * exp(-0.4));
    }

    @Test
    void anArgumentOfPkMayBeAssignedBelowIt() {
        check(
                "y = cp\ncp = pk(V = size, k = rate)\nrate = 0.2 * W\nsize = 2",
                "ID,TIME,AMT,W 1,0,100,1 1,1,0,2",
                50 * exp(-0.4));
    }

    @Test
    void aSteadyStateLeavesACompartmentOffUnlessItDosesIt() {
        check(
                "d/dt(a) = -0.2 * a\nd/dt(b) = 0.2 * a - b\nb(0) = 9\ny = a + b",
                "ID,TIME,EVID,CMT,AMT,SS,II,RATE 1,0,2,-2,0,0,0,0 1,1,1,1,100,1,12,0 1,3,0,0,0,0,0,0 "
                        + "2,0,2,-2,0,0,0,0 2,1,1,2,0,1,0,7 2,3,0,0,0,0,0,0",
                100 * exp(-0.4) / (1 - exp(-2.4)),
                7 * exp(-2));
    }

    @Test
    void aStartReadsTheTimeOfItsReset() {
        check("d/dt(y) = -0.2 * y\ny(0) = 10 + t", "ID,TIME,EVID 1,1,0 1,2,3 1,4,0", 10 * exp(-0.2), 12 * exp(-0.4));
    }

    @Test
    void dosesThatDifferInTimeOnlyByRoundingAddUp() {
        check(
                "cp = pk(V = 1, k = 0.2)\ny = lastdose(central)",
                "ID,TIME,AMT,II,ADDL 1,0,100,0.2,3 1,0.6,30,0,0 1,2.1,0,0,0",
                130);
    }

    @Test
    void aThresholdMayLieAnywhereInAnInterval() {
        StringBuilder data = new StringBuilder("ID,TIME,LEVEL");
        double[] expected = new double[50];
        for (int i = 0; i < expected.length; i++) {
            double level = (i + 0.5) / expected.length;
            data.append(" " + i + ",1," + level);
            expected[i] = level + Math.expm1(0.1 * (1 - level)) / 0.1;
        }
        check("d/dt(y) = 1 + 0.1 * max(0, y - LEVEL)", data.toString(), expected);
    }

    @Test
    void anAddedSteadyStateCountsNeitherTheStartNorTheBaselineTwice() {
        String data = "ID,TIME,AMT,SS,II 1,3,100,2,12 1,5,0,0,0";
        double doses = 100 * exp(-0.4) / (1 - exp(-2.4));
        check("d/dt(y) = -0.2 * y\ny(0) = 60", data, 60 * exp(-1) + doses);
        check("d/dt(y) = 6 - 0.2 * y\ny(0) = 60", data, 30 + 30 * exp(-1) + doses);
    }
}
