package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ApiExampleTest {
    @Test
    void theExampleCompilesAndRuns(@TempDir Path folder) throws IOException, InterruptedException {
        String printed = Fixtures.output(Fixtures.java(
                Fixtures.EXAMPLES.resolve("api/FitExample.java").toString(),
                Fixtures.EXAMPLES.resolve("theophylline/model.toml").toString(),
                folder.toString()));
        assertTrue(printed.contains("CL = 2.7"), printed);
        assertTrue(Files.exists(folder.resolve("result.json")));
    }
}
