package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.proxmix.Fixtures.assertClose;

import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.api.Columns;
import org.proxmix.api.Fit;
import org.proxmix.api.ModelText;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.input.Numbers;

/** A model as text, and data as columns. */
class InMemoryTest {
    @TempDir
    Path folder;

    private static final String MODEL =
            Fixtures.model("y = pk(ka, V, CL)", Fixtures.ORAL_PARAMETERS, "error = 'lognormal'");
    private static final Options OPTIONS = Options.defaults().withReport(false);

    private static Columns columns(String csv) {
        List<String[]> rows = csv.lines().map(line -> line.split(",", -1)).toList();
        Columns.Builder builder = Columns.builder();
        for (int c = 0; c < rows.get(0).length; c++) {
            int column = c;
            builder.add(
                    rows.get(0)[c],
                    rows.stream()
                            .skip(1)
                            .mapToDouble(row -> Numbers.parse(row[column]))
                            .toArray());
        }
        return builder.build();
    }

    @Test
    void givesWhatTheFilesGive() {
        String data = Fixtures.oralData(30, 5);
        SplittableRandom random = new SplittableRandom(1);
        String covariates = "ID,x1,x2\n"
                + IntStream.rangeClosed(1, 30)
                        .mapToObj(id -> id + "," + random.nextGaussian() + "," + random.nextInt(3) + "\n")
                        .collect(Collectors.joining());
        Fit files = Proxmix.select(
                Fixtures.study(folder, MODEL, data),
                OPTIONS.withCovariates(Fixtures.write(folder, "x.csv", covariates)));
        Fit memory = Proxmix.select(
                ModelText.of(MODEL), OPTIONS.withData(columns(data)).withCovariates(columns(covariates)));
        assertEquals(files.tableNames(), memory.tableNames());
        for (String name : files.tableNames()) assertEquals(files.table(name), memory.table(name), name);
        memory.write(folder.resolve("out"));
        assertEquals(memory.toJson(), Fixtures.read(folder.resolve("out/result.json")));
    }

    @Test
    void numbersStayNumbersBesideTextWithCommasAndColumnsAreCopied() {
        double[] times = {1.234, 2.125};
        Columns data = Columns.builder()
                .add("ID", new String[] {"#1", "#1"})
                .add("TIME", times)
                .add("X", new String[] {"1.000,5", "2,25"})
                .add("N", new int[] {3, 4})
                .build();
        times[0] = 99;
        Output output = Proxmix.predict(
                ModelText.of(Fixtures.model("y = a * (t + X + N)", "a = { init = 1 }", "error = 'constant'")),
                OPTIONS.withData(data));
        assertClose(new double[] {1004.734, 8.375}, Fixtures.column(output, "predictions.csv", "PRED"), 1e-12);
    }

    @Test
    void faultsNameTheirPlace() {
        Fixtures.assertRefused(
                () -> Columns.builder().add("ID", new int[2]).add("TIME", new double[3]), "TIME", "3 values");
        Fixtures.assertRefused(() -> Columns.builder().add("ID", new int[2]).add("ID", new int[2]), "twice");
        Fixtures.assertRefused(() -> Columns.builder().build(), "no rows");
        Fixtures.assertRefused(() -> Proxmix.check(ModelText.of(MODEL), OPTIONS), "withData");
        Fixtures.assertRefused(
                () -> Proxmix.check(ModelText.of(MODEL.replace("pk(", "pq(")), OPTIONS), "the model, line 3");
        Columns data = Columns.builder()
                .add("ID", new int[] {1, 1})
                .add("TIME", new double[] {0, Double.POSITIVE_INFINITY})
                .add("DV", new double[2])
                .build();
        Fixtures.assertRefused(
                () -> Proxmix.check(ModelText.of(MODEL), OPTIONS.withData(data)), "the data, row 2", "TIME");
    }
}
