package org.proxmix.reference;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One record of a data file, by the names of its columns. A missing cell has no entry. */
public record Row(Map<String, Double> cells) {
    public static Row of(List<String> columns, String line) {
        String[] texts = line.strip().split("\\s*,\\s*", -1);
        Map<String, Double> cells = new LinkedHashMap<>();
        for (int i = 0; i < columns.size(); i++)
            if (!List.of("", ".", "NA").contains(texts[i])) cells.put(columns.get(i), number(texts[i]));
        return new Row(cells);
    }

    /** A word stands for its hash code, so that words can be compared as numbers are. */
    static double number(String text) {
        if (text.matches("[-+]?[\\d.]+([eED][-+]?\\d+)?")) return Double.parseDouble(text.replace('D', 'E'));
        return text.matches("-?Inf") ? Double.parseDouble(text + "inity") : text.hashCode();
    }

    /** A missing cell counts as 0. */
    public double get(String column) {
        return cells.getOrDefault(column, 0.0);
    }

    public boolean has(String column) {
        return cells.containsKey(column);
    }

    public Row with(String column, double value) {
        Map<String, Double> changed = new LinkedHashMap<>(cells);
        changed.put(column, value);
        return new Row(changed);
    }

    double time() {
        return get("TIME");
    }

    /** EVID, or where the data have none, what the row's other cells imply. */
    public int event() {
        if (has("EVID")) return (int) get("EVID");
        return get("AMT") > 0 || get("SS") > 0 ? 1 : 0;
    }
}
