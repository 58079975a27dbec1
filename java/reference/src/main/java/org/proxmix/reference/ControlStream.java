package org.proxmix.reference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** A NONMEM control stream, as NONMEM's guide defines it. The names of records are spelled out. */
final class ControlStream implements Model {
    private static final Pattern THETA = Pattern.compile("\\([^)]*\\)|[-.\\d]\\S*");

    final Names names = new Names();
    final Advan advan;
    final Code pk;
    final Code des;

    /** $ERROR or $PRED. */
    final Code error;

    final Variances sigma;
    private final Code mix;
    private final Variances omega;
    private final List<String> records;
    private final List<String> columns;
    private final List<List<Row>> subjects = new ArrayList<>();
    private final Map<String, Double> initial = new LinkedHashMap<>();

    ControlStream(String text, String data) {
        records = List.of(text.toUpperCase(Locale.ROOT).replaceAll(";.*", "").split("(?m)^\\s*\\$"));
        columns = List.of(text("INPUT").strip().split("\\s+"));
        double id = Double.NaN;
        for (String line : data.lines().skip(1).toList()) {
            Row row = Row.of(columns, line);
            if (row.get("ID") != id) subjects.add(new ArrayList<>());
            subjects.get(subjects.size() - 1).add(row);
            id = row.get("ID");
        }
        for (double value : thetas(text("THETA"))) initial.put("THETA" + (initial.size() + 1), value);
        omega = new Variances("OMEGA", all("OMEGA"));
        sigma = new Variances("SIGMA", all("SIGMA"));
        initial.putAll(omega.initial);
        initial.putAll(sigma.initial);
        advan = text("PK").isEmpty()
                ? new Advan(List.of(), "")
                : Advan.of(text("SUBROUTINES"), text("MODEL"), text("PK"), text("DES"));
        pk = Code.abbreviated(text("PK"), names);
        des = Code.abbreviated(advan.equations(), names);
        error = Code.abbreviated((text("ERROR") + text("PRED")).replaceAll("\\bERR\\(", "EPS("), names);
        mix = Code.abbreviated(text("MIX"), names);
        for (int i = 1; i <= advan.attributes().size() + 1; i++) {
            names.add("A(" + i + ")");
            names.add("DADT(" + i + ")");
        }
    }

    private List<String> all(String name) {
        return records.stream()
                .filter(each -> each.matches("(?s)" + name + "\\b.*"))
                .map(each -> each.substring(name.length()))
                .toList();
    }

    String text(String name) {
        return String.join("\n", all(name));
    }

    /** The initial values: each stands alone, or second after a lower bound. */
    private static double[] thetas(String text) {
        return THETA.matcher(text)
                .results()
                .map(match -> Variances.numbers(match.group().replace("-INF", "0")))
                .mapToDouble(numbers -> numbers[Math.min(1, numbers.length - 1)])
                .toArray();
    }

    void load(double[] values, Row row) {
        for (String column : columns) names.set(values, column, row.get(column));
    }

    double[] values(Map<String, Double> parameters) {
        double[] values = names.zeros();
        parameters.forEach((name, value) -> names.set(values, name.replaceFirst("^THETA(\\d+)", "THETA($1)"), value));
        names.set(values, "ICALL", 2);
        return values;
    }

    @Override
    public List<List<Row>> subjects() {
        return subjects;
    }

    @Override
    public Map<String, Double> initial() {
        return initial;
    }

    @Override
    public List<String> effects(List<Row> subject) {
        return IntStream.rangeClosed(1, omega.size()).mapToObj(i -> "ETA" + i).toList();
    }

    @Override
    public double[][] omega(Map<String, Double> parameters, List<Row> subject) {
        return omega.matrix(parameters);
    }

    @Override
    public double[] mixture(Map<String, Double> parameters, List<Row> subject) {
        if (!names.has("NSPOP")) return new double[] {1};
        double[] values = values(parameters);
        load(values, subject.get(0));
        mix.run(values);
        return IntStream.rangeClosed(1, (int) names.get(values, "NSPOP"))
                .mapToDouble(k -> names.get(values, "P(" + k + ")"))
                .toArray();
    }

    @Override
    public List<Outcome> outcomes(Map<String, Double> parameters, List<Row> subject, double[] eta, int subpopulation) {
        double[] values = values(parameters);
        for (int i = 0; i < eta.length; i++) names.set(values, "ETA(" + (i + 1) + ")", eta[i]);
        names.set(values, "MIXNUM", subpopulation);
        return new StreamSubject(this, values, sigma.matrix(parameters)).walk(subject);
    }

    /** NWPRI: (theta - mean)' V^-1 (theta - mean), and for each block with a prior, degrees (log det Omega + tr(mode Omega^-1)). */
    @Override
    public double prior(Map<String, Double> parameters) {
        double sum = 0;
        double[] means = thetas(text("THETAP"));
        if (means.length > 0) {
            Variances spread = new Variances("V", all("THETAPV"));
            double[] distances = new double[means.length];
            Arrays.setAll(distances, i -> ModelFile.value(parameters, "THETA" + (i + 1)) - means[i]);
            RealVector distance = new ArrayRealVector(distances);
            RealMatrix precision = MatrixUtils.inverse(MatrixUtils.createRealMatrix(spread.matrix(spread.initial)));
            sum += distance.dotProduct(precision.operate(distance));
        }
        Variances modes = new Variances("MODE", all("OMEGAP"));
        double[] degrees = thetas(text("OMEGAPD"));
        for (int i = 0; i < degrees.length; i++) {
            LUDecomposition block = new LUDecomposition(omega.matrix(parameters, modes.blocks.get(i)));
            RealMatrix ratio = block.getSolver().solve(modes.matrix(modes.initial, modes.blocks.get(i)));
            sum += degrees[i] * (Math.log(block.getDeterminant()) + ratio.getTrace());
        }
        return sum;
    }
}
