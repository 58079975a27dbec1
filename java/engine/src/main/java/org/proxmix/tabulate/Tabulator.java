package org.proxmix.tabulate;

import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.nonmem.Pass;
import org.proxmix.nonmem.Tabulation;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.TableRecord;
import org.proxmix.study.Study;
import org.proxmix.timeline.Timeline;

/** Computes a {@link Tabulation} on a back end. */
final class Tabulator {
    private Tabulator() {}

    /** Each item's value on every record. */
    static Map<String, double[]> run(Tabulation tabulation, Diagnostics.Opener opener) {
        Map<String, double[]> columns = new LinkedHashMap<>();
        if (tabulation.items.isEmpty()) return columns;
        Study study = new Study(tabulation.analysis, tabulation.table, List.of(), Study.Purpose.TABULATE);
        try (Workspace workspace = opener.open(new Timeline(study))) {
            double[][] values = new Predictor(workspace).variables(study.start(), new double[0][]);
            for (String item : tabulation.items) columns.put(item, values[columns.size()]);
        }
        return columns;
    }

    /** The items of a stream's tables. */
    static Set<String> wanted(Translation stream) {
        Set<String> items = new LinkedHashSet<>();
        for (TableRecord table : stream.stream.tables) {
            if (!table.file().isEmpty()) items.addAll(table.needed());
        }
        return items;
    }

    /** Adds those of some items that are the data's own, unless the code has set them. */
    static void addData(Collection<String> items, Dataset data, Map<String, double[]> columns) {
        for (String item : items) {
            String name = data.input.kept(item);
            if (!name.isEmpty() && !columns.containsKey(item))
                columns.put(
                        item,
                        Arrays.stream(data.withGaps(name))
                                .map(value -> Double.isNaN(value) ? 0 : value)
                                .toArray());
        }
    }

    /** The prediction on every record. The function gives the ETAs and any other draws. */
    static double[] prediction(
            Translation stream,
            Dataset data,
            Pass pass,
            Map<String, Double> values,
            Function<Tabulation.Draw, double[]> draws,
            Diagnostics.Opener opener) {
        return run(new Tabulation(stream, data, pass, List.of(Tabulation.PREDICTION), values, draws), opener)
                .getOrDefault(Tabulation.PREDICTION, new double[data.size()]);
    }
}
