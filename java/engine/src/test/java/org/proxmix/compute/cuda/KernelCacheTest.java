package org.proxmix.compute.cuda;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class KernelCacheTest {
    private static final byte[] IMAGE = {1, 2, 3};

    @TempDir
    Path home;

    @Test
    void onlyAWholeImageOfTheSameContentIsRead() throws IOException {
        KernelCache cache = new KernelCache(home.resolve("kernels"));
        cache.write("source", IMAGE);
        assertArrayEquals(IMAGE, cache.read("source"));
        assertNull(cache.read("another source"));
        Path file = home.resolve("kernels").toFile().listFiles()[0].toPath();
        Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 34));
        assertNull(cache.read("source"));
    }

    @Test
    void aFolderThatOthersCanWriteIsNotTrusted() throws IOException {
        KernelCache cache = new KernelCache(home.resolve("kernels"));
        cache.write("source", IMAGE);
        Files.setPosixFilePermissions(home.resolve("kernels"), PosixFilePermissions.fromString("rwxrwxrwx"));
        assertNull(cache.read("source"));
    }
}
