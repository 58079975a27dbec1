package org.proxmix.spark;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.broadcast.Broadcast;
import org.proxmix.api.InputException;
import org.proxmix.compute.Cluster;

/** Sends the work to the executors once, and then runs each input as a task, which Spark repeats if its executor is lost. */
public final class SparkCluster implements Cluster {
    /** In place of a master: the one that spark-submit was given. */
    private static final String SUBMITTED = "submit";

    /** Results are collected, and so kept for a resume, after about this many for each core. */
    private static final int WAVE = 8;

    /** For {@link java.util.ServiceLoader}. */
    public SparkCluster() {}

    @Override
    public <I, O> void run(
            String master, Work<I, O> work, int count, IntFunction<I> inputs, BiConsumer<Integer, O> finished) {
        try (JavaSparkContext spark = connect(master)) {
            Broadcast<Work<I, O>> shared = spark.broadcast(work);
            for (int first = 0; first < count; ) {
                List<I> wave = IntStream.range(first, Math.min(count, first + WAVE * spark.defaultParallelism()))
                        .mapToObj(inputs)
                        .collect(Collectors.toList());
                for (O result : spark.parallelize(wave, wave.size())
                        .map(new Task<>(shared))
                        .collect()) finished.accept(first++, result);
            }

        } catch (Exception failure) {
            // Scala throws this checked exception without declaring it.
            if (!(failure instanceof SparkException)) throw failure;
            throw new InputException(
                    "--spark " + master,
                    "Spark failed: "
                            + String.valueOf(failure.getMessage())
                                    .lines()
                                    .findFirst()
                                    .orElse(""),
                    "Check the master and its workers; --resume keeps the finished replicates");
        }
    }

    private record Task<I, O>(Broadcast<Work<I, O>> work) implements Function<I, O> {
        @Override
        public O call(I input) {
            return work.value().run(input);
        }
    }

    private static JavaSparkContext connect(String master) {
        SparkConf settings =
                new SparkConf().setIfMissing("spark.app.name", "Proxmix").setIfMissing("spark.ui.enabled", "false");
        if (!master.equals(SUBMITTED)) settings.setMaster(master);
        if (master.startsWith("local") || master.matches("spark://(127\\.0\\.0\\.1|localhost):.*"))
            settings.setIfMissing("spark.driver.host", "127.0.0.1")
                    .setIfMissing("spark.driver.bindAddress", "127.0.0.1");
        if (!settings.contains("spark.jars")) settings.setJars(JavaSparkContext.jarOfClass(SparkCluster.class));
        requireListening(master);
        return new JavaSparkContext(settings);
    }

    /** Spark itself would try for a minute. */
    private static void requireListening(String master) {
        Matcher address = Pattern.compile("spark://([^:,]+):(\\d{1,5})").matcher(master);
        if (!address.matches()) return;
        try (Socket socket = new Socket()) {
            socket.connect(new InetSocketAddress(address.group(1), Integer.parseInt(address.group(2))), 10_000);
        } catch (IOException | IllegalArgumentException unreachable) {
            throw new InputException(
                    "--spark " + master,
                    "no master answers there",
                    "Check the address, and that the master is running");
        }
    }
}
