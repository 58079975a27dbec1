package org.proxmix.verify;

import java.nio.file.Path;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.proxmix.Fixtures;

/** The files that NONMEM would leave of a straight line with a random intercept, whose objective has a closed form. */
final class LinearRun {
    static final int SUBJECTS = 30;
    private static final int TIMES = 4;

    static final String STREAM = """
            $PROBLEM a straight line
            $INPUT ID TIME DV
            $DATA data.csv IGNORE=@
            $PRED
            IPRED = THETA(1) + ETA(1) + THETA(2) * TIME
            Y = IPRED + EPS(1)
            $THETA 90 2
            $OMEGA 1
            $SIGMA 1
            $ESTIMATION METHOD=1
            $TABLE ID TIME IPRED PRED NOAPPEND NOPRINT FILE=sdtab
            """;

    /** Rounding the intercept to three digits moves it by two of its standard errors. */
    private static final double INTERCEPT = 100.449;

    private static final double SLOPE = 2.98765;
    private static final double OMEGA = 1.23456;
    private static final double SIGMA = 0.345678;

    private final double[][] observed = new double[SUBJECTS][TIMES];

    LinearRun() {
        SplittableRandom random = new SplittableRandom(1);
        for (double[] own : observed) {
            double eta = Math.sqrt(OMEGA) * random.nextGaussian();
            for (int time = 0; time < TIMES; time++)
                own[time] = INTERCEPT + eta + SLOPE * time + Math.sqrt(SIGMA) * random.nextGaussian();
        }
    }

    private static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }

    private double sum(int subject, int power) {
        return IntStream.range(0, TIMES)
                .mapToDouble(time -> Math.pow(observed[subject][time] - INTERCEPT - SLOPE * time, power))
                .sum();
    }

    private double eta(int subject) {
        return sum(subject, 1) * OMEGA / (SIGMA + TIMES * OMEGA);
    }

    /** log det C + r' C^-1 r, with C = SIGMA I + OMEGA 1 1'. */
    double objective(int subject) {
        return (TIMES - 1) * Math.log(SIGMA)
                + Math.log(SIGMA + TIMES * OMEGA)
                + (sum(subject, 2) - eta(subject) * sum(subject, 1)) / SIGMA;
    }

    double objective() {
        return IntStream.range(0, SUBJECTS).mapToDouble(this::objective).sum();
    }

    /** IDs start at 101. */
    String data() {
        StringBuilder text = new StringBuilder("ID,TIME,DV\n");
        for (int i = 0; i < SUBJECTS; i++) {
            for (int time = 0; time < TIMES; time++)
                text.append((101 + i) + "," + time + "," + observed[i][time] + "\n");
        }
        return text.toString();
    }

    /** All of a listing before its first step. */
    static String head(String stream) {
        return "Mon Jan  5 10:00:00 UTC 2015\n" + stream + """

                NM-TRAN MESSAGES
                1NONLINEAR MIXED EFFECTS MODEL PROGRAM (NONMEM) VERSION 7.4.3
                 PROBLEM NO.:         1
                 a straight line
                 NO. OF DATA RECS IN DATA SET:      120
                 TOT. NO. OF OBS RECS:      120
                """;
    }

    static String step(int number, String method, double objective) {
        String stars = "*".repeat(44);
        return format(" #TBLN: %6d\n #METH: %s\n #OBJV:%s %12.3f       %s\n", number, method, stars, objective, stars)
                + format("""
                 ********************      FINAL PARAMETER ESTIMATE      ********************
                 THETA - VECTOR OF FIXED EFFECTS PARAMETERS   *********
                         TH 1      TH 2
                         %.2E  %.2E
                 OMEGA - COV MATRIX FOR RANDOM EFFECTS - ETAS  ********
                         ETA1
                 ETA1
                +        %.2E
                 SIGMA - COV MATRIX FOR RANDOM EFFECTS - EPSILONS  ****
                         EPS1
                 EPS1
                +        %.2E
                1
                 OMEGA - CORR MATRIX FOR RANDOM EFFECTS - ETAS  *******
                +        9.99E+00
                """, INTERCEPT, SLOPE, OMEGA, SIGMA);
    }

    String step() {
        return step(1, "First Order Conditional Estimation", objective());
    }

    /** The line of the last iteration that has the estimates with five digits. */
    static String searched() {
        return format(" NPARAMETR:  %.4E  %.4E  %.4E  %.4E\n", INTERCEPT, SLOPE, OMEGA, SIGMA);
    }

    String ext() {
        return "TABLE NO.     1: First Order Conditional Estimation: Goal Function=MINIMUM VALUE OF OBJECTIVE FUNCTION\n"
                + " ITERATION THETA1 THETA2 SIGMA(1,1) OMEGA(1,1) OBJ\n"
                + format(" -1000000000 %.5E %.5E %.5E %.5E %.14f\n", INTERCEPT, SLOPE, SIGMA, OMEGA, objective())
                + " -1000000006 0.00000E+00 0.00000E+00 0.00000E+00 0.00000E+00    0.0000000000000000\n";
    }

    String phi() {
        StringBuilder text = new StringBuilder("TABLE NO.     1: First Order\n SUBJECT_NO ID ETA(1) ETC(1,1) OBJ\n");
        for (int i = 0; i < SUBJECTS; i++)
            text.append(format(" %d %d %.5E 0.0 %.14f\n", i + 1, 101 + i, eta(i), objective(i)));
        return text.toString();
    }

    /** PRED is multiplied by a factor from the third subject on. The head is repeated, as NONMEM does in a long table. */
    String table(double factor) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < SUBJECTS; i++) {
            if (i % 20 == 0) text.append("TABLE NO.  1\n ID TIME IPRED PRED\n");
            for (int time = 0; time < TIMES; time++) {
                double typical = INTERCEPT + SLOPE * time;
                text.append(format(
                        " %.4E %.4E %.4E %.4E\n",
                        101.0 + i, 1.0 * time, typical + eta(i), typical * (i < 2 ? 1 : factor)));
            }
        }
        return text.toString();
    }

    /** Writes the whole run, under the name run. */
    void writeTo(Path folder) {
        Fixtures.write(folder, "data.csv", data());
        Fixtures.write(folder, "run.mod", STREAM);
        Fixtures.write(folder, "run.lst", head(STREAM) + step());
        Fixtures.write(folder, "run.ext", ext());
        Fixtures.write(folder, "run.phi", phi());
        Fixtures.write(folder, "sdtab", table(1));
    }
}
