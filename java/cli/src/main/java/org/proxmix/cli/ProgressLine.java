package org.proxmix.cli;

import java.io.PrintWriter;
import org.proxmix.api.Progress;

/** Shows progress once work has lasted a second: on one line of a terminal, or now and then in a log. */
final class ProgressLine implements Progress, AutoCloseable {
    private static final long SECOND = 1_000_000_000;

    private final PrintWriter err;
    private final boolean terminal;
    private final long start = System.nanoTime();
    private long due;
    private int width;

    ProgressLine(PrintWriter err, boolean terminal) {
        this.err = err;
        this.terminal = terminal;
        due = terminal ? SECOND : 5 * SECOND;
    }

    /** Java 22 to 24 have a console even when output is redirected; the line then merely looks untidy in a log. */
    @SuppressWarnings("SystemConsoleNull")
    static boolean isTerminal() {
        return System.console() != null;
    }

    @Override
    public synchronized void update(String stage, int done, int total) {
        long elapsed = System.nanoTime() - start;
        if (elapsed < due) return;
        due = elapsed + (terminal ? SECOND / 8 : 10 * SECOND);
        String line = stage + ": " + done + (total > 0 ? " of " + total : "") + " (" + elapsed / SECOND + " s)";
        if (terminal) {
            err.print("\r" + line + " ".repeat(Math.max(0, width - line.length())));
            width = line.length();
        } else {
            err.println(line);
        }
        err.flush();
    }

    @Override
    public synchronized void close() {
        if (width > 0) err.print("\r" + " ".repeat(width) + "\r");
        err.flush();
    }
}
