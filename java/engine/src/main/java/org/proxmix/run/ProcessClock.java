package org.proxmix.run;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalDouble;
import org.proxmix.input.Numbers;

/** When the process began, if it exists for one run alone. */
public final class ProcessClock {
    /** Of starttime in proc(5), counted from the field after the name. */
    private static final int START_FIELD = 19;

    /** An older process has waited for a build, or lives in a container whose two clocks disagree. */
    private static final double LONGEST = 5;

    private static volatile boolean counts;

    private ProcessClock() {}

    /** For the command line to call. */
    public static void countStartUp() {
        counts = true;
    }

    /** In seconds, as it was so many seconds ago. Linux counts the launcher too, in hundredths, and answers sooner than Java does. */
    private static double age(double since) {
        try {
            String status = Files.readString(Path.of("/proc/self/stat"));
            double started =
                    Numbers.parse(status.substring(status.lastIndexOf(')') + 2).split(" ", -1)[START_FIELD]) / 100;
            double age = Numbers.parse(Files.readString(Path.of("/proc/uptime")).split(" ", -1)[0]) - started - since;
            if (age >= 0 && age < LONGEST) return age;
        } catch (IOException | IndexOutOfBoundsException elsewhere) {
            // Java knows it too.
        }
        return (double) ManagementFactory.getRuntimeMXBean().getUptime() / 1000 - since;
    }

    /** Until a {@link System#nanoTime}. */
    static OptionalDouble secondsUntil(long time) {
        return counts ? OptionalDouble.of(age((double) (System.nanoTime() - time) / 1e9)) : OptionalDouble.empty();
    }
}
