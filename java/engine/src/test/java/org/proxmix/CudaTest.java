package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.proxmix.api.Backend;
import org.proxmix.api.Fit;
import org.proxmix.api.InputException;
import org.proxmix.api.Kernels;
import org.proxmix.api.Options;
import org.proxmix.compute.cuda.CudaEngine;

/** The CUDA back end's failures, each in a process of its own with the stand-in driver told to misbehave. */
@EnabledIf("onStandIn")
class CudaTest {
    @TempDir
    Path folder;

    static boolean onStandIn() {
        return CudaEngine.failure() == null && new CudaEngine(0, Kernels.AUTO).isStandIn();
    }

    /** Fits briefly, and prints the result or the refusal. Arguments: the model file and the back end. */
    public static void main(String[] arguments) {
        try {
            System.out.println(Proxmix.fit(
                            Path.of(arguments[0]),
                            Options.defaults()
                                    .withBackend(Backend.valueOf(arguments[1]))
                                    .withIterations(2, 0)
                                    .withPolish(false)
                                    .withReport(false))
                    .toJson());
        } catch (InputException refusal) {
            System.out.println("refused: " + refusal.getMessage());
        }
    }

    private String run(Path model, Backend backend, String variable, String value)
            throws IOException, InterruptedException {
        ProcessBuilder builder = Fixtures.java(CudaTest.class.getName(), model.toString(), backend.name());
        builder.environment().put(variable, value);
        String printed = Fixtures.output(builder);
        assertFalse(printed.contains("leaked"), printed);
        return printed;
    }

    @ParameterizedTest
    @CsvSource({
        "STAND_IN_FAIL_ALLOCATION, 2, OUT_OF_MEMORY",
        "STAND_IN_FAIL_ALLOCATION, 30, OUT_OF_MEMORY",
        "STAND_IN_FAIL_LAUNCH, 9, LAUNCH_FAILED",
        "STAND_IN_MEGABYTES, 0, MB free",
        "STAND_IN_DEVICES, 0, NO_DEVICE"
    })
    void aFailureIsExplainedAndLeaksNothing(String variable, String value, String cause)
            throws IOException, InterruptedException {
        String printed = run(Fixtures.EXAMPLES.resolve("theophylline/model.toml"), Backend.CUDA, variable, value);
        assertTrue(printed.contains("refused: ") && printed.contains(cause) && printed.contains("--backend"), printed);
    }

    @Test
    void autoLeavesADeviceThatIsTooSmallAndSaysWhy() throws IOException, InterruptedException {
        Path model = Fixtures.study(
                folder,
                Fixtures.model("y = a", "a = { init = 1, random = false }", "error = 'constant'"),
                "ID,TIME,DV\n" + "1,0,1\n1,0,2\n".repeat(100_000));
        String small = run(model, Backend.AUTO, "STAND_IN_MEGABYTES", "1");
        assertTrue(small.contains("Not using the GPU") && !small.contains("\"backend\": \"cuda\""), small);
        assertTrue(run(model, Backend.AUTO, "STAND_IN_MEGABYTES", "4096").contains("\"backend\": \"cuda\""));
    }

    @Test
    void aRunOnTheStandInSaysSo() {
        Fit fit = Proxmix.fit(
                Fixtures.EXAMPLES.resolve("theophylline/model.toml"),
                Options.defaults()
                        .withBackend(Backend.CUDA)
                        .withIterations(1, 0)
                        .withPolish(false));
        assertTrue(fit.toJson().contains("\"standIn\": true")
                && fit.warnings().toString().contains("not a GPU"));
        Fixtures.assertRefused(
                () -> Proxmix.predict(
                        Fixtures.EXAMPLES.resolve("theophylline/model.toml"),
                        Options.defaults().withBackend(Backend.CUDA).withDevice(3)),
                "--device",
                "no device 3");
    }
}
