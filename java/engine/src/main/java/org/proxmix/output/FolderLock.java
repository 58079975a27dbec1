package org.proxmix.output;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps other runs out of a folder. The operating system holds the lock, on an empty file, and lets go of it when the process ends; so
 * the file that a killed run leaves blocks nothing.
 */
public final class FolderLock implements AutoCloseable {
    /** On Unix, closing any channel to a file drops all the process's locks on it. So a file that is in here is not opened again. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    /** A run that ends removes its file, and any folders that it made in vain, under the hands of one that starts. */
    private static final int TRIES = 5;

    private final Path file;
    private final FileChannel channel;

    /** The folders that were made for the file, innermost first. */
    private final List<Path> made;

    private FolderLock(Path file, FileChannel channel, List<Path> made) {
        this.file = file;
        this.channel = channel;
        this.made = made;
    }

    /** Creates the folder if need be, and clears what a killed run was writing. Null if another run, of this process or another, has the lock. */
    public static @Nullable FolderLock tryTake(Path folder, String name) throws IOException {
        Path real = OutputFolder.real(folder);
        Path file = real.resolve(name);
        List<Path> made = new ArrayList<>();
        for (Path each = real; each != null && !Files.exists(each); each = each.getParent()) made.add(each);
        if (!HELD.add(file)) return null;
        FileChannel channel = null;
        try {
            for (int tried = 1; ; tried++) {
                try {
                    Files.createDirectories(real);
                    channel = lock(file);
                    if (channel == null) return null;
                    Staging.removeLeftovers(real);
                    return new FolderLock(file, channel, made);
                } catch (NoSuchFileException removed) {
                    if (tried == TRIES) throw removed;
                } catch (AccessDeniedException denied) {
                    if (tried == TRIES || !Files.exists(file)) throw denied;
                    if (!removeIfFree(file)) return null;
                }
            }
        } finally {
            if (channel == null) HELD.remove(file);
        }
    }

    private static @Nullable FileChannel lock(Path file) throws IOException {
        FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS)
                .close();
        Object key = key(file);
        FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS);
        boolean locked = false;
        try {
            if (!tryLock(channel)) return null;
            if (!Objects.equals(key, key(file))) throw new NoSuchFileException(file.toString());
            locked = true;
            return channel;
        } finally {
            if (!locked) channel.close();
        }
    }

    /** In a shared folder, the file may be of another user's run, and open to this one only for reading. */
    private static boolean removeIfFree(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.READ)) {
            if (channel.tryLock(0, Long.MAX_VALUE, true) == null) return false;
            Files.delete(file);
            return true;
        }
    }

    /** Tells a file from a later one of the same name. */
    private static @Nullable Object key(Path file) throws IOException {
        return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
    }

    /** Some network file systems have no locks; the run then goes ahead. */
    private static boolean tryLock(FileChannel channel) {
        try {
            return channel.tryLock() != null;
        } catch (OverlappingFileLockException held) {
            return false;
        } catch (IOException unsupported) {
            return true;
        }
    }

    /** Removes the file and the folders that were made for it, if they are empty. */
    @Override
    public void close() {
        if (!channel.isOpen()) return;
        if (file.toFile().length() == 0) file.toFile().delete();
        try {
            channel.close();
        } catch (IOException cause) {
            throw OutputFolder.unwritable(file, cause);
        } finally {
            HELD.remove(file);
        }
        for (Path folder : made) folder.toFile().delete();
    }
}
