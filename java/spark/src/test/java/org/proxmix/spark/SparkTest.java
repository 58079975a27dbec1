package org.proxmix.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class SparkTest {
    private static final Path ROOT = Path.of(System.getProperty("proxmix.root"));
    private static final Path TARGET = ROOT.resolve("java/spark/target");
    private static final String JAR = TARGET.resolve("proxmix-spark.jar").toString();

    @TempDir
    Path folder;

    private final List<Process> started = new ArrayList<>();

    private Process java(String log, String classPath, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
                "-cp",
                classPath + TARGET.resolve("jars") + "/*"));
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve(log + ".log").toFile());
        builder.environment()
                .putAll(Map.of(
                        "SPARK_HOME",
                        TARGET.toString(),
                        "SPARK_SCALA_VERSION",
                        "2.13",
                        "SPARK_LOCAL_IP",
                        "127.0.0.1",
                        "SPARK_LOCAL_DIRS",
                        folder.toString()));
        started.add(builder.start());
        return started.get(started.size() - 1);
    }

    private Process proxmix(String out, String command, String example, String... more) throws IOException {
        return java(
                out,
                JAR + File.pathSeparator,
                Stream.concat(
                                Stream.of(
                                        "org.proxmix.cli.Main",
                                        command,
                                        model(example),
                                        "--no-report",
                                        "--out",
                                        folder.resolve(out).toString()),
                                Stream.of(more))
                        .toArray(String[]::new));
    }

    private static String model(String example) {
        return ROOT.resolve("examples")
                .resolve(example.endsWith(".mod") ? example : example + "/model.toml")
                .toString();
    }

    private String text(String name) throws IOException {
        return Files.exists(folder.resolve(name)) ? Files.readString(folder.resolve(name)) : "";
    }

    private void await(Process process, String file, String phrase) throws IOException, InterruptedException {
        while (!text(file).contains(phrase))
            assertFalse(process.waitFor(20, TimeUnit.MILLISECONDS), "ended before " + phrase + " in " + file);
    }

    private void assertSame(String table, Process first, String out, Process second)
            throws IOException, InterruptedException {
        assertEquals(0, first.waitFor(), text(out + ".log"));
        assertEquals(0, second.waitFor(), text("local.log"));
        assertTrue(text("local/" + table).lines().count() > 1);
        assertEquals(text("local/" + table), text(out + "/" + table));
    }

    private static void kill(Process process) {
        List<ProcessHandle> children = process.descendants().toList();
        process.destroyForcibly();
        children.forEach(ProcessHandle::destroyForcibly);
    }

    @AfterEach
    void stop() throws InterruptedException {
        for (Process process : started) {
            kill(process);
            process.waitFor();
        }
    }

    @Test
    @Timeout(240)
    void aClusterThatLosesAWorkerGivesTheLocalBootstrap() throws IOException, InterruptedException {
        Process master = java(
                "master",
                "",
                "-Dspark.master.rest.enabled=false",
                "org.apache.spark.deploy.master.Master",
                "--host",
                "127.0.0.1",
                "--port",
                "0",
                "--webui-port",
                "0");
        await(master, "master.log", "ALIVE");
        String address = Pattern.compile("spark://127.0.0.1:\\d+")
                .matcher(text("master.log"))
                .results()
                .findFirst()
                .orElseThrow()
                .group();
        List<Process> workers = new ArrayList<>();
        for (String name : List.of("first", "second"))
            workers.add(java(
                    name,
                    "",
                    "org.apache.spark.deploy.worker.Worker",
                    "--host",
                    "127.0.0.1",
                    "--webui-port",
                    "0",
                    "--cores",
                    "1",
                    "--memory",
                    "1g",
                    "--work-dir",
                    folder.resolve(name).toString(),
                    address));
        await(workers.get(0), "first.log", "registered");
        await(workers.get(1), "second.log", "registered");
        Process driver = proxmix(
                "cluster",
                "bootstrap",
                "phenobarbital",
                "--replicates",
                "100",
                "--stratify",
                "APGAR",
                "--spark",
                address);
        await(driver, "cluster/checkpoint/replicates.jsonl", "number");
        kill(workers.get(0));
        assertTrue(text("first.log").contains("launch executor") && driver.isAlive());
        assertSame(
                "replicates.csv",
                driver,
                "cluster",
                proxmix("local", "bootstrap", "phenobarbital", "--replicates", "100", "--stratify", "APGAR"));
    }

    @Test
    @Timeout(120)
    void aSimulationStudyRunsUnderSparkSubmit() throws IOException, InterruptedException {
        Process submitted = java(
                "submitted",
                "",
                "org.apache.spark.deploy.SparkSubmit",
                "--master",
                "local[2]",
                JAR,
                "sse",
                model("theophylline"),
                "--replicates",
                "4",
                "--algorithm",
                "sapg",
                "--spark",
                "submit",
                "--out",
                folder.resolve("submitted").toString());
        assertSame(
                "replicates.csv",
                submitted,
                "submitted",
                proxmix("local", "sse", "theophylline", "--replicates", "4", "--algorithm", "sapg"));
    }

    @Test
    @Timeout(120)
    void subsamplesRunOnSpark() throws IOException, InterruptedException {
        assertSame(
                "stability.csv",
                proxmix("spark", "select", "phenobarbital", "--subsamples", "4", "--spark", "local[2]"),
                "spark",
                proxmix("local", "select", "phenobarbital", "--subsamples", "4"));
    }

    @Test
    @Timeout(120)
    void aControlStreamIsBootstrappedOnSpark() throws IOException, InterruptedException {
        assertSame(
                "replicates.csv",
                proxmix("spark", "bootstrap", "theophylline/run1.mod", "--replicates", "4", "--spark", "local[2]"),
                "spark",
                proxmix("local", "bootstrap", "theophylline/run1.mod", "--replicates", "4"));
    }

    @Test
    @Timeout(300)
    void variantsScannedOnTheClusterGiveTheSameTable() throws IOException, InterruptedException {
        SplittableRandom random = new SplittableRandom(1);
        byte[] bed = new byte[3 + 5000 * 10];
        random.nextBytes(bed);
        System.arraycopy(new byte[] {0x6c, 0x1b, 1}, 0, bed, 0, 3);
        String genotypes = Files.write(folder.resolve("g.bed"), bed).toString();
        Files.write(
                folder.resolve("g.fam"),
                IntStream.rangeClosed(1, 40)
                        .mapToObj(id -> "0 " + id + " 0 0 0 -9")
                        .toList());
        Files.write(
                folder.resolve("g.bim"),
                IntStream.range(0, 5000)
                        .mapToObj(j -> "1 rs" + j + " 0 " + j + " A G")
                        .toList());
        assertSame(
                "scan.csv",
                proxmix("scanned", "select", "two-compartment", "--covariates", genotypes, "--spark", "local[2]"),
                "scanned",
                proxmix("local", "select", "two-compartment", "--covariates", genotypes));
        assertTrue(text("scanned/scan.csv").contains("rs4999"));
    }
}
