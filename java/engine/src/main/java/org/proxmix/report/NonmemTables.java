package org.proxmix.report;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.proxmix.data.event.Role;
import org.proxmix.infer.Individuals;
import org.proxmix.input.Numbers;
import org.proxmix.output.Bundle;
import org.proxmix.output.Fortran;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/** Tables as NONMEM writes them, for xpose and vpc: a row for each observation, by subject, and only numbers. */
final class NonmemTables {
    private static final int MOST_ROWS = 1_000_000;

    private static final int DECIMALS = 7;
    private static final String MISSING = " ".repeat(DECIMALS + 6) + "NA";

    private NonmemTables() {}

    static void addFit(Bundle bundle, FitResult fitted) {
        Study study = fitted.study();
        Observations observations = study.observations();
        if (observations.count() > MOST_ROWS) return;
        Map<String, IntToDoubleFunction> standard = design(study);
        standard.put("DV", observations::value);
        fitted.predictions().forEach((name, values) -> standard.put(name, k -> values[k]));
        double[] population = Objects.requireNonNull(fitted.predictions().get("PRED"));
        standard.put("RES", k -> observations.value(k) - population[k]);
        bundle.add("sdtab", out -> write(out, standard, observations.count()));
        Individuals individuals = fitted.inference().individuals();
        Map<String, IntToDoubleFunction> parameters = new LinkedHashMap<>(Map.of("ID", ids(study)));
        for (int p = 0; p < individuals.values().length; p++) {
            if (study.model().parameters().get(p).isCoefficient()) continue;
            double[] values = individuals.values()[p];
            String name = study.model().parameters().get(p).name();
            double[] byRow = fitted.diagnostics().parameters().get(name);
            parameters.putIfAbsent(name, k -> byRow == null ? values[observations.subject(k)] : byRow[k]);
        }
        for (int j = 0; j < study.structure().firstOccasionLatent(); j++) {
            double[] effects = individuals.effects()[study.structure().parameterOf(j)];
            parameters.put("ETA" + (j + 1), k -> effects[observations.subject(k)]);
        }
        bundle.add("patab", out -> write(out, parameters, observations.count()));
    }

    /** One study after another, censored as the data are. The values and the population predictions are by observation. */
    static void addSimulation(Bundle bundle, Study study, List<double[]> replicates, double[] predictions) {
        bundle.add("simtab", out -> {
            int count = predictions.length;
            Map<String, IntToDoubleFunction> columns = design(study);
            columns.replaceAll((name, column) -> row -> column.applyAsDouble(row % count));
            Censoring censoring = new Censoring(study);
            IntFunction<Censoring.Value> seen =
                    row -> censoring.of(row % count, replicates.get(row / count)[row % count]);
            columns.computeIfPresent(
                    "CENS", (name, observed) -> row -> seen.apply(row).side());
            columns.put("DV", row -> seen.apply(row).value());
            columns.put("PRED", row -> predictions[row % count]);
            write(out, columns, Math.multiplyExact(count, replicates.size()));
        });
    }

    private static Map<String, IntToDoubleFunction> design(Study study) {
        Observations observations = study.observations();
        Map<String, IntToDoubleFunction> columns = new LinkedHashMap<>();
        columns.put("ID", ids(study));
        columns.put("TIME", observations::time);
        columns.put("EVID", k -> 0);
        columns.put("MDV", k -> 0);
        if (study.model().endpoints().size() > 1) columns.put("DVID", k -> observations.endpoint(k) + 1);
        if (study.records().roles().has(Role.CENS)) columns.put("CENS", observations::censoring);
        return columns;
    }

    /** The IDs themselves if they are distinct whole numbers that the format holds, and otherwise 1, 2, ... */
    private static IntToDoubleFunction ids(Study study) {
        double[] ids = study.subjects().stream()
                .mapToDouble(subject -> Numbers.parse(subject.id()))
                .toArray();
        boolean usable = Arrays.stream(ids)
                        .filter(id -> id == Math.rint(id) && Math.abs(id) < 1e8)
                        .distinct()
                        .count()
                == ids.length;
        return k -> usable
                ? ids[study.observations().subject(k)]
                : study.observations().subject(k) + 1;
    }

    private static void write(OutputStream out, Map<String, IntToDoubleFunction> columns, int rows) throws IOException {
        out.write(("TABLE NO.  1\n" + Fortran.header(columns.keySet(), DECIMALS) + "\n")
                .getBytes(StandardCharsets.UTF_8));
        IntToDoubleFunction[] sources = columns.values().toArray(new IntToDoubleFunction[0]);
        // A field that repeats the one above it stays in the line.
        byte[] line = (MISSING.repeat(sources.length) + "\n").getBytes(StandardCharsets.US_ASCII);
        byte[] missing = line.clone();
        double[] above = new double[sources.length];
        Arrays.fill(above, Double.NaN);
        for (int row = 0; row < rows; row++) {
            for (int c = 0; c < sources.length; c++) {
                double value = sources[c].applyAsDouble(row);
                if (value == above[c]) continue;
                above[c] = value;
                if (Math.abs(value) < 1e99) Fortran.write(value, DECIMALS, line, c * MISSING.length() + 1);
                else System.arraycopy(missing, 0, line, c * MISSING.length(), MISSING.length());
            }
            out.write(line);
        }
    }
}
