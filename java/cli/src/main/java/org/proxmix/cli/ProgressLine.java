package org.proxmix.cli;

import java.io.PrintWriter;
import org.proxmix.api.Progress;

/** Shows progress once work has lasted a second: on one line of a terminal, or now and then in a log. */
final class ProgressLine implements Progress, AutoCloseable {
    private static final long SECOND = 1_000_000_000;

    private static final int TICK_MILLISECONDS = 1000;

    private final PrintWriter err;
    private final boolean terminal;
    private final long start = System.nanoTime();
    private final Thread clock;
    private String stage = "";
    private int done;
    private int total;
    private boolean closed;
    private long due;
    private int width;

    ProgressLine(PrintWriter err, boolean terminal) {
        this.err = err;
        this.terminal = terminal;
        due = terminal ? SECOND : 5 * SECOND;
        clock = new Thread(this::tick, "proxmix-progress");
        clock.setDaemon(true);
    }

    /** One call to a back end can take long, so the line is renewed between updates too. */
    private synchronized void tick() {
        try {
            while (!closed) {
                wait(TICK_MILLISECONDS);
                if (!closed) show();
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    /** Java 22 to 24 have a console even when output is redirected; the line then merely looks untidy in a log. */
    @SuppressWarnings("SystemConsoleNull")
    static boolean isTerminal() {
        return System.console() != null;
    }

    @Override
    public synchronized void update(String stage, int done, int total) {
        if (this.stage.isEmpty()) clock.start();
        this.stage = stage;
        this.done = done;
        this.total = total;
        show();
    }

    private void show() {
        long elapsed = System.nanoTime() - start;
        if (elapsed < due) return;
        due = elapsed + (terminal ? SECOND / 8 : 10 * SECOND);
        String line = stage + (done + total == 0 ? "" : ": " + done) + (total > 0 ? " of " + total : "") + " ("
                + elapsed / SECOND + " s)";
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
        closed = true;
        notifyAll();
        if (width > 0) err.print("\r" + " ".repeat(width) + "\r");
        err.flush();
    }
}
