package org.proxmix.compute;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A back end's answers so far, and a copy of its columns after the last of them. Everything else in a fit follows from
 * those answers, so replaying them restores it exactly. Numbers are big-endian; {@code answers.bin} holds entries of a
 * request's hash, a length and so many doubles, and {@code columns.bin} the bytes of answers that it follows, the number of
 * columns, and their doubles.
 */
public final class Journal implements AutoCloseable {
    /** Thrown when a run asks for something other than what the journal answered, as another version may. */
    public static final class Diverged extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** The owner of the folder. */
    public interface Keeper {
        /** Called before anything is written there; false if nothing may be. */
        boolean claim();

        /** Hears that writing failed. The run goes on, and every later claim is refused. */
        void failed(IOException cause);
    }

    private record Entry(int request, double[] answer) {}

    private static final int MOST_UNWRITTEN = 8 << 20;
    private static final long SOONEST = 500_000_000;
    private static final long LATEST = 60_000_000_000L;

    private final Path answers;
    private final Path columns;
    private final Keeper keeper;
    private final long start = System.nanoTime();
    private final List<Entry> unwritten = new ArrayList<>();
    private long unwrittenBytes;
    private @Nullable DataInputStream replay;
    private long toReplay;
    private long written;
    private long due = start + SOONEST;

    /** If it resumes, it first replays whatever the folder holds. */
    public Journal(Path folder, boolean resumes, Keeper keeper) {
        answers = folder.resolve("answers.bin");
        columns = folder.resolve("columns.bin");
        this.keeper = keeper;
        if (!resumes || !Files.exists(columns)) return;
        try (DataInputStream in = open(columns)) {
            toReplay = in.readLong();
            written = toReplay;
            replay = open(answers);
        } catch (IOException damaged) {
            throw new Diverged();
        }
    }

    private static DataInputStream open(Path file) throws IOException {
        return new DataInputStream(new BufferedInputStream(Files.newInputStream(file), 1 << 16));
    }

    boolean isReplaying() {
        return toReplay > 0;
    }

    double[] replay(int request) {
        try {
            DataInputStream in = Objects.requireNonNull(replay);
            int check = in.readInt();
            int length = in.readInt();
            toReplay -= 8 + 8L * length;
            if (length < 0 || toReplay < 0) throw new Diverged();
            double[] answer = read(in, length);
            if (check != request + Arrays.hashCode(answer)) throw new Diverged();
            return answer;
        } catch (IOException damaged) {
            throw new Diverged();
        }
    }

    void restore(Session session) {
        try (DataInputStream in = open(columns)) {
            in.readLong();
            for (int column = 0, count = in.readInt(); column < count; column++) {
                double[] values = read(in, session.paddedSlots);
                if (in.readInt() != Arrays.hashCode(values)) throw new Diverged();
                session.writeColumn(column, values);
            }
        } catch (IOException damaged) {
            throw new Diverged();
        }
    }

    private static double[] read(DataInputStream in, int length) throws IOException {
        byte[] bytes = new byte[8 * length];
        in.readFully(bytes);
        double[] values = new double[length];
        ByteBuffer.wrap(bytes).asDoubleBuffer().get(values);
        return values;
    }

    private static byte[] bytes(double[] values) {
        ByteBuffer bytes = ByteBuffer.allocate(8 * values.length);
        bytes.asDoubleBuffer().put(values);
        return bytes.array();
    }

    void record(int request, double[] answer) {
        unwritten.add(new Entry(request, answer.clone()));
        unwrittenBytes += 8L * answer.length;
        if (unwrittenBytes > MOST_UNWRITTEN) flush(false);
    }

    private boolean flush(boolean durably) {
        boolean allowed = keeper.claim();
        if (allowed) {
            try (RandomAccessFile file = new RandomAccessFile(answers.toFile(), "rw")) {
                if (written == 0) Files.deleteIfExists(columns);
                file.setLength(written);
                file.seek(written);
                DataOutputStream out = new DataOutputStream(
                        new BufferedOutputStream(Channels.newOutputStream(file.getChannel()), 1 << 16));
                for (Entry entry : unwritten) {
                    out.writeInt(entry.request() + Arrays.hashCode(entry.answer()));
                    out.writeInt(entry.answer().length);
                    out.write(bytes(entry.answer()));
                }
                out.flush();
                written = file.length();
                if (durably) file.getFD().sync();
            } catch (IOException cause) {
                keeper.failed(cause);
                allowed = false;
            }
        }
        unwritten.clear();
        unwrittenBytes = 0;
        return allowed;
    }

    /** Saves when half as long again has passed, at least each minute, but never for more than a twentieth of the time. */
    void saveIfDue(Session session, int columnCount) {
        long before = System.nanoTime();
        // Copying a byte takes about a nanosecond.
        if (before < due || before - start < 20 * 8L * session.paddedSlots * columnCount) return;
        if (flush(true)) save(session, columnCount);
        long after = System.nanoTime();
        due = after + Math.max(20 * (after - before), Math.min(LATEST, (after - start) / 2));
    }

    private void save(Session session, int columnCount) {
        Path part = columns.resolveSibling("columns.part");
        try {
            try (FileOutputStream file = new FileOutputStream(part.toFile());
                    DataOutputStream out = new DataOutputStream(new BufferedOutputStream(file, 1 << 16))) {
                out.writeLong(written);
                out.writeInt(columnCount);
                for (int column = 0; column < columnCount; column++) {
                    double[] values = session.readColumn(column);
                    out.write(bytes(values));
                    out.writeInt(Arrays.hashCode(values));
                }
                out.flush();
                file.getFD().sync();
            }
            Files.move(part, columns, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException cause) {
            keeper.failed(cause);
        }
    }

    @Override
    public void close() {
        try {
            if (replay != null) replay.close();
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }
}
