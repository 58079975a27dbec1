package org.proxmix.verify;

import java.nio.file.Path;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.compute.Workers;
import org.proxmix.input.Words;

/** Gives every run a verdict, whatever goes wrong with it and however long it would take. */
public final class Verifier {
    private static final double USUAL_SECONDS = 300;

    private final Folder folder;
    private final Options options;
    private final double seconds;

    public Verifier(Folder folder, Options options) {
        this.folder = folder;
        this.options = options;
        seconds = options.timeLimit().orElse(USUAL_SECONDS);
    }

    /** A kernel cannot be stopped, so the work has a thread of its own. When its time is up, that ends before its next launch. */
    public Verdict verify(Path run) {
        long start = System.nanoTime();
        Verdict verdict = new Verdict(folder.name(run));
        FutureTask<Verdict> task = new FutureTask<>(() -> compare(run, verdict, start));
        Workers.inBackground("proxmix-verify", task);
        try {
            return task.get((long) (seconds * 1e3), TimeUnit.MILLISECONDS);
        } catch (TimeoutException late) {
            return refused(verdict, tooLong());
        } catch (ExecutionException failed) {
            return refused(verdict, explain(String.valueOf(failed.getCause())));
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the calling thread was interrupted");
        }
    }

    private Verdict compare(Path run, Verdict verdict, long start) {
        Options timed = options.withProgress((stage, done, total) -> {
            if (elapsed(start) > seconds) throw new CancellationException();
        });
        try {
            new Comparison(
                            folder,
                            new NonmemRun(folder, run, options),
                            timed,
                            verdict,
                            () -> elapsed(start) < seconds / 2)
                    .carryOut();
        } catch (InputException refusal) {
            verdict.refuse(
                    String.valueOf(refusal.getMessage()).replace(run + ": ", "").replace(run + ", line", "line"));
        } catch (CancellationException late) {
            verdict.refuse(tooLong());
        } catch (OutOfMemoryError full) {
            verdict.refuse("there is not enough memory. Allow more, as in PROXMIX_JAVA_OPTS=-Xmx16g");
        }
        return verdict;
    }

    private static double elapsed(long start) {
        return (double) (System.nanoTime() - start) / 1e9;
    }

    private String tooLong() {
        return "it takes longer than " + Words.number(seconds) + " s. Allow more with --time-limit";
    }

    private static String explain(String fault) {
        return "Proxmix failed through a fault of its own (" + Words.printable(fault) + "). Please report it";
    }

    /** A new verdict, since the work may still change the old one. */
    private static Verdict refused(Verdict unfinished, String reason) {
        Verdict verdict = new Verdict(unfinished.run);
        verdict.method = unfinished.method;
        verdict.nonmem = unfinished.nonmem;
        verdict.refuse(reason);
        return verdict;
    }
}
