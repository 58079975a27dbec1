package org.proxmix.output;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.jspecify.annotations.Nullable;

/** A file's length and CRC-32, which show whether it was changed. A cryptographic digest would slow a small fit. */
record Stamp(long bytes, long checksum) {
    /** Null for anything but a plain file that can be read: a link is the user's, wherever it leads. */
    static @Nullable Stamp of(Path file) {
        if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) return null;
        try (CheckedInputStream in = new CheckedInputStream(Files.newInputStream(file), new CRC32())) {
            long bytes = in.transferTo(OutputStream.nullOutputStream());
            return new Stamp(bytes, in.getChecksum().getValue());
        } catch (IOException unreadable) {
            return null;
        }
    }
}
