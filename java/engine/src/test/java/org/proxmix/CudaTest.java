package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.proxmix.api.Backend;
import org.proxmix.api.Fit;
import org.proxmix.api.InputException;
import org.proxmix.api.Kernels;
import org.proxmix.api.Options;
import org.proxmix.compute.cuda.CudaEngine;

/** The CUDA back end as a user meets it, each time in a process of its own, with the stand-in driver told how to behave. */
@EnabledIf("onStandIn")
class CudaTest {
    private static final Path THEOPHYLLINE = Fixtures.EXAMPLES.resolve("theophylline/model.toml");

    @TempDir
    Path folder;

    static boolean onStandIn() {
        return CudaEngine.failure() == null && new CudaEngine(0, Kernels.AUTO).isStandIn();
    }

    static final class Child {
        /** Prints the back ends, and then a brief result or the refusal. Arguments: the command, model file, back end and kernels. */
        public static void main(String[] arguments) {
            Path model = Path.of(arguments[1]);
            Options options = Options.defaults()
                    .withBackend(Backend.valueOf(arguments[2]))
                    .withKernels(Kernels.valueOf(arguments[3]))
                    .withReport(false)
                    .withThreads(2);
            System.out.println(Proxmix.backends());
            try {
                System.out.println((arguments[0].equals("sse")
                                ? Proxmix.sse(model, options.withReplicates(4))
                                : Proxmix.fit(
                                        model, options.withIterations(2, 0).withPolish(false)))
                        .toJson());
            } catch (InputException refusal) {
                System.out.println("refused: " + refusal.getMessage());
            }
        }
    }

    /** The settings are pairs of a name and a value. No run may leak memory. */
    private String run(String command, Path model, Backend backend, Kernels kernels, String... settings)
            throws IOException, InterruptedException {
        ProcessBuilder builder = Fixtures.java(
                "-XX:TieredStopAtLevel=1",
                Child.class.getName(),
                command,
                model.toString(),
                backend.name(),
                kernels.name());
        builder.environment().putAll(Map.of("STAND_IN_REPORT", "1", "XDG_CACHE_HOME", folder.toString()));
        for (int i = 0; i < settings.length; i += 2)
            builder.environment().put("STAND_IN_" + settings[i], settings[i + 1]);
        String printed = Fixtures.output(builder);
        assertFalse(printed.contains("leaked"), printed);
        assertEquals(0, used(printed, "unfreed"));
        return printed;
    }

    private static long used(String printed, String what) {
        return Long.parseLong(Pattern.compile("stand-in:.* " + what + "=(\\d+)")
                .matcher(printed)
                .results()
                .findFirst()
                .orElseThrow()
                .group(1));
    }

    private static void assertSays(String printed, String... phrases) {
        for (String phrase : phrases) assertTrue(printed.contains(phrase), () -> "no '" + phrase + "' in: " + printed);
    }

    /** Enough rows of an ODE for a device to be worth trying. */
    private Path large() {
        return Fixtures.study(
                folder,
                Fixtures.model("d/dt(y) = a", "a = { init = 1, random = false }", "error = 'constant'"),
                IntStream.range(0, 3400)
                        .mapToObj(id -> id + ",1,1\n" + id + ",2,3\n")
                        .collect(Collectors.joining("", "ID,TIME,DV\n", "")));
    }

    @ParameterizedTest
    @CsvSource({
        "FAIL_ALLOCATION, 2, OUT_OF_MEMORY",
        "FAIL_ALLOCATION, 30, OUT_OF_MEMORY",
        "FAIL_LAUNCH, 9, LAUNCH_FAILED",
        "MEGABYTES, 0, MB free",
        "DEVICES, 0, NO_DEVICE",
        "DRIVER, 11080, supports CUDA 11.8"
    })
    void aFailureIsExplained(String variable, String value, String cause) throws IOException, InterruptedException {
        assertSays(
                run("fit", THEOPHYLLINE, Backend.CUDA, Kernels.INTERPRETED, variable, value),
                "refused: ",
                cause,
                "--backend");
    }

    @ParameterizedTest
    @CsvSource({
        "MEGABYTES, 1, Not using the GPU",
        "DRIVER, 11080, CUDA=unavailable",
        "DRIVER, 11080, Not using the GPU",
        "WATCHDOG, 1, watchdog",
        "FP64_RATIO, 1000, too slow in double precision"
    })
    void autoLeavesAnUnsuitableDeviceAndSaysWhy(String variable, String value, String reason)
            throws IOException, InterruptedException {
        assertSays(run("fit", large(), Backend.AUTO, Kernels.AUTO, variable, value), reason, "\"backend\": \"native\"");
    }

    @Test
    void autoTakesASuitableDevice() throws IOException, InterruptedException {
        assertSays(run("fit", large(), Backend.AUTO, Kernels.COMPILED), "\"backend\": \"cuda\"");
    }

    @ParameterizedTest
    @EnumSource(Kernels.class)
    void aFitHasOneContextAndStaysWithinItsEstimateOfMemory(Kernels kernels) throws IOException, InterruptedException {
        Path model = Fixtures.study(
                folder,
                Fixtures.model("y = pk(ka, V, CL)", Fixtures.ORAL_PARAMETERS, "error = 'constant'"),
                Fixtures.oralData(kernels == Kernels.INTERPRETED ? 3000 : 30, 1));
        String printed = run("fit", model, Backend.CUDA, kernels);
        assertSays(printed, "\"kernels\": \"" + (kernels == Kernels.INTERPRETED ? "interpreted" : "compiled"));
        assertEquals(kernels != Kernels.INTERPRETED, used(printed, "generated") > 0);
        assertEquals(1, used(printed, "contexts"));
        String refusal = run("fit", model, Backend.CUDA, kernels, "MEGABYTES", "1");
        long estimate = Long.parseLong(refusal.replaceFirst("(?s).*needs about (\\d+) MB.*", "$1"));
        assertTrue(used(printed, "bytes") >> 20 <= estimate, refusal + printed);
    }

    @Test
    void aCompilerThatFailsLeavesTheInterpreterOrTheCache() throws IOException, InterruptedException {
        assertSays(
                run("fit", THEOPHYLLINE, Backend.CUDA, Kernels.AUTO, "FAIL_COMPILE", "1"),
                "\"kernels\": \"interpreted\"",
                "NVRTC did not compile");
        assertSays(
                run("fit", THEOPHYLLINE, Backend.CUDA, Kernels.COMPILED, "FAIL_COMPILE", "1"),
                "refused: ",
                "--kernels interpreted");
        run("fit", THEOPHYLLINE, Backend.CUDA, Kernels.COMPILED);
        assertSays(
                run("fit", THEOPHYLLINE, Backend.CUDA, Kernels.COMPILED, "FAIL_COMPILE", "1"),
                "\"kernels\": \"compiled\"");
    }

    @Test
    void replicatesRunSideBySideAndAFaultInOneEndsTheRun() throws IOException, InterruptedException {
        String sound = run("sse", THEOPHYLLINE, Backend.CUDA, Kernels.AUTO);
        assertTrue(used(sound, "streams") > 2 && used(sound, "contexts") == 1, sound);
        assertSays(
                run("sse", THEOPHYLLINE, Backend.CUDA, Kernels.AUTO, "FAIL_LAUNCH", "200"),
                "refused: ",
                "CUDA back end");
    }

    @Test
    void theChainsDoNotFollowTheDevice() {
        Options options =
                Options.defaults().withIterations(30, 10).withPolish(false).withReport(false);
        Fit device = Proxmix.fit(THEOPHYLLINE, options.withBackend(Backend.CUDA).withKernels(Kernels.COMPILED));
        Fit processor = Proxmix.fit(THEOPHYLLINE, options.withBackend(Backend.JAVA));
        Fixtures.assertClose(
                Fixtures.column(processor, "trace.csv", "V"), Fixtures.column(device, "trace.csv", "V"), 1e-8);
        assertSays(device.toJson(), "\"standIn\": true", "not a GPU");
    }

    @Test
    void aDeviceThatIsNotThereIsRefused() {
        Fixtures.assertRefused(
                () -> Proxmix.predict(
                        THEOPHYLLINE,
                        Options.defaults().withBackend(Backend.CUDA).withDevice(3)),
                "--device",
                "no device 3");
    }
}
