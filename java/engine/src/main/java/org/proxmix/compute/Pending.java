package org.proxmix.compute;

import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Work that is done once, by the first thread to run it or to need its result. It loads far less than a future does. */
public final class Pending<T> implements Runnable {
    private final Supplier<T> work;
    private @Nullable T result;
    private @Nullable Throwable failure;

    public Pending(Supplier<T> work) {
        this.work = work;
    }

    /** Returns when the work has ended, on whichever thread. */
    @Override
    public synchronized void run() {
        if (result != null || failure != null) return;
        try {
            result = work.get();
        } catch (RuntimeException | Error thrown) {
            failure = thrown;
        }
    }

    /** Throws what the work threw. */
    public synchronized T get() {
        run();
        if (failure instanceof RuntimeException thrown) throw thrown;
        if (failure instanceof Error thrown) throw thrown;
        return Objects.requireNonNull(result);
    }
}
