package org.proxmix.report;

import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.proxmix.infer.Inference;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.model.Plan;
import org.proxmix.model.Start;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.record.Parameters;
import org.proxmix.nonmem.record.TableRecord;
import org.proxmix.nonmem.record.VarianceBlock;
import org.proxmix.output.Fortran;
import org.proxmix.output.TextTable;
import org.proxmix.program.SpecialFunctions;
import org.proxmix.run.Provenance;

/**
 * A listing with the headings by which xpose, Pharmpy, PsN and bbr read NONMEM's. It has only those that are true of the fit. The first
 * character of a line is a printer's control: 1 for a new page, 0 for a blank line, and + for the line before.
 */
final class StreamListing {
    /** The version is the one whose layout this follows. Proxmix knows its own listings by its name on this line. */
    private static final String BANNER =
            "1NONLINEAR MIXED EFFECTS MODEL PROGRAM (NONMEM) VERSION 7.5.0 layout, written by Proxmix ";

    /** The share of its first distance from a bound that an estimate has left, when it is called near that bound. */
    private static final double NEAR = 1e-3;

    private static final double NEARLY_ONE = 0.995;
    private static final double MOST_DIGITS = 9.9;

    private final FitReport report;
    private final Translation stream;
    private final Inference inference;
    private final StreamEstimates estimates;
    private final StreamShrinkage shrinkage;
    private final StringBuilder text = new StringBuilder();

    private StreamListing(FitReport report, Translation stream, StreamEstimates estimates, StreamShrinkage shrinkage) {
        this.report = report;
        this.stream = stream;
        this.estimates = estimates;
        this.shrinkage = shrinkage;
        inference = report.fitted.inference();
    }

    /** It repeats the given copy of the stream. */
    static String of(
            FitReport report, Translation stream, StreamEstimates estimates, StreamShrinkage shrinkage, String copy) {
        StreamListing listing = new StreamListing(report, stream, estimates, shrinkage);
        listing.head(copy);
        listing.problem(copy);
        listing.search();
        listing.termination();
        listing.text.append(new StreamListingResults(stream, estimates).results(report.objective));
        listing.line("Stop Time:", date(LocalDateTime.now(ZoneOffset.UTC)));
        return listing.text.toString();
    }

    private void line(String... lines) {
        for (String line : lines) text.append(line).append('\n');
    }

    /** As the command date prints it. */
    private static String date(LocalDateTime time) {
        return abbreviated(time.getDayOfWeek()) + " " + abbreviated(time.getMonth()) + " " + time.getDayOfMonth() + " "
                + two(time.getHour()) + ":" + two(time.getMinute()) + ":" + two(time.getSecond()) + " UTC "
                + time.getYear();
    }

    private static String abbreviated(Enum<?> name) {
        return name.name().charAt(0) + Provenance.lower(name).substring(1, 3);
    }

    private static String two(int number) {
        return (number < 10 ? "0" : "") + number;
    }

    private static String yes(boolean holds) {
        return holds ? "YES" : "NO";
    }

    private void head(String copy) {
        Map<String, String> record = report.provenance.record();
        line(
                date(LocalDateTime.parse(
                        Objects.requireNonNull(record.get("started")).replace("Z", ""))),
                ";; Proxmix " + Provenance.version() + " wrote this listing. NONMEM did not run.");
        text.append(copy);
        line("", "NM-TRAN MESSAGES", " None, since NM-TRAN did not run.");
        for (String warning : report.warnings) line(" Proxmix warns: " + Words.printable(warning));
        line(
                "",
                BANNER + Provenance.version(),
                " Proxmix is not NONMEM. It uses this layout only so that other tools can read its results.");
        record.forEach((name, value) -> line(" Proxmix " + name + ": " + Words.printable(value.replace('\n', ' '))));
        for (int k = 0; k < estimates.terms.size(); k++)
            line(" Proxmix added "
                    + Parameters.thetaName(stream.parameters.thetas().size() + k) + ": "
                    + Words.printable(estimates.terms.get(k)));
    }

    private void problem(String copy) {
        int[] subjects = stream.events.data.subjects();
        line(
                "",
                " PROBLEM NO.:         1",
                " " + Words.printable(stream.stream.problem.text().strip()),
                "0DATA CHECKOUT RUN:              NO",
                " NO. OF DATA RECS IN DATA SET: " + Fortran.right(TableRecord.lines(stream.events.data).length, 8),
                "",
                " TOT. NO. OF OBS RECS: "
                        + Fortran.right(report.fitted.study().endpoints().total(), 8),
                " TOT. NO. OF INDIVIDUALS: " + Fortran.right(subjects[subjects.length - 1] + 1, 8));
        text.append(new StreamListingResults(stream, estimates).initialValues());
        line(
                "0COVARIANCE STEP OMITTED:        " + yes(inference.plan().errors() == null),
                "0TABLES STEP OMITTED:    " + yes(StreamFiles.ofTables(stream).isEmpty()),
                "1",
                "");
        // PsN finds the last step by counting these.
        for (int step = 1; step < StreamCopy.estimations(copy); step++)
            line(" #METH: None, since Proxmix carries out the stream's steps as one", "");
        line(
                " #TBLN:      1",
                " #METH: " + estimates.method(),
                "",
                " ESTIMATION STEP OMITTED:                 " + yes(!estimates.isEstimated()),
                " EPS-ETA INTERACTION:                     "
                        + yes(inference.deviance().step().interaction()),
                "");
    }

    /** Only the last iteration is shown, since the search keeps no earlier gradient. */
    private void search() {
        double[] gradient = estimates.gradient();
        if (gradient.length == 0 || inference.deviance().step().isExact()) return;
        line(
                " MONITORING OF SEARCH:",
                "",
                "0ITERATION NO.:"
                        + Fortran.right(EstimateFiles.iterations(report).size(), 5) + "    OBJECTIVE VALUE:   "
                        + TextTable.decimals(report.objective, 10) + "        NO. OF FUNC. EVALS.:" + passes(),
                " CUMULATIVE NO. OF FUNC. EVALS.:" + passes());
        double[] values = Matrices.select(estimates.values(inference.theta()), estimates.free);
        text.append(Fortran.wrapped(" NPARAMETR: ", values, 4, 10));
        text.append(Fortran.wrapped(
                " GRADIENT:  ",
                Matrices.plus(new double[values.length], -2, Matrices.select(gradient, estimates.free)),
                4,
                10));
        line("");
    }

    /** How often the mean subject's likelihood was evaluated. */
    private String passes() {
        return Fortran.right(report.provenance.evaluations() / inference.theta().subjects(), 9);
    }

    private void termination() {
        line(" #TERM:");
        Plan.Step step = inference.plan().estimation();
        if (step == null) line(" Proxmix evaluated the objective, and estimated nothing.");
        else verdict(step);
        line("");
        for (StreamShrinkage.Row row : StreamShrinkage.Row.values()) {
            if (shrinkage.of(row).length > 0)
                text.append(Fortran.wrapped(
                        " " + row.label + " ".repeat(14 - row.label.length()), shrinkage.of(row), 4, 10));
        }
        double constant = Arrays.stream(report.fitted.constants()).sum();
        line(
                "",
                " TOTAL DATA POINTS NORMALLY DISTRIBUTED (N): "
                        + Fortran.right(Math.round(constant / SpecialFunctions.LOG_TWO_PI), 12),
                " N*LOG(2PI) CONSTANT TO OBJECTIVE FUNCTION:    " + TextTable.decimals(constant, 10),
                " OBJECTIVE FUNCTION VALUE WITHOUT CONSTANT:    " + TextTable.decimals(report.objective, 10),
                " OBJECTIVE FUNCTION VALUE WITH CONSTANT:       " + TextTable.decimals(report.objective + constant, 10),
                " REPORTED OBJECTIVE FUNCTION DOES NOT CONTAIN CONSTANT",
                "",
                " #TERE:",
                " Elapsed estimation  time in seconds:     "
                        + TextTable.decimals(report.provenance.seconds("estimate"), 2));
        if (estimates.known.length > 0)
            line(" Elapsed covariance  time in seconds:     "
                    + TextTable.decimals(report.provenance.seconds("infer"), 2));
        else if (inference.plan().errors() != null) line("0COVARIANCE STEP ABORTED");
    }

    private void verdict(Plan.Step step) {
        if (inference.deviance().step().isExact()) {
            line(" OPTIMIZATION WAS " + (inference.converged() ? "" : "NOT ") + "COMPLETED");
        } else {
            double digits = digits();
            line(
                    "0MINIMIZATION " + (inference.converged() ? "SUCCESSFUL" : "TERMINATED"),
                    " NO. OF FUNCTION EVALUATIONS USED:" + passes(),
                    digits > 0
                            ? " NO. OF SIG. DIGITS IN FINAL EST.:  " + TextTable.decimals(digits, 1)
                            : " NO. OF SIG. DIGITS UNREPORTABLE");
        }
        if (isNearBoundary()) line("0PARAMETER ESTIMATE IS NEAR ITS BOUNDARY");
        if (!step.isLike(inference.deviance().step()))
            line(" The search was on another objective (" + step.title() + "), and this one was evaluated at its end.");
    }

    /** Those that the distance left to the maximum leaves sure, in every estimate; NaN without all the standard errors. */
    private double digits() {
        if (estimates.known.length < Math.max(1, estimates.free.length)) return Double.NaN;
        double widest = Arrays.stream(estimates.known)
                .mapToDouble(k -> estimates.error(k) / Math.abs(estimates.value(k)))
                .max()
                .orElseThrow();
        return Math.min(
                MOST_DIGITS, -Math.log10(widest * Math.sqrt(inference.optimum().decrement())));
    }

    private boolean isNearBoundary() {
        Parameters initial = stream.parameters;
        for (int k = 0; k < initial.thetas().size(); k++) {
            Start start = initial.thetas().get(k).start();
            if (!estimates.isFixed(k)
                    && (isNear(k, start.init(), start.lower()) || isNear(k, start.init(), start.upper()))) return true;
        }
        for (String matrix : List.of(Parameters.OMEGA, Parameters.SIGMA)) {
            for (int i = 0; i < VarianceBlock.rows(initial.blocks(matrix)); i++) {
                for (int j = 0; j <= i; j++) {
                    int column = estimates.column(matrix, i, j);
                    boolean near = i == j
                            ? isNear(column, VarianceBlock.entry(initial.blocks(matrix), i, i), 0)
                            : Math.abs(estimates.standardized(column).value()) > NEARLY_ONE;
                    if (near && !estimates.isFixed(column)) return true;
                }
            }
        }
        return false;
    }

    /** An estimate that has a standard error, and lies further than that from the bound, has only started far away. */
    private boolean isNear(int column, double initial, double bound) {
        double distance = Math.abs(estimates.value(column) - bound);
        return Double.isFinite(bound)
                && distance <= NEAR * Math.abs(initial - bound)
                && !(estimates.error(column) > 0 && distance > estimates.error(column));
    }
}
