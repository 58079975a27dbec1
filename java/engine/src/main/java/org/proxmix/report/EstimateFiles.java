package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.estimate.Trace;
import org.proxmix.infer.Inference;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.model.Plan;
import org.proxmix.nonmem.ExtFile;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.Parameters;
import org.proxmix.output.Bundle;
import org.proxmix.output.Fortran;
import org.proxmix.output.OutputFolder;
import org.proxmix.study.Study;
import org.proxmix.tabulate.Etas;

/** A control stream's .ext, .phi and .cov files, in NONMEM's layouts. The terms of a selection follow its own THETAs as further ones. */
final class EstimateFiles {
    private static final int DECIMALS = 5;
    /** NONMEM's mark for a standard error that there is not. */
    private static final double NO_ERROR = 1e10;

    private static final Pattern ENTRY = Pattern.compile("(OMEGA|SIGMA)\\((\\d+),(\\d+)\\)");

    private final FitReport report;
    private final Translation stream;
    private final Inference inference;
    private final List<String> names = new ArrayList<>();
    /** For each name, its place among the reported items; -1 for a zero between blocks. */
    private final int[] items;

    EstimateFiles(FitReport report, Translation stream) {
        this.report = report;
        this.stream = stream;
        inference = report.fitted.inference();
        List<String> reported = report.reported.names();
        List<String> keys = new ArrayList<>(stream.parameters.values().keySet());
        int thetas = stream.parameters.thetas().size();
        keys.addAll(thetas, reported.subList(stream.quantities().size(), reported.size()));
        items = keys.stream().mapToInt(reported::indexOf).toArray();
        for (String key : keys) names.add(ENTRY.matcher(key).matches() ? key : Parameters.thetaName(names.size()));
    }

    void addTo(Bundle bundle) {
        String name = stream.analysis.name();
        bundle.add(name + ".ext", out -> OutputFolder.text(ext()).writeTo(out));
        bundle.add(name + ".phi", out -> OutputFolder.text(phi()).writeTo(out));
        if (hasErrors())
            bundle.add(name + ".cov", out -> OutputFolder.text(cov()).writeTo(out));
    }

    private boolean hasErrors() {
        return report.estimates.stream().anyMatch(estimate -> estimate.error() > 0);
    }

    private StringBuilder heading(String goal, List<String> columns) {
        Plan.Step step = inference.deviance().step();
        String method = switch (step.method()) {
                    case EXACT -> "Importance Sampling";
                    case FO -> "First Order";
                    case LAPLACE -> "Laplacian Conditional Estimation";
                    default -> "First Order Conditional Estimation";
                }
                + (step.interaction() && !step.isExact() ? " with Interaction" : "")
                + (inference.plan().estimation() == null ? " (Evaluation)" : "");
        return new StringBuilder("TABLE NO.     1: " + method + ": " + goal
                + "Problem=1 Subproblem=0 Superproblem1=0 Iteration1=0 Superproblem2=0 Iteration2=0\n"
                + Fortran.header(columns, DECIMALS) + "\n");
    }

    private static StringBuilder whole(StringBuilder text, String number) {
        return text.append(" ".repeat(Math.max(1, DECIMALS + 8 - number.length())))
                .append(number);
    }

    private void row(StringBuilder text, int iteration, IntToDoubleFunction value, double objective) {
        whole(text, Integer.toString(iteration));
        for (int k = 0; k < items.length; k++) Fortran.append(text.append(' '), value.applyAsDouble(k), DECIMALS);
        text.append("    ").append(objective).append('\n');
    }

    private double value(int column) {
        return items[column] < 0 ? 0 : report.estimates.get(items[column]).value();
    }

    private double covariance(int column, int other) {
        return items[column] < 0 || items[other] < 0 ? 0 : report.covariance[items[column]][items[other]];
    }

    private static double error(double variance) {
        return variance > 0 ? Math.sqrt(variance) : NO_ERROR;
    }

    private String ext() {
        List<String> columns = new ArrayList<>(List.of("ITERATION"));
        columns.addAll(names);
        columns.add("OBJ");
        StringBuilder text = heading("Goal Function=MINIMUM VALUE OF OBJECTIVE FUNCTION: ", columns);
        double constant = Arrays.stream(report.fitted.constants()).sum();
        int iteration = 0;
        for (Trace.Entry entry : report.fitted.trace().entries()) {
            if (Double.isNaN(entry.deviance())) continue;
            double[] values = report.reported.values(entry.theta());
            row(text, iteration++, k -> items[k] < 0 ? 0 : values[items[k]], entry.deviance() - constant);
        }
        row(text, iteration, this::value, report.objective);
        row(text, ExtFile.FINAL, this::value, report.objective);
        if (hasErrors()) row(text, ExtFile.FINAL - 1, k -> error(covariance(k, k)), 0);
        row(text, ExtFile.FINAL - 4, k -> standardized(k)[0], 0);
        if (hasErrors()) row(text, ExtFile.FINAL - 5, k -> standardized(k)[1], 0);
        row(
                text,
                ExtFile.FINAL - 6,
                k -> items[k] < 0 || report.estimates.get(items[k]).fixed() ? 1 : 0,
                0);
        return text.toString();
    }

    /** A variance as a standard deviation, or a covariance as a correlation; and its standard error. A THETA has zeros. */
    private double[] standardized(int column) {
        Matcher entry = ENTRY.matcher(names.get(column));
        if (!entry.matches()) return new double[2];
        int[] used = {column, diagonal(entry, 2), diagonal(entry, 3)};
        if (value(column) == 0) return new double[] {0, NO_ERROR};
        boolean isVariance = used[1] == used[2];
        double value =
                isVariance ? Math.sqrt(value(column)) : value(column) / Math.sqrt(value(used[1]) * value(used[2]));
        double[] powers = isVariance ? new double[] {0.5, 0, 0} : new double[] {1, -0.5, -0.5};
        double variance = 0;
        for (int a = 0; a < used.length; a++) {
            for (int b = 0; b < used.length; b++)
                variance += value
                        * value
                        * powers[a]
                        / value(used[a])
                        * powers[b]
                        / value(used[b])
                        * covariance(used[a], used[b]);
        }
        return new double[] {value, error(variance)};
    }

    private int diagonal(Matcher entry, int group) {
        int row = Integer.parseInt(entry.group(group)) - 1;
        return names.indexOf(Parameters.entryName(entry.group(1), row, row));
    }

    private String cov() {
        List<String> columns = new ArrayList<>(List.of("NAME"));
        columns.addAll(names);
        StringBuilder text = heading("", columns);
        for (int k = 0; k < items.length; k++) {
            text.append(' ')
                    .append(names.get(k))
                    .append(" ".repeat(Math.max(0, DECIMALS + 7 - names.get(k).length())));
            for (int l = 0; l < items.length; l++)
                Fortran.append(text.append(' '), Double.isNaN(covariance(k, l)) ? 0 : covariance(k, l), DECIMALS);
            text.append('\n');
        }
        return text.toString();
    }

    private String phi() {
        Study study = report.fitted.study();
        Etas etas = new Etas(study, stream, inference.theta());
        List<String> header = new ArrayList<>(List.of("SUBJECT_NO", "ID"));
        List<double[]> columns = new ArrayList<>(List.of(etas.modes(inference.individuals())));
        for (int eta = 1; eta <= etas.count(); eta++) header.add("ETA(" + eta + ")");
        for (int i = 0; i < etas.count(); i++) {
            for (int j = 0; j <= i; j++) {
                header.add(Parameters.entryName("ETC", i, j));
                columns.add(etas.covariance(inference.individuals(), i, j));
            }
        }
        header.add("OBJ");
        double[] objectives = Matrices.plus(inference.deviance().bySubject(), -1, report.fitted.constants());
        Dataset data = stream.events.data;
        double[] ids = data.get("ID");
        StringBuilder text = heading("", header);
        // A subject without observations has a row of zeros.
        for (int row = 0, number = 0, subject = 0; row < data.size(); row++) {
            if (!data.startsSubject(row)) continue;
            boolean fitted =
                    subject < objectives.length && study.subjects().get(subject).rows()[0] == row;
            whole(whole(text, Integer.toString(++number)), Words.number(ids[row]));
            for (double[] column : columns) Fortran.append(text.append(' '), fitted ? column[subject] : 0, DECIMALS);
            text.append("    ").append(fitted ? objectives[subject++] : 0).append('\n');
        }
        return text.toString();
    }
}
