package org.proxmix.compute.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.Options;

/** Generated kernels through NVIDIA's own compiler, which the Maven profile nvrtc unpacks. */
@EnabledIfSystemProperty(named = "proxmix.nvrtc", matches = ".+")
class NvrtcTest {
    @TempDir
    Path folder;

    /** Prints the compiler's log and how the image begins. Arguments: a compute capability, and source files. */
    public static void main(String[] arguments) throws IOException {
        assertEquals(null, Nvrtc.FAILURE);
        for (String file : List.of(arguments).subList(1, arguments.length)) {
            Nvrtc.Compiled compiled = Nvrtc.compile(Files.readString(Path.of(file)), Integer.parseInt(arguments[0]));
            assertTrue(compiled.image().length > 0, compiled.log());
            System.out.println(compiled.log()
                    + new String(compiled.image(), 0, 400, StandardCharsets.ISO_8859_1).replaceAll("[^ -~]", ""));
        }
    }

    private String compile(String example, int capability, String... programs)
            throws IOException, InterruptedException {
        Proxmix.check(
                        Fixtures.EXAMPLES.resolve(example + "/model.toml"),
                        Options.defaults().withEmitCuda(true))
                .write(folder);
        ProcessBuilder builder = Fixtures.java(NvrtcTest.class.getName(), String.valueOf(capability));
        for (String program : programs)
            builder.command().add(folder.resolve(program + ".cu").toString());
        builder.environment().put("LD_LIBRARY_PATH", System.getProperty("proxmix.nvrtc"));
        String printed = Fixtures.output(builder);
        assertFalse(printed.contains("warning"), printed);
        return printed;
    }

    @ParameterizedTest
    @ValueSource(strings = {"two-compartment", "michaelis-menten"})
    void aSweepKeepsItsValuesInRegisters(String example) throws IOException, InterruptedException {
        String printed = compile(example, 80, "sweep");
        assertTrue(printed.contains(" 0 bytes spill stores") && printed.contains("ELF"), printed);
        assertTrue(Integer.parseInt(printed.replaceFirst("(?s).*?(\\d+) bytes stack frame.*", "$1")) <= 512, printed);
    }

    @Test
    void aDeviceNewerThanTheCompilerGetsAssembly() throws IOException, InterruptedException {
        String printed = compile("theophylline", 990, "importance", "modes", "predict", "simulate");
        assertEquals(
                4, Pattern.compile("\\.target sm_").matcher(printed).results().count(), printed);
    }
}
