package org.proxmix.nonmem;

import static java.lang.Math.exp;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.proxmix.Fixtures.assertClose;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.Backend;
import org.proxmix.api.Options;

/** PREDPP's rules for starts, model times, later doses and rates (NONMEM Users Guide VI), against sums of exponentials. */
class PredppTest {
    private static final double K = 0.2;
    private static final String ONE = "$SUB ADVAN1; $PK; K=THETA(1); ";
    private static final String POOL = "$SUB ADVAN13 TOL=9; $MODEL COMP=(POOL); $PK; K=THETA(1); ";
    private static final String DECAY = "; $DES; DADT(1)=-K*A(1)";

    @TempDir
    Path folder;

    static List<Backend> backends() {
        return Fixtures.backends();
    }

    /** Semicolons separate the code's lines, and blanks the data's. Without its own $ERROR, the stream observes F. */
    private Path stream(String code, String data) {
        return Fixtures.stream(
                folder,
                ("; " + code + (code.contains("$ERROR") ? "" : "; $ERROR; X=F")
                                + "; Y=X+ETA(1)+EPS(1); $THETA 0.2; $OMEGA 0.25; $SIGMA 1; $EST METHOD=0 MAXEVAL=0; ")
                        .replace("; ", "\n"),
                data.replace(' ', '\n') + "\n");
    }

    private double[] predict(String code, String data, Backend backend) {
        return Fixtures.column(
                Proxmix.predict(stream(code, data), Options.defaults().withBackend(backend)),
                "predictions.csv",
                "PRED");
    }

    private void check(String code, String data, double... expected) {
        assertClose(expected, predict(code, data, Backend.AUTO), 1e-5);
    }

    private static double[] at(DoubleUnaryOperator amount, double... times) {
        return Arrays.stream(times).map(amount).toArray();
    }

    /** What is left at time t of a bolus. */
    private static double bolus(double amount, double given, double t) {
        return t < given ? 0 : amount * exp(-K * (t - given));
    }

    /** What is left at time t of an infusion. */
    private static double infusion(double rate, double from, double to, double t) {
        return t < from ? 0 : rate / K * (exp(-K * (t - Math.min(t, to))) - exp(-K * (t - from)));
    }

    @ParameterizedTest
    @MethodSource("backends")
    void aRateConstantOfOneLosesNoFlow(Backend backend) {
        double[] expected = at(
                t -> 100 * 0.7 * (exp(-t) / (0.3 * 0.8) - exp(-0.7 * t) / (0.3 * 0.5) + exp(-K * t) / (0.8 * 0.5)),
                1,
                3,
                8);
        assertClose(
                expected,
                predict(
                        "$SUB ADVAN7; $MODEL COMP=(A,DEFDOSE) COMP=(B) COMP=(C,DEFOBS); $PK; K12=1; K23=0.7; K30=THETA(1)",
                        "ID,TIME,AMT,DV 1,0,100,. 1,1,.,1 1,3,.,1 1,8,.,1",
                        backend),
                1e-9);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "A_0(1)=2*W",
                "A_INITIAL(1)=2*W",
                "IF (A_0FLG.EQ.1) THEN; A_0(1)=2*W; ENDIF",
                "CALLFL=1; A_0(1)=2*W"
            })
    void aStartTakesTheItemsOfItsOwnRecord(String start) {
        check(
                POOL + start + DECAY,
                "ID,TIME,EVID,AMT,W,DV 1,0,1,20,40,. 1,1,0,.,7,1 1,2,3,.,15,. 1,4,0,.,9,1 2,5,2,.,25,. 2,8,0,.,1,1",
                bolus(100, 0, 1),
                bolus(30, 2, 4),
                bolus(50, 5, 8));
    }

    @Test
    void aSecondSteadyStateAddsToWhatIsLeftOfTheStart() {
        check(
                POOL + "A_0(1)=60" + DECAY,
                "ID,TIME,EVID,AMT,SS,II,DV 1,0,2,.,.,.,. 1,3,1,100,2,12,. 1,5,0,.,.,.,1",
                bolus(60, 0, 5) + bolus(100, 3, 5) / (1 - exp(-12 * K)));
    }

    @Test
    void anInitialSteadyStateIgnoresAddsOrStartsFromTheStart() {
        String made = "; A_0(1)=7; $DES; DADT(1)=6-K*A(1)";
        String data =
                "ID,TIME,AMT,KIND,DV 1,0,100,1,. 1,2,.,1,1 2,0,100,2,. 2,2,.,2,1 3,0,100,3,. 3,2,.,3,1 4,0,100,0,. 4,2,.,0,1";
        double rest = 30 + bolus(100, 0, 2);
        check(POOL + "I_SS=KIND" + made, data, rest, rest + bolus(7, 0, 2), rest, rest + bolus(7 - 30, 0, 2));
        check(POOL.replace("$MODEL", "$MODEL I_SS=1") + "Z=1" + made, data, rest, rest, rest, rest);
    }

    @Test
    void aSteadyStateRunsFromTimeZeroWhateverItsRecordsTime() {
        // The input runs for the first 2 of every 12 hours of T; the record at 5 shifts it for the doses before.
        double trough = infusion(10, 0, 2, 12) / (1 - exp(-12 * K)) + bolus(100, 0, 12) / (1 - exp(-12 * K));
        check(
                POOL + "Z=1; $DES; IN=0; IF (T.LT.2) IN=10; DADT(1)=IN-K*A(1)",
                "ID,TIME,AMT,SS,II,DV 1,5,100,1,12,. 1,6,.,.,.,1",
                bolus(trough + 100, 5, 6));
    }

    @ParameterizedTest
    @MethodSource("backends")
    void modelTimesThatMoveOnOpenAWindowEveryDay(Backend backend) {
        double[] expected = at(
                t -> IntStream.range(0, 4)
                        .mapToDouble(day -> infusion(20, 24 * day + 7, 24 * day + 10, t))
                        .sum(),
                9,
                20,
                31,
                80);
        String data = "ID,TIME,EVID,DV 1,0,2,. 1,9,0,1 1,20,0,1 1,31,0,1 1,80,0,1";
        assertClose(
                expected,
                predict(
                        POOL
                                + "IF (NEWIND.LT.2) DAY=0; IF (MNOW.EQ.2) THEN; DAY=DAY+1; MTDIFF=1; ENDIF; MTIME(1)=24*DAY+7; "
                                + "MTIME(2)=24*DAY+10; $DES; DADT(1)=20*(MPAST(1)-MPAST(2))-K*A(1)",
                        data,
                        backend),
                1e-9);
        assertClose(
                expected,
                predict(
                        POOL + "$DES; H=MOD(T,24.0); IN=0; IF (H.GE.7.AND.H.LT.10) IN=20; DADT(1)=IN-K*A(1)",
                        data,
                        backend),
                1e-9);
    }

    @Test
    void aModelTimeComesBeforeARecordAtTheSameTime() {
        check(
                ONE + "MTIME(1)=4; S1=1+MPAST(1)",
                "ID,TIME,AMT,DV 1,0,100,. 1,2,.,1 1,4,.,1",
                bolus(100, 0, 2),
                bolus(50, 0, 4));
    }

    @Test
    void aModelTimeThatADoseMovesTakesEffectAfterTheAdvanceToIt() {
        // Nothing is eliminated for 2 hours after each dose.
        check(
                "$SUB ADVAN1; $PK; IF (AMT.GT.0.AND.MNOW.EQ.0) GIVEN=TIME; MTDIFF=1; MTIME(1)=GIVEN+2; K=THETA(1)*MPAST(1)",
                "ID,TIME,AMT,DV 1,0,100,. 1,1,.,1 1,8,100,. 1,9,.,1 1,12,.,1",
                100,
                100 + bolus(100, 2, 8),
                bolus(100 + bolus(100, 2, 8), 10, 12));
    }

    @Test
    void pkReadsTheAmountsAndTheTimeOfTheLatestStop() {
        String data = "ID,TIME,AMT,DV 1,0,100,. 1,1,.,1 1,6,.,1 1,8,.,1";
        check(ONE + "MTIME(1)=4; SEEN=A(1); $ERROR; X=SEEN", data, at(t -> bolus(100, 0, t), 0, 4, 6));
        check(ONE + "MTIME(1)=4; SEEN=TSTATE; $ERROR; X=SEEN", data, 0, 4, 6);
    }

    @Test
    void errorDoesNotRunBetweenRecords() {
        check(
                ONE
                        + "MTIME(1)=4; MTIME(2)=4; IF (NEWIND.LT.2) N=0; N=N+1; $ERROR; IF (NEWIND.LT.2) M=0; M=M+1; X=10*N+M",
                "ID,TIME,AMT,DV 1,0,100,. 1,1,.,1 1,6,.,1",
                22,
                53);
    }

    @Test
    void anUpdateChangesTheAmountOnce() {
        check(
                POOL + "MTIME(1)=3; IF (TSTATE.EQ.MTIME(1)) A_UFLG=1; A_U(1)=A(1)+40" + DECAY,
                "ID,TIME,AMT,DV 1,0,100,. 1,2,.,1 1,5,10,. 1,7,.,1",
                at(t -> bolus(100, 0, t) + bolus(40, 3, t) + bolus(10, 5, t), 2, 7));
    }

    @Test
    void aModelTimeThatNeverStopsMovingIsRefused() {
        Fixtures.assertRefused(
                () -> predict(
                        ONE + "MTIME(1)=TSTATE+1E-7; IF (MNOW.EQ.1) MTIME(1)=MTIME(1)+1E-7; S1=1+MPAST(1)",
                        "ID,TIME,AMT,DV 1,0,100,. 1,9,.,1",
                        Backend.AUTO),
                "model time");
    }

    @ParameterizedTest
    @MethodSource("backends")
    void aLaterDoseReadsItsOwnRecordOnlyWherePkIsCalledForIt(Backend backend) {
        String data = "ID,TIME,AMT,II,ADDL,W,DV 1,0,200,6,2,1,. 1,2,.,.,.,2,1 1,15,.,.,.,4,1";
        String share = "F1=1/(1+AMT/200)/W";
        for (List<Object> variant : List.<List<Object>>of(
                List.of("$SUB ADVAN1; $PK; ", 50.0),
                List.of("$SUB ADVAN1; $PK; CALLFL=-2; ", 25.0),
                List.of("$SUB ADVAN1; $PK (NONEVENT); ", 25.0),
                List.of("$BIND - - - - - DOSE; $SUB ADVAN1; $PK; CALLFL=-2; ", 100.0),
                List.of("$BIND - - - - - LAST; $SUB ADVAN1; $PK; CALLFL=-2; ", 50.0))) {
            double later = (Double) variant.get(1);
            assertClose(
                    at(t -> bolus(100, 0, t) + bolus(later, 6, t) + bolus(later, 12, t), 2, 15),
                    predict(variant.get(0) + "K=THETA(1); " + share, data, backend),
                    1e-9);
        }
    }

    @Test
    void dostimAndDosrecDescribeTheDoseThatEnters() {
        String data = "ID,TIME,AMT,II,ADDL,W,DV 1,0,100,12,2,7,. 1,3,.,.,.,0,1 1,14,.,.,.,0,1 1,41,.,.,.,0,1";
        check(ONE + "ALAG1=0.5; IF (DOSTIM.GT.0) GIVEN=DOSTIM; $ERROR; X=TIME-GIVEN", data, 2.5, 1.5, 16.5);
        check(ONE + "IF (NEWIND.LT.2) SUM=0; SUM=SUM+DOSREC(W); $ERROR; X=SUM", data, 0, 7, 14);
    }

    @ParameterizedTest
    @MethodSource("backends")
    void aModelledRateFollowsTheRecordsUntilTheAmountIsUsedUp(Backend backend) {
        assertClose(
                at(t -> infusion(10, 0, 2, t) + infusion(40, 2, 4, t), 2, 3, 6),
                predict(
                        ONE + "R1=10*PUMP",
                        "ID,TIME,AMT,RATE,PUMP,DV 1,0,100,-1,7,. 1,2,.,.,1,1 1,3,.,.,4,1 1,6,.,.,4,1",
                        backend),
                1e-9);
    }

    @Test
    void aModelTimeChangesARate() {
        check(
                ONE + "MTIME(1)=1.5; R1=40*(1-MPAST(1))+10*MPAST(1)",
                "ID,TIME,AMT,RATE,DV 1,0,100,-1,. 1,3,.,.,1 1,9,.,.,1",
                at(t -> infusion(40, 0, 1.5, t) + infusion(10, 1.5, 5.5, t), 3, 9));
    }

    @Test
    void overlappingInfusionsOfOneRecordKeepTheirOwnDurationsAndAmounts() {
        check(
                ONE + "D1=LONG",
                "ID,TIME,AMT,RATE,II,ADDL,LONG,DV 1,0,60,-2,2,2,10,. 1,3,.,.,.,.,5,1 1,6,.,.,.,.,4,1 1,12,.,.,.,.,1,1",
                at(t -> infusion(6, 0, 10, t) + infusion(12, 2, 7, t) + infusion(15, 4, 8, t), 3, 6, 12));
        // Both run at 10 until 3, when they have 30 and 50 left, and then at 20.
        check(
                ONE + "R1=PUMP",
                "ID,TIME,AMT,RATE,II,ADDL,PUMP,DV 1,0,60,-1,2,1,10,. 1,3,.,.,.,.,10,1 1,9,.,.,.,.,20,1",
                at(
                        t -> infusion(10, 0, 3, t)
                                + infusion(10, 2, 3, t)
                                + infusion(20, 3, 4.5, t)
                                + infusion(20, 3, 5.5, t),
                        3,
                        9));
    }

    @Test
    void turningACompartmentOffEndsItsDoses() {
        check(
                "$SUB ADVAN2; $PK; K=THETA(1); KA=1E4",
                "ID,TIME,EVID,CMT,AMT,II,ADDL,DV 1,0,1,1,100,6,3,. 1,7,2,-1,.,.,.,. 1,14,0,2,.,.,.,1",
                (bolus(100, 0, 14) + bolus(100, 6, 14)) * 1e4 / (1e4 - K));
    }

    @Test
    void aTableHasNothingInACompartmentOnTheRecordThatTurnsItOff() {
        Path model = stream(
                "$SUB ADVAN2; $PK; K=THETA(1); KA=K; $ERROR; X=A(1)",
                "ID,TIME,EVID,CMT,AMT,DV 1,0,1,1,100,. 1,1,0,2,.,1 1,2,2,-1,.,. 1,3,0,2,.,1");
        Fixtures.write(folder, "run.mod", Fixtures.read(model) + "$TABLE X NOAPPEND NOHEADER FILE=amounts\n");
        Proxmix.fit(model, Options.defaults().withReport(false)).write(folder.resolve("out"));
        assertClose(
                new double[] {100, bolus(100, 0, 1), 0, 0},
                Fixtures.read(folder.resolve("out/amounts"))
                        .lines()
                        .mapToDouble(Double::parseDouble)
                        .toArray(),
                1e-4);
    }

    @Test
    void aSteadyStateMayDoseACompartmentThatNothingReads() {
        check(
                POOL.replace("COMP=(POOL)", "COMP=(POOL) COMP=(OTHER)") + DECAY.substring(2) + "; DADT(2)=-A(2)",
                "ID,TIME,AMT,CMT,SS,II,DV 1,0,50,2,1,12,. 1,0,100,1,.,.,. 1,2,.,1,.,.,1",
                bolus(100, 0, 2));
    }

    @Test
    void whatFlowsTowardACompartmentThatIsOffReachesTheOutput() {
        check(
                "$SUB ADVAN5; $MODEL COMP=(A,DEFDOSE,DEFOBS) COMP=(B); $PK; K12=THETA(1); K20=1",
                "ID,TIME,EVID,CMT,AMT,DV 1,0,2,-2,.,. 1,0,2,3,.,. 1,0,1,1,100,. 1,4,0,3,.,1",
                100 - bolus(100, 0, 4));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "$SUB ADVAN1; $PK; K=1; XSCALE=THETA(1)",
                "$SUB ADVAN5; $MODEL COMP=(A); $PK; K10=1; TSCALE=THETA(1)"
            })
    void theTimeScaleMultipliesRateConstantsButNotInfusions(String code) {
        check(code, "ID,TIME,AMT,RATE,DV 1,0,100,50,. 1,5,.,.,1", infusion(50, 0, 2, 5));
    }

    @ParameterizedTest
    @MethodSource("backends")
    void aRandomModelTimeAndRateHaveExactSlopes(Backend backend) {
        // The rate falls from 40 exp(eta) to 10 at 1.5 exp(eta).
        DoubleUnaryOperator prediction = eta -> {
            double turn = 1.5 * exp(eta);
            double rate = 40 * exp(eta);
            return infusion(rate, 0, turn, 9) + infusion(10, turn, turn + (100 - rate * turn) / 10, 9) + eta;
        };
        double slope = (prediction.applyAsDouble(1e-6) - prediction.applyAsDouble(-1e-6)) / 2e-6;
        double variance = 0.25 * slope * slope + 1;
        Path model = stream(
                ONE + "MTIME(1)=1.5*EXP(ETA(1)); R1=40*EXP(ETA(1))*(1-MPAST(1))+10*MPAST(1)",
                "ID,TIME,AMT,RATE,DV 1,0,100,-1,. 1,9,.,.,3");
        assertEquals(
                Math.log(variance) + Math.pow(3 - prediction.applyAsDouble(0), 2) / variance,
                Proxmix.fit(model, Options.defaults().withBackend(backend)).objective(),
                1e-6);
    }

    @Test
    void scScalesTheCompartmentNamedCentral() {
        String data = "ID,TIME,AMT,DV 1,0,100,. 1,2,.,1";
        check(POOL.replace("POOL", "CENTRAL") + "SC=4" + DECAY, data, bolus(25, 0, 2));
        Fixtures.assertWarns(Proxmix.predict(stream(POOL + "SC=4" + DECAY, data), Options.defaults()), "SC", "S1");
    }

    @Test
    void codeKeepsItsDosesInArraysAndAddsThemUp() {
        check(
                "$ABBR DECLARE GIVEN(100),SIZE(100); " + ONE
                        + "IF (NEWIND.LT.2) N=0; IF (AMT.GT.0) THEN; N=N+1; SIZE(N)=AMT; "
                        + "GIVEN(N)=TIME; IF (DOSTIM.GT.0) GIVEN(N)=DOSTIM; ENDIF; $ERROR; X=0; I=1; DO WHILE (I.LE.N); "
                        + "X=X+SIZE(I)*EXP(-K*(TIME-GIVEN(I))); I=I+1; ENDDO",
                "ID,TIME,AMT,II,ADDL,DV 1,0,100,4,2,. 1,5,.,.,.,1 1,9,30,.,.,. 1,11,.,.,.,1",
                at(t -> bolus(100, 0, t) + bolus(100, 4, t) + bolus(100, 8, t) + bolus(30, 9, t), 5, 11));
    }

    @Test
    void aDataItemChoosesAnElement() {
        check(
                "$SUB ADVAN2; $PK; K=THETA(1); KA=K; $ERROR; X=A(WHICH)",
                "ID,TIME,AMT,WHICH,DV 1,0,100,0,. 1,2,.,1,1 1,3,.,2,1",
                bolus(100, 0, 2),
                bolus(100, 0, 3) * K * 3);
    }

    @Test
    void mixpIsAnotherNameForTheSharesInMix() {
        String mixture = ONE + "IF (MIXNUM.EQ.2) K=2*K; $MIX; NSPOP=2; P(1)=0.3; P(2)=0.7";
        String data = "ID,TIME,AMT,DV 1,0,100,. 1,1,.,75";
        double first = exp(-Math.pow(75 - bolus(100, 0, 1), 2) / 2.5);
        double second = exp(-Math.pow(75 - bolus(100, 0, 2), 2) / 2.5);
        assertEquals(
                Math.log(1.25) - 2 * Math.log(0.3 * first + 0.7 * second),
                Proxmix.fit(stream(mixture.replace("; P(", "; MIXP("), data), Options.defaults())
                        .objective(),
                1e-8);
    }
}
