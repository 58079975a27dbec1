package org.proxmix.compute;

import java.io.Serializable;
import java.util.ServiceLoader;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;

/** Machines that run independent pieces of work. The optional Spark module provides one, through {@link java.util.ServiceLoader}. */
public interface Cluster {
    /** Its result depends only on its input. Both are serializable. */
    interface Work<I, O> extends Serializable {
        O run(I input);
    }

    /** Inputs are made as they are needed. Returns once each result has been handed over, with its input's number, on the calling thread. */
    <I, O> void run(String master, Work<I, O> work, int count, IntFunction<I> inputs, BiConsumer<Integer, O> finished);

    static Cluster installed() {
        return ServiceLoader.load(Cluster.class)
                .findFirst()
                .orElseThrow(() -> new InputException(
                        "--spark",
                        "the Spark module is not installed",
                        "Build it with mvn -Pspark package, as docs/resampling.md describes"));
    }

    /** On the cluster that the options name, or else on their threads, which then also hand the results over. */
    static <I, O> void share(
            Options options, Work<I, O> work, int count, IntFunction<I> inputs, BiConsumer<Integer, O> finished) {
        if (options.spark().isPresent() && count > 0) {
            installed().run(options.spark().get(), work, count, inputs, finished);
            return;
        }
        try (Workers workers = new Workers(options.threads())) {
            workers.run(count, (task, thread) -> finished.accept(task, work.run(inputs.apply(task))));
        }
    }
}
