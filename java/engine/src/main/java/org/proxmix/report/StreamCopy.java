package org.proxmix.report;

import java.nio.file.Path;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.Words;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.text.Tokens;
import org.proxmix.output.OutputFolder;

/** A control stream as it stands in a folder of results: its $DATA leads from there to the data, each $TABLE names its file there, and later problems, which were not run, are comments. */
final class StreamCopy {
    private static final String PATH = "(\"[^\"]*\"|'[^']*'|[^\\s,;()]+)";
    private static final Pattern RECORD = Pattern.compile("(?m)^[ \\t]*\\$([A-Za-z]+)");
    private static final Pattern DATA = Pattern.compile("^\\s*\\$\\w+(?:\\s|;.*)++" + PATH);
    private static final Pattern TABLE = Pattern.compile("(?im)^[^;\\n]*?\\bFILE?(?:\\s*=\\s*|\\s+)" + PATH);

    private StreamCopy() {}

    /** The data file is null if the data were in memory. */
    static String of(String text, Translation stream, @Nullable Path data, Path folder) {
        StringBuilder copy = new StringBuilder();
        boolean dataNamed = false;
        int problems = 0;
        Matcher start = RECORD.matcher(text);
        for (int at = 0, end; at < text.length(); at = end) {
            String name = start.region(at, text.length()).lookingAt() ? Words.fold(start.group(1)) : "";
            end = start.find(at + 1) ? start.start() : text.length();
            String record = text.substring(at, end);
            if (name.startsWith("PRO") && ++problems > 1) {
                text.substring(at)
                        .lines()
                        .forEach(line -> copy.append("; not run: ").append(line).append('\n'));
                break;
            }
            Matcher path = (name.startsWith("TAB") ? TABLE : DATA).matcher(record);
            boolean isData = data != null && !dataNamed && name.matches("DAT.*|INFI.*");
            dataNamed |= isData;
            if ((isData || name.startsWith("TAB")) && path.find()) {
                String written = Tokens.unwrapped(path.group(1));
                String wanted = data != null && isData
                        ? relative(data, folder)
                        : StreamFiles.ofTable(written.replaceFirst(".*[/\\\\:]", ""), stream);
                if (!wanted.equals(written))
                    record = record.substring(0, path.start(1)) + quoted(wanted) + record.substring(path.end(1));
            }
            copy.append(record);
        }
        return copy.toString().stripTrailing() + "\n";
    }

    /** How many $ESTIMATION records a copy has. */
    static long estimations(String copy) {
        return RECORD.matcher(copy)
                .results()
                .filter(found -> Words.fold(found.group(1)).startsWith("EST"))
                .count();
    }

    /** A file on another drive keeps its whole path. */
    private static String relative(Path file, Path folder) {
        Path from = OutputFolder.real(folder);
        Path to = OutputFolder.real(file);
        Path path = Objects.equals(from.getRoot(), to.getRoot()) ? from.relativize(to) : to;
        return path.toString().replace(path.getFileSystem().getSeparator(), "/");
    }

    private static String quoted(String path) {
        String quote = path.contains("\"") ? "'" : "\"";
        return path.matches("[\\w./+-]+") ? path : quote + path + quote;
    }
}
