package org.proxmix.report;

import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.proxmix.input.Words;
import org.proxmix.model.Start;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.record.Parameters;
import org.proxmix.nonmem.record.VarianceBlock;
import org.proxmix.output.Fortran;
import org.proxmix.output.TextTable;

/** The parts of a listing that show THETA, OMEGA and SIGMA: their initial values, their estimates and their standard errors. */
final class StreamListingResults {
    private static final List<String> MATRICES = List.of(Parameters.OMEGA, Parameters.SIGMA);
    private static final String STARS = "*".repeat(20);
    private static final int WIDTH = 80;
    private static final int PER_LINE = 12;
    /** NONMEM's value for a bound that there is not. */
    private static final double UNBOUNDED = 1e6;

    private final Parameters initial;
    private final StreamEstimates estimates;
    private final int thetas;
    private final StringBuilder text = new StringBuilder();

    StreamListingResults(Translation stream, StreamEstimates estimates) {
        initial = stream.parameters;
        this.estimates = estimates;
        thetas = initial.thetas().size() + estimates.terms.size();
    }

    /** With the structure of the matrices, and which values are fixed. */
    String initialValues() {
        text.append("0LENGTH OF THETA:").append(Fortran.right(thetas, 4)).append('\n');
        for (String matrix : MATRICES) structure(matrix);
        text.append("0INITIAL ESTIMATE OF THETA:\n LOWER BOUND    INITIAL EST    UPPER BOUND\n");
        for (int k = 0; k < thetas; k++) {
            Start start = k < initial.thetas().size()
                    ? initial.thetas().get(k).start()
                    : new Start(0, false, -UNBOUNDED, UNBOUNDED);
            double lower = start.fixed() ? start.init() : Math.max(-UNBOUNDED, start.lower());
            double upper = start.fixed() ? start.init() : Math.min(UNBOUNDED, start.upper());
            Fortran.append(text.append(' '), lower, 4).append("    ");
            Fortran.append(text, start.init(), 4).append("    ");
            Fortran.append(text, upper, 4).append('\n');
        }
        for (String matrix : MATRICES) blocks(matrix);
        return text.toString();
    }

    /** Each entry is the number of its set of blocks, or 0. Blocks that are the SAME are one set. */
    private void structure(String matrix) {
        if (initial.blocks(matrix).isEmpty()) return;
        text.append('0').append(matrix).append(" HAS BLOCK FORM:\n");
        int set = 0;
        for (VarianceBlock block : initial.blocks(matrix)) {
            if (!block.isRepeat()) set++;
            for (int row = 1; row <= block.size(); row++)
                text.append("  0".repeat(block.first()))
                        .append(Fortran.right(set, 3).repeat(row))
                        .append('\n');
        }
        text.append("0DEFAULT ").append(matrix).append(" BOUNDARY TEST OMITTED:    NO\n");
    }

    private void blocks(String matrix) {
        if (initial.blocks(matrix).isEmpty()) return;
        text.append("0INITIAL ESTIMATE OF ").append(matrix).append(":\n");
        text.append(" BLOCK SET NO.   BLOCK").append(" ".repeat(68)).append("FIXED\n");
        int set = 0;
        for (VarianceBlock block : initial.blocks(matrix)) {
            if (block.isRepeat()) continue;
            text.append(Fortran.right(++set, 9)).append(" ".repeat(83)).append(block.fixed() ? "YES\n" : "NO\n");
            for (int i = 0; i < block.size(); i++) {
                text.append(" ".repeat(15));
                for (int j = 0; j <= i; j++) Fortran.append(text.append("  "), block.covariance()[i][j], 4);
                text.append('\n');
            }
        }
    }

    String results(double objective) {
        page(" #OBJT:" + "*".repeat(14), "MINIMUM VALUE OF OBJECTIVE FUNCTION");
        text.append(" #OBJV:")
                .append("*".repeat(44))
                .append("      ")
                .append(TextTable.decimals(objective, 3))
                .append("       ")
                .append("*".repeat(50))
                .append('\n');
        page(" " + STARS, "FINAL PARAMETER ESTIMATE");
        parameters(estimates::value, k -> estimates.standardized(k).value());
        if (estimates.known.length == 0) return text.toString();
        page(" " + STARS, "STANDARD ERROR OF ESTIMATE");
        parameters(
                k -> orNone(estimates.error(k)),
                k -> orNone(estimates.standardized(k).error()));
        page(" " + STARS, "EIGENVALUES OF COR MATRIX OF ESTIMATE");
        double[] eigenvalues = estimates.eigenvalues();
        labels(eigenvalues.length, k -> Fortran.right(k + 1, 5));
        text.append('\n');
        numbers(" ", eigenvalues.length, k -> eigenvalues[k]);
        return text.toString();
    }

    private static double orNone(double error) {
        return error > 0 ? error : Double.NaN;
    }

    private void page(String lead, String title) {
        String rule = " " + "*".repeat(WIDTH + 2 * STARS.length()) + "\n";
        text.append("1\n\n").append(rule);
        boxed(" " + STARS, "");
        boxed(" " + STARS, Words.fold(estimates.method()));
        boxed(lead, title);
        boxed(" " + STARS, "");
        text.append(rule).append("\n\n");
    }

    private void boxed(String lead, String words) {
        int left = (WIDTH - words.length()) / 2;
        text.append(lead)
                .append(" ".repeat(left))
                .append(words)
                .append(" ".repeat(WIDTH - left - words.length()))
                .append(STARS)
                .append('\n');
    }

    /** The functions give a number for each column of the estimates: as it is, and as a deviation or a correlation. */
    private void parameters(IntToDoubleFunction plain, IntToDoubleFunction standardized) {
        text.append(" THETA - VECTOR OF FIXED EFFECTS PARAMETERS   *********\n\n\n");
        labels(thetas, k -> "TH" + (k < 9 ? " " : "") + (k + 1));
        text.append('\n');
        numbers(" ", thetas, plain);
        for (String matrix : MATRICES) matrix(matrix, "COV", plain);
        text.append("1\n");
        for (String matrix : MATRICES) matrix(matrix, "CORR", standardized);
    }

    private void matrix(String matrix, String kind, IntToDoubleFunction value) {
        int rows = VarianceBlock.rows(initial.blocks(matrix));
        if (rows == 0) return;
        boolean isOmega = matrix.equals(Parameters.OMEGA);
        IntFunction<String> name = k -> (isOmega ? "ETA" : "EPS").substring(0, k < 9 ? 3 : 2) + (k + 1);
        text.append("\n\n " + matrix + " - " + kind + " MATRIX FOR RANDOM EFFECTS - "
                + (isOmega ? "ETAS  ********" : "EPSILONS  ****") + "\n\n\n");
        labels(rows, name);
        text.append('\n');
        for (int k = 0; k < rows; k++) {
            int row = k;
            text.append(' ').append(name.apply(row)).append('\n');
            numbers("+", row + 1, other -> value.applyAsDouble(estimates.column(matrix, row, other)));
        }
    }

    private void labels(int count, IntFunction<String> label) {
        for (int k = 0; k < count; k++) {
            String own = label.apply(k);
            text.append(k % PER_LINE == 0 ? " ".repeat(9) : "").append(own).append(" ".repeat(10 - own.length()));
            if (k % PER_LINE == PER_LINE - 1 || k == count - 1) text.append('\n');
        }
    }

    /** NaN is shown as dots. */
    private void numbers(String control, int count, IntToDoubleFunction value) {
        text.append(Fortran.wrapped(
                        control + " ".repeat(6),
                        IntStream.range(0, count).mapToDouble(value).toArray(),
                        2,
                        PER_LINE)
                .replace("      NaN", "........."));
        text.append('\n');
    }
}
