package org.proxmix.nonmem;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.api.InputException;
import org.proxmix.input.Words;

/** Reads the estimates of one of NONMEM's .ext files: those of its last table. */
public final class ExtFile {
    /** The iteration number that marks the final estimates. Other negative ones mark standard errors and the like. */
    public static final int FINAL = -1_000_000_000;

    /** The rows after the final estimates, in their order. */
    public enum Summary {
        ERRORS,
        /** Of the estimates' correlations. */
        EIGENVALUES,
        /** The condition number, and the least and the greatest eigenvalue. */
        CONDITION,
        /** OMEGA and SIGMA as standard deviations and correlations. */
        STANDARDIZED,
        STANDARDIZED_ERRORS,
        /** 1 for each entry that was not estimated. */
        FIXED,
        /** 0 if the search converged. */
        STATUS,
        /** Of the log-likelihood. */
        GRADIENT;

        public int iteration() {
            return FINAL - 1 - ordinal();
        }
    }

    /** How Proxmix ends a row that has no objective. */
    public static final String NO_OBJECTIVE = "    0.0";

    private ExtFile() {}

    /** By name, without the iteration and the objective. Of a run that did not end, they are those of its last iteration. */
    public static Map<String, Double> read(Path file) {
        Map<String, Double> values = Map.of();
        for (TableFile.Part part : TableFile.read(file)) {
            if (part.labels().indexOf("ITERATION") != 0) continue;
            for (TableFile.Row row : part.rows()) {
                if (TableFile.number(row.fields().get(0)) >= FINAL)
                    values = values(part.labels(), row.fields(), file + ", line " + row.line());
            }
        }
        if (values.isEmpty())
            throw new InputException(
                    file.toString(),
                    "it is neither a Proxmix result nor an .ext file with estimates",
                    "Use the result.json of a fit, or NONMEM's .ext file");
        return values;
    }

    private static Map<String, Double> values(List<String> names, List<String> fields, String place) {
        if (fields.size() != names.size())
            throw new InputException(
                    place,
                    "the row has " + Words.count(fields.size(), "value") + " for "
                            + Words.count(names.size(), "column"),
                    "Use a complete .ext file");
        Map<String, Double> values = new LinkedHashMap<>();
        for (int k = 1; k < names.size(); k++) {
            if (names.get(k).endsWith("OBJ")) continue;
            double value = TableFile.number(fields.get(k));
            if (Double.isNaN(value))
                throw new InputException(
                        place,
                        Words.printable(names.get(k)) + " is " + Words.quote(fields.get(k)),
                        "Use the .ext file of a run that has estimates");
            values.put(names.get(k), value);
        }
        return values;
    }

    /** Whether Proxmix wrote these tables. Every release ends the rows after the estimates with 0.0, where NONMEM writes 17 digits. */
    public static boolean isProxmixs(List<TableFile.Part> parts) {
        return parts.stream()
                .flatMap(part -> part.rows().stream())
                .anyMatch(row -> row.text().strip().startsWith(Integer.toString(Summary.FIXED.iteration()))
                        && row.text().stripTrailing().endsWith(NO_OBJECTIVE));
    }
}
