package org.proxmix.compute;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/** Shares numbered tasks between the calling thread and some helpers. */
public final class Workers implements AutoCloseable {
    /** One piece of work; the thread's number is below {@link #count}. */
    public interface Task {
        void run(int task, int thread);
    }

    private final int count;
    private final ExecutorService helpers;

    public Workers(int threads) {
        count = Math.max(1, threads);
        helpers = Executors.newFixedThreadPool(Math.max(1, count - 1), work -> {
            Thread thread = new Thread(work, "proxmix-worker");
            thread.setDaemon(true);
            return thread;
        });
    }

    public int count() {
        return count;
    }

    /** The first of the items that fall to a chunk, when they are divided evenly. */
    public static int start(int chunk, int chunks, int items) {
        return (int) ((long) chunk * items / chunks);
    }

    /** Returns when all tasks have ended. After a failure no new task starts, and the failure is thrown here. */
    public void run(int tasks, Task task) {
        AtomicInteger next = new AtomicInteger();
        List<Pending<Boolean>> running = new ArrayList<>();
        for (int helper = 1; helper < Math.min(count, tasks); helper++) {
            int thread = helper;
            Pending<Boolean> share = new Pending<>(() -> drain(next, tasks, task, thread));
            running.add(share);
            helpers.execute(share);
        }
        try {
            drain(next, tasks, task, 0);
        } finally {
            for (Pending<Boolean> share : running) share.run();
        }
        for (Pending<Boolean> share : running) share.get();
    }

    /** The same for a few different tasks. */
    public void runAll(Runnable... tasks) {
        run(tasks.length, (task, thread) -> tasks[task].run());
    }

    /** On a thread of its own, which does not keep the process alive. */
    public static void inBackground(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        thread.start();
    }

    private static boolean drain(AtomicInteger next, int tasks, Task task, int thread) {
        try {
            for (int i = next.getAndIncrement(); i < tasks; i = next.getAndIncrement()) task.run(i, thread);
            return true;
        } finally {
            next.set(tasks);
        }
    }

    @Override
    public void close() {
        helpers.shutdownNow();
    }
}
