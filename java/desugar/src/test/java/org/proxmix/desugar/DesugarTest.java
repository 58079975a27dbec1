package org.proxmix.desugar;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DesugarTest {
    private static final String SOURCE = """
            import java.util.*;
            import java.util.function.*;

            public class Sample implements Supplier<String> {
                private int calls;

                private Sample(int calls) { this.calls = calls; }

                public Sample() {}

                private long next() { return ++calls; }

                interface Named {
                    private String name() { return "named"; }

                    default Supplier<String> later() { return () -> name() + "!"; }
                }

                record Point(int a, double b, long c, String d, boolean e) {}

                class Inner {
                    DoubleSupplier widened() { return Sample.this::next; }
                }

                public String get() {
                    long wide = 1L << 40;
                    double half = 0.5;
                    Runnable dropsALong = this::next;
                    dropsALong.run();
                    Point point = new Point(1, Double.NaN, wide, null, true);
                    Function<Integer, Sample> construct = Sample::new;
                    IntFunction<int[]> array = int[]::new;
                    ToDoubleFunction<Character> unboxedAndWidened = Math::sqrt;
                    Function<String, Object> boxed = String::length;
                    IntToDoubleFunction generic = List.of(3, 4)::get;
                    Function<int[], Object> copy = int[]::clone;
                    Function<List<String>, String> ofObject = List::toString;
                    BiFunction<Integer, Long, Double> capturing = (a, b) -> a + b + wide + half;
                    return List.of(new Inner().widened().getAsDouble(), construct.apply(7).calls, array.apply(3).length,
                            unboxedAndWidened.applyAsDouble('d'), boxed.apply("four"), generic.applyAsDouble(1),
                            copy.apply(new int[1]).getClass(), ofObject.apply(List.of("a")), capturing.apply(1, 2L),
                            new Named() {}.later().get(), point.hashCode(), point.equals(null), point.equals("other"),
                            point.equals(new Point(1, Double.NaN, wide, null, true)),
                            point.equals(new Point(1, Double.NaN, wide, "", true)),
                            new Point(0, 0.0, 0, "", false).equals(new Point(0, -0.0, 0, "", false))).toString();
                }
            }
            """;

    private static Object run(Path folder) throws Exception {
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
            Class<?> sample = loader.loadClass("Sample");
            return sample.getMethod("get").invoke(sample.getConstructor().newInstance());
        }
    }

    @Test
    void lambdasAndRecordsGiveWhatJavaGives(@TempDir Path folder) throws Exception {
        Path source = Files.writeString(folder.resolve("Sample.java"), SOURCE);
        assertEquals(0, ToolProvider.getSystemJavaCompiler().run(null, null, null, source.toString()));
        Object linked = run(folder);

        Desugar.main(new String[] {folder.toString()});
        byte[] once = Files.readAllBytes(folder.resolve("Sample.class"));
        assertFalse(new String(once, StandardCharsets.ISO_8859_1).contains("LambdaMetafactory"));
        assertEquals(linked, run(folder));

        Desugar.main(new String[] {folder.toString()});
        assertArrayEquals(once, Files.readAllBytes(folder.resolve("Sample.class")));

        Files.delete(folder.resolve("Sample.class"));
        Desugar.main(new String[] {folder.toString()});
        assertFalse(Files.exists(folder.resolve("Sample$$Lambda1.class")));
    }
}
