package org.proxmix.output;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class OutputFolderTest {
    private static String advice(IOException cause) {
        return OutputFolder.unwritable(Path.of("out"), cause).getMessage();
    }

    @Test
    void theRemedySuitsTheCause() {
        assertTrue(advice(new AccessDeniedException("out"))
                .endsWith("(permission denied). Choose a folder that you may write to with --out."));
        assertTrue(advice(new IOException("No space left on device")).contains("Free some space"));
    }
}
