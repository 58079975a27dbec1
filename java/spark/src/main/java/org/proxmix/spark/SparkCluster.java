package org.proxmix.spark;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.broadcast.Broadcast;
import org.proxmix.api.InputException;
import org.proxmix.infer.Outcome;
import org.proxmix.resample.Cluster;

/** Sends the work to the executors once, and then runs each replicate as a task, which Spark repeats if its executor is lost. */
public final class SparkCluster implements Cluster {
    /** In place of a master: the one that spark-submit was given. */
    private static final String SUBMITTED = "submit";

    /** Replicates are collected, and so kept for a resume, after about this many for each core. */
    private static final int WAVE = 8;

    /** For {@link java.util.ServiceLoader}. */
    public SparkCluster() {}

    @Override
    public void run(String master, Work work, List<Integer> numbers, BiConsumer<Integer, Outcome> finished) {
        try (JavaSparkContext spark = connect(master)) {
            Broadcast<Work> shared = spark.broadcast(work);
            for (int first = 0; first < numbers.size(); ) {
                List<Integer> wave = new ArrayList<>(
                        numbers.subList(first, Math.min(numbers.size(), first + WAVE * spark.defaultParallelism())));
                List<Outcome> outcomes = spark.parallelize(wave, wave.size())
                        .map(new Task(shared))
                        .collect();
                for (int i = 0; i < wave.size(); i++) finished.accept(wave.get(i), outcomes.get(i));
                first += wave.size();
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

    private record Task(Broadcast<Work> work) implements Function<Integer, Outcome> {
        @Override
        public Outcome call(Integer number) {
            return work.value().run(number);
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
