package org.proxmix.report;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.proxmix.compute.Pending;
import org.proxmix.estimate.Trace;
import org.proxmix.infer.Inference;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.nonmem.ExtFile;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.Parameters;
import org.proxmix.output.Bundle;
import org.proxmix.output.Fortran;
import org.proxmix.output.OutputFolder;
import org.proxmix.run.Inputs;
import org.proxmix.tabulate.Etas;

/** The files that show a control stream's estimates in NONMEM's layouts: the listing, with a copy of the stream, and those of numbers. */
final class EstimateFiles {
    private static final int DECIMALS = 5;
    private static final int WIDTH = DECIMALS + 8;
    /** NONMEM's mark for a standard error that there is not. */
    private static final double NO_ERROR = 1e10;

    private final FitReport report;
    private final Translation stream;
    private final Inference inference;
    private final StreamEstimates estimates;
    private final Pending<StreamShrinkage> shrinkage;
    /** Of the log-likelihood; empty if there is none. */
    private final double[] gradient;

    EstimateFiles(FitReport report, Translation stream) {
        this.report = report;
        this.stream = stream;
        inference = report.fitted.inference();
        estimates = new StreamEstimates(report, stream);
        shrinkage = new Pending<>(() -> new StreamShrinkage(report.fitted, stream, estimates));
        gradient = estimates.gradient();
    }

    void addTo(Bundle bundle) {
        add(bundle, ".ext", this::ext);
        add(bundle, ".phi", this::phi);
        if (gradient.length > 0) add(bundle, ".grd", this::grd);
        if (inference.theta().structure().latentCount() > 0) add(bundle, ".shk", this::shk);
        if (estimates.known.length > 0) {
            add(bundle, ".cov", () -> matrix(estimates::covariance));
            add(bundle, ".cor", () -> matrix((k, l) -> k.equals(l) ? estimates.error(k) : estimates.correlation(k, l)));
            double[][] precision = estimates.precision();
            if (precision.length > 0) add(bundle, ".coi", () -> matrix((k, l) -> precision[k][l]));
        }
        Path data = Inputs.dataFile(stream.analysis, report.provenance.options());
        bundle.addPlaced(folder -> {
            String copy = StreamCopy.of(report.provenance.modelText(), stream, data, folder);
            return Map.of(
                    StreamFiles.ofCopy(stream),
                    OutputFolder.text(copy),
                    stream.analysis.name() + ".lst",
                    out -> OutputFolder.text(StreamListing.of(report, stream, estimates, shrinkage.get(), copy))
                            .writeTo(out));
        });
    }

    private void add(Bundle bundle, String ending, Supplier<CharSequence> text) {
        bundle.add(
                stream.analysis.name() + ending,
                out -> OutputFolder.text(text.get().toString()).writeTo(out));
    }

    /** The iterates before the last, as far as their objectives are known. */
    static List<Trace.Entry> iterations(FitReport report) {
        return report.fitted.trace().entries().stream()
                .filter(entry -> !Double.isNaN(entry.deviance()))
                .toList();
    }

    private StringBuilder heading(String goal, String first, List<String> others) {
        List<String> columns = new ArrayList<>(List.of(first));
        columns.addAll(others);
        return new StringBuilder("TABLE NO.     1: " + estimates.method() + ": " + goal
                + "Problem=1 Subproblem=0 Superproblem1=0 Iteration1=0 Superproblem2=0 Iteration2=0\n"
                + Fortran.header(columns, DECIMALS) + "\n");
    }

    private static StringBuilder numbers(StringBuilder text, int count, IntToDoubleFunction value) {
        for (int k = 0; k < count; k++) Fortran.append(text.append(' '), value.applyAsDouble(k), DECIMALS);
        return text;
    }

    private StringBuilder row(StringBuilder text, int iteration, IntToDoubleFunction value) {
        return numbers(text.append(Fortran.right(iteration, WIDTH)), estimates.size(), value);
    }

    private void iterate(StringBuilder text, int iteration, IntToDoubleFunction value, double objective) {
        row(text, iteration, value).append("    ").append(objective).append('\n');
    }

    private void summary(StringBuilder text, ExtFile.Summary kind, IntToDoubleFunction value) {
        row(text, kind.iteration(), value).append(ExtFile.NO_OBJECTIVE).append('\n');
    }

    /** A row that starts with some numbers, and goes on with zeros. */
    private static IntToDoubleFunction padded(double... first) {
        return k -> k < first.length ? first[k] : 0;
    }

    private static double marked(double error) {
        return error > 0 ? error : NO_ERROR;
    }

    private CharSequence ext() {
        List<String> columns = new ArrayList<>(estimates.names);
        columns.add("OBJ");
        StringBuilder text = heading("Goal Function=MINIMUM VALUE OF OBJECTIVE FUNCTION: ", "ITERATION", columns);
        double constant = Arrays.stream(report.fitted.constants()).sum();
        int iteration = 0;
        for (Trace.Entry entry : iterations(report))
            iterate(text, iteration++, padded(estimates.values(entry.theta())), entry.deviance() - constant);
        iterate(text, iteration, estimates::value, report.objective);
        iterate(text, ExtFile.FINAL, estimates::value, report.objective);
        boolean hasErrors = estimates.known.length > 0;
        if (hasErrors) {
            double[] eigenvalues = estimates.eigenvalues();
            double greatest = eigenvalues[eigenvalues.length - 1];
            summary(text, ExtFile.Summary.ERRORS, k -> marked(estimates.error(k)));
            summary(text, ExtFile.Summary.EIGENVALUES, padded(eigenvalues));
            summary(text, ExtFile.Summary.CONDITION, padded(greatest / eigenvalues[0], eigenvalues[0], greatest));
        }
        summary(
                text,
                ExtFile.Summary.STANDARDIZED,
                k -> estimates.standardized(k).value());
        if (hasErrors)
            summary(
                    text,
                    ExtFile.Summary.STANDARDIZED_ERRORS,
                    k -> estimates.names.get(k).startsWith("THETA")
                            ? 0
                            : marked(estimates.standardized(k).error()));
        summary(text, ExtFile.Summary.FIXED, k -> estimates.isFixed(k) ? 1 : 0);
        if (estimates.isEstimated()) summary(text, ExtFile.Summary.STATUS, padded(inference.converged() ? 0 : 1));
        if (gradient.length > 0) summary(text, ExtFile.Summary.GRADIENT, padded(gradient));
        return text;
    }

    /** The objective's gradient at the last iteration, by what was estimated. */
    private CharSequence grd() {
        int[] free = estimates.free;
        StringBuilder text = heading("", "ITERATION", numbered("GRD", free.length))
                .append(Fortran.right(iterations(report).size(), WIDTH));
        return numbers(text, free.length, k -> -2 * gradient[free[k]]).append('\n');
    }

    private static List<String> numbered(String array, int count) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(k -> array + "(" + k + ")")
                .toList();
    }

    private CharSequence shk() {
        int width = Math.max(
                shrinkage.get().of(StreamShrinkage.Row.MEAN).length,
                shrinkage.get().of(StreamShrinkage.Row.EPS_VARIANCE).length);
        List<String> columns = new ArrayList<>(List.of("SUBPOP"));
        columns.addAll(numbered("ETA", width));
        StringBuilder text = heading("", "TYPE", columns);
        // bbr knows this line by its first letters.
        text.deleteCharAt(text.indexOf("\n") + 1);
        StreamShrinkage.Row[] rows = StreamShrinkage.Row.values();
        Arrays.sort(rows, Comparator.comparingInt(row -> row.type));
        for (StreamShrinkage.Row row : rows) {
            text.append(Fortran.right(row.type, WIDTH)).append(Fortran.right(1, WIDTH));
            numbers(text, width, padded(shrinkage.get().of(row))).append('\n');
        }
        return text;
    }

    private CharSequence matrix(ToDoubleBiFunction<Integer, Integer> entry) {
        StringBuilder text = heading("", "NAME", estimates.names);
        for (int k = 0; k < estimates.size(); k++) {
            int row = k;
            String name = estimates.names.get(k);
            text.append(' ').append(name).append(" ".repeat(Math.max(0, WIDTH - 1 - name.length())));
            numbers(text, estimates.size(), column -> entry.applyAsDouble(row, column))
                    .append('\n');
        }
        return text;
    }

    /** A subject without observations has a row of zeros. */
    private CharSequence phi() {
        Etas etas = new Etas(report.fitted.study(), stream, inference.theta());
        List<String> header = new ArrayList<>(List.of("ID"));
        List<double[]> columns = new ArrayList<>(List.of(etas.modes(inference.individuals())));
        header.addAll(numbered("ETA", etas.count()));
        for (int i = 0; i < etas.count(); i++) {
            for (int j = 0; j <= i; j++) {
                header.add(Parameters.entryName("ETC", i, j));
                columns.add(etas.covariance(inference.individuals(), i, j));
            }
        }
        header.add("OBJ");
        columns.replaceAll(column -> etas.bySubjectOfData(column, 0));
        double[] objectives =
                etas.bySubjectOfData(Matrices.plus(inference.deviance().bySubject(), -1, report.fitted.constants()), 0);
        Dataset data = stream.events.data;
        double[] ids = Matrices.select(data.get("ID"), Matrices.indices(data.size(), data::startsSubject));
        StringBuilder text = heading("", "SUBJECT_NO", header);
        for (int i = 0; i < ids.length; i++) {
            int subject = i;
            text.append(Fortran.right(i + 1, WIDTH)).append(Fortran.right(Words.number(ids[i]), WIDTH));
            numbers(text, columns.size(), k -> columns.get(k)[subject])
                    .append("    ")
                    .append(objectives[i])
                    .append('\n');
        }
        return text;
    }
}
