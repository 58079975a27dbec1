package org.proxmix.nonmem;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Output;

/** Seeded random streams. */
class StreamPropertyTest {
    @TempDir
    Path folder;

    private static final String NAMES = "ABC";
    private static final Path EXAMPLE = Fixtures.EXAMPLES.resolve("theophylline/run1.mod");

    /** Text, and its value given those of A, B, C and Z. */
    private record Formula(String text, ToDoubleFunction<double[]> value) {}

    private record Step(String text, Consumer<double[]> action) {}

    private static Formula formula(SplittableRandom random, int depth) {
        int leaf = random.nextInt(5);
        if (depth == 0)
            return leaf == 4
                    ? new Formula(".75", values -> 0.75)
                    : new Formula("" + (NAMES + "Z").charAt(leaf), values -> values[leaf]);
        Formula a = formula(random, depth - 1);
        Formula b = formula(random, random.nextInt(depth));
        Formula c = formula(random, 0);
        return switch (random.nextInt(4)) {
            case 0 ->
                new Formula(
                        "(" + a.text + "-" + b.text + "-" + c.text + ")",
                        v -> a.value.applyAsDouble(v) - b.value.applyAsDouble(v) - c.value.applyAsDouble(v));
            case 1 ->
                new Formula(
                        "(" + a.text + " + " + b.text + "/4*" + c.text + ")",
                        v -> a.value.applyAsDouble(v) + b.value.applyAsDouble(v) / 4 * c.value.applyAsDouble(v));
            case 2 ->
                new Formula(
                        "COS(-" + a.text + "**2+" + b.text + ")",
                        v -> Math.cos(b.value.applyAsDouble(v) - Math.pow(a.value.applyAsDouble(v), 2)));
            default ->
                new Formula(
                        "MIN(" + a.text + "," + b.text + ")",
                        v -> Math.min(a.value.applyAsDouble(v), b.value.applyAsDouble(v)));
        };
    }

    private static Step step(SplittableRandom random, int depth) {
        Formula value = formula(random, random.nextInt(3));
        int target = random.nextInt(3);
        if (depth == 0)
            return new Step(
                    NAMES.charAt(target) + "=SIN(" + value.text + ")\n",
                    values -> values[target] = Math.sin(value.value.applyAsDouble(values)));
        Step first = step(random, random.nextInt(depth));
        Step second = step(random, depth - 1);
        if (random.nextBoolean()) return new Step(first.text + second.text, first.action.andThen(second.action));
        return new Step(
                "IF (" + value.text + ".GT.0.123) THEN\n" + first.text + "ELSE\n" + second.text + "ENDIF\n",
                values -> (value.value.applyAsDouble(values) > 0.123 ? first : second).action.accept(values));
    }

    @Test
    void codeGivesWhatRunningItRecordByRecordGives() {
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 40; trial++) {
            Step code = step(random, 4);
            StringBuilder data = new StringBuilder("ID,Z,DV\n");
            double[] expected = new double[8];
            double[] values = {};
            for (int row = 0; row < expected.length; row++) {
                if (row % 4 == 0) values = new double[] {0.5, -0.25, 1, 0};
                values[3] = random.nextInt(-8, 9) / 4.0;
                data.append(row / 4 + "," + values[3] + ",0\n");
                code.action.accept(values);
                expected[row] = values[0] + 2 * values[1] + 3 * values[2];
            }
            Path model = Fixtures.stream(
                    folder,
                    "\n$PRED\nIF (NEWIND.LT.2) THEN\nA=.5\nB=-.25\nC=1\nENDIF\n" + code.text
                            + "Y=(A+2*B+3*C)*THETA(1)+ETA(1)+EPS(1)\n$THETA 1\n$OMEGA 1\n$SIGMA 1\n$EST\n",
                    data);
            assertArrayEquals(
                    expected,
                    Fixtures.column(Proxmix.predict(model, Options.defaults()), "predictions.csv", "PRED"),
                    1e-9,
                    code.text);
        }
    }

    private Output run(String text, BiFunction<Path, Options, Output> command) {
        return command.apply(
                Fixtures.write(folder, "run.mod", text),
                Options.defaults().withData(EXAMPLE.resolveSibling("data.csv")));
    }

    @Test
    void layoutChangesNothing() {
        String text = Fixtures.read(EXAMPLE);
        List<List<Object>> expected = run(text, Proxmix::predict).table("predictions.csv");
        SplittableRandom random = new SplittableRandom(2);
        for (int trial = 0; trial < 10; trial++) {
            String changed = text.lines()
                    .map(line -> switch (random.nextInt(5)) {
                        case 0 -> line.toLowerCase(Locale.ROOT);
                        case 1 -> "\t " + line.replace(" ", "  ");
                        case 2 -> line + " ; $THETA 7 (é\n";
                        default -> line;
                    })
                    .collect(Collectors.joining(random.nextBoolean() ? "\r\n" : "\n"));
            assertEquals(expected, run(changed, Proxmix::predict).table("predictions.csv"), changed);
        }
    }

    @Test
    void aDamagedStreamIsReadOrRefusedWithItsPlace() {
        String text = Fixtures.read(EXAMPLE).replaceAll(";.*", "");
        String[] pieces = {
            "",
            "(",
            ")",
            "=",
            ",",
            "$",
            "\n",
            "-",
            "1E999",
            "0",
            "FIX",
            "SAME",
            "BLOCK(99999999999)",
            "\"",
            "&",
            "ETA(0)",
            "x",
            "THEN",
            "**",
            ".EQ.",
            "'"
        };
        SplittableRandom random = new SplittableRandom(3);
        int refused = 0;
        for (int trial = 0; trial < 600; trial++) {
            int at = random.nextInt(text.length() - 6);
            String damaged = text.substring(0, at)
                    + pieces[random.nextInt(pieces.length)]
                    + text.substring(at + random.nextInt(6));
            try {
                run(damaged, Proxmix::check);
            } catch (InputException fault) {
                assertTrue(fault.getMessage().matches("(?s).*(run\\.mod|data\\.csv).*"), fault.getMessage());
                refused++;
            } catch (RuntimeException crash) {
                throw new AssertionError(damaged, crash);
            }
        }
        assertTrue(refused > 200, "only " + refused);
    }
}
