package org.proxmix.run;

import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.Fixtures;
import org.proxmix.compute.Engine;
import org.proxmix.compute.Session;
import org.proxmix.compute.TiledRows;
import org.proxmix.compute.jvm.JavaEngine;

class NativeCheckTest {
    @TempDir
    Path folder;

    /** Java's back end, but for what happens to the rows on their way in. */
    private record Altered(UnaryOperator<double[]> change) implements Engine {
        @Override
        public String name() {
            return "native";
        }

        @Override
        public String instructions() {
            return "test";
        }

        @Override
        public Session open(TiledRows rows, int threads) {
            return new JavaEngine()
                    .open(
                            new TiledRows(rows.slots(), rows.fields(), rows.firstRow(), change.apply(rows.values())),
                            threads);
        }
    }

    private static final Engine BROKEN = new Altered(values -> {
        throw new UnsatisfiedLinkError("no such function");
    });

    @Test
    void aWrongDigitOrAFaultRaisesDoubtEveryTime() {
        Engine wrong = new Altered(
                values -> Arrays.stream(values).map(value -> value * (1 + 1e-7)).toArray());
        for (int run = 0; run < 2; run++) {
            assertTrue(NativeCheck.doubt(wrong, folder, "a").contains(" in place of "));
            assertTrue(NativeCheck.doubt(BROKEN, folder, "a").contains("no such function"));
        }
    }

    @Test
    void aPassIsRememberedForItsOwnSystemAlone() {
        assertNull(NativeCheck.doubt(new JavaEngine(), folder, "a"));
        assertNull(NativeCheck.doubt(BROKEN, folder, "a"));
        assertNotNull(NativeCheck.doubt(BROKEN, folder, "b"));
    }

    @Test
    void withoutACacheItStillChecks() {
        Path blocked = Fixtures.write(folder, "file", "").resolve("checks");
        assertNull(NativeCheck.doubt(new JavaEngine(), blocked, "a"));
        assertNotNull(NativeCheck.doubt(BROKEN, blocked, "a"));
    }

    @Test
    void aCheckThatEndedTheProcessIsNotTriedAgain() throws IOException, InterruptedException {
        Fixtures.output(Fixtures.java(Crash.class.getName(), folder.toString()));
        String doubt = NativeCheck.doubt(new JavaEngine(), folder, "a");
        assertTrue(doubt.endsWith("delete " + folder.resolve("a.running")), doubt);
        Files.delete(folder.resolve("a.running"));
        assertNull(NativeCheck.doubt(new JavaEngine(), folder, "a"));
    }

    static final class Crash {
        private Crash() {}

        public static void main(String[] arguments) {
            NativeCheck.doubt(
                    new Altered(values -> {
                        Runtime.getRuntime().halt(0);
                        return values;
                    }),
                    Path.of(arguments[0]),
                    "a");
        }
    }
}
