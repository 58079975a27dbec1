package org.proxmix.nonmem;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.proxmix.api.InputException;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;

/** Reads the estimates of one of NONMEM's .ext files: those of its last table. */
public final class ExtFile {
    /** The iteration number that marks the final estimates. Other negative ones mark standard errors and the like. */
    public static final int FINAL = -1_000_000_000;

    private static final Pattern FIELD = Pattern.compile("[^\\s,(\"]++(\\([^)]*+\\))?");

    private ExtFile() {}

    /** By name, without the iteration and the objective. Of a run that did not end, they are those of its last iteration. */
    public static Map<String, Double> read(Path file) {
        List<String> names = List.of();
        Map<String, Double> values = new LinkedHashMap<>();
        String[] lines = InputFiles.text(file).split("\n", -1);
        for (int i = 0; i < lines.length; i++) {
            List<String> fields = FIELD.matcher(lines[i])
                    .results()
                    .map(found -> found.group())
                    .toList();
            if (fields.isEmpty()) continue;
            if (fields.get(0).equals("ITERATION")) names = fields;
            double iteration = Numbers.parse(fields.get(0));
            if (names.isEmpty() || !(iteration == FINAL || iteration > FINAL)) continue;
            String place = file + ", line " + (i + 1);
            if (fields.size() != names.size())
                throw new InputException(
                        place,
                        "the row has " + Words.count(fields.size(), "value") + " for "
                                + Words.count(names.size(), "column"),
                        "Use a complete .ext file");
            values.clear();
            for (int k = 1; k < names.size(); k++) {
                if (names.get(k).endsWith("OBJ")) continue;
                // Fortran leaves out the E before an exponent of three digits.
                double value = Numbers.parse(fields.get(k).replaceFirst("(?<=\\d)([-+]\\d{3})$", "E$1"));
                if (Double.isNaN(value))
                    throw new InputException(
                            place,
                            Words.printable(names.get(k)) + " is " + Words.quote(fields.get(k)),
                            "Use the .ext file of a run that has estimates");
                values.put(names.get(k), value);
            }
        }
        if (values.isEmpty())
            throw new InputException(
                    file.toString(),
                    "it is neither a Proxmix result nor an .ext file with estimates",
                    "Use the result.json of a fit, or NONMEM's .ext file");
        return values;
    }
}
