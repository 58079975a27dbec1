package org.proxmix.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.proxmix.nonmem.Translation;

/** The names of the files that a run of a control stream has in NONMEM's layouts. They are known before any work. */
public final class StreamFiles {
    private static final List<String> ENDINGS = List.of(".lst", ".ext", ".phi", ".grd", ".shk", ".cov", ".cor", ".coi");

    /** Proxmix's own files; a table with such a name gets another. */
    private static final Pattern TAKEN = Pattern.compile(
            "(?i)(estimates|covariance|individuals|predictions|trace|vpc|vpc-detail|replicates|data|path|scan|terms|dropped|ancestry|stability)\\.csv|result\\.json|report\\.html|checkpoint");

    private StreamFiles() {}

    /** All that a fit may write. The copy of the stream is left out where it would be the stream itself. */
    public static List<String> ofFit(Translation stream) {
        List<String> names = new ArrayList<>(beforeTables(stream));
        names.addAll(ofTables(stream));
        return names;
    }

    /** Those of the $TABLE records, which are all that a simulation writes in these layouts. */
    public static List<String> ofTables(Translation stream) {
        return stream.stream.tables.stream()
                .filter(table -> !table.file().isEmpty())
                .map(table -> ofTable(table.file(), stream))
                .distinct()
                .toList();
    }

    /** The copy keeps the stream's own ending, if that is a usual one. */
    public static String ofCopy(Translation stream) {
        String ending = stream.stream.source.replaceFirst("(?s).*(?=\\.)", "");
        return stream.analysis.name() + (ending.toLowerCase(Locale.ROOT).matches("\\.(mod|ctl|con)") ? ending : ".mod");
    }

    /** The name that a table gets, from the one in its $TABLE. */
    static String ofTable(String file, Translation stream) {
        return TAKEN.matcher(file).matches() || beforeTables(stream).stream().anyMatch(file::equalsIgnoreCase)
                ? "table-" + file
                : file;
    }

    private static List<String> beforeTables(Translation stream) {
        List<String> names = new ArrayList<>(List.of(ofCopy(stream)));
        for (String ending : ENDINGS) names.add(stream.analysis.name() + ending);
        return names;
    }
}
