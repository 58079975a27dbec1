package org.proxmix.api;

import java.nio.file.Path;
import java.util.List;

/** What a command produced. Only Proxmix implements this interface and its extensions, which may gain methods. */
public interface Output {
    /** A description for people, as the command line prints it. */
    String summary();

    /** If false, the first warning says why. It is true of a command that estimates nothing. */
    boolean converged();

    List<String> warnings();

    /** The text of {@code result.json}; an empty object for a command that writes none. */
    String toJson();

    /** The names of the CSV files that {@link #write} creates, such as {@code predictions.csv}. */
    List<String> tableNames();

    /** One of those tables, header first. A cell is a {@link String}, or a {@link Number} that is NaN if missing. */
    List<List<Object>> table(String name);

    /** Writes the command's files, creating the folder if need be. No file is ever left half written. */
    void write(Path folder);
}
