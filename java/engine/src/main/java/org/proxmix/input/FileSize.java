package org.proxmix.input;

import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;

/**
 * How large a file's text is once unzipped, as extrapolated from its beginning. It lets a job that cannot fit in memory be
 * refused before the file is read.
 */
public record FileSize(long bytes, long lines) {
    private static final int SAMPLE = 1 << 20;

    /** Text seldom shrinks to less than this share when zipped, so a smaller file is not worth a look. */
    private static final int SMALL = SAMPLE / 16;

    /** The lines are 0 for a small file, and for one that is not text. */
    public static FileSize of(Path file) {
        try {
            long size = Files.size(file);
            if (size < SMALL) return new FileSize(size, 0);
            try (SeekableByteChannel channel = Files.newByteChannel(file)) {
                InputStream raw = Channels.newInputStream(channel);
                boolean zipped = raw.read() == 0x1f && raw.read() == 0x8b;
                channel.position(0);
                try (InputStream in = zipped ? new GZIPInputStream(raw) : raw) {
                    byte[] sample = in.readNBytes(SAMPLE);
                    return of(sample, (double) size / (double) channel.position());
                }
            }
        } catch (IOException cause) {
            throw InputFiles.unreadable(file, cause);
        }
    }

    private static FileSize of(byte[] sample, double times) {
        long lines = 0;

        boolean text = true;
        for (byte each : sample) {
            lines += each == '\n' ? 1 : 0;

            text &= each != 0;
        }
        return new FileSize(Math.round(sample.length * times), text ? Math.round((double) lines * times) : 0);
    }

    /** What a table of it takes: its text, and as much again while that grows. */
    public long tableBytes() {
        return 2 * bytes;
    }
}
