package org.proxmix.kernel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.proxmix.compute.Session;
import org.proxmix.compute.TiledRows;
import org.proxmix.program.Program;
import org.proxmix.timeline.Timeline;

/** Lays a timeline out in slots. Subjects are ranked by length, so that a tile's lanes end together. */
final class Tiling {
    final int chains;
    /** The subject at each rank; its slots are rank * chains + chain. */
    final int[] subjectAt;

    /** Where the rows lie, without their values. */
    final TiledRows rows;

    final Session session;
    /** Fields with one value in every row are not stored, so that programs can fold them. */
    final Map<String, Double> constants = new HashMap<>();

    final Map<String, Integer> stored = new LinkedHashMap<>();

    /** Opens a session with the rows. */
    Tiling(Timeline timeline, int chains, Function<TiledRows, Session> opener) {
        this.chains = chains;
        int subjects = timeline.study().subjects().size();
        long[] keys = new long[subjects];
        for (int i = 0; i < subjects; i++) keys[i] = ((long) -timeline.stepCount(i) << 32) + i;
        Arrays.sort(keys);
        subjectAt = new int[subjects];
        for (int rank = 0; rank < subjects; rank++) subjectAt[rank] = (int) keys[rank];

        int slots = Math.multiplyExact(subjects, chains);
        int padded = TiledRows.padded(slots);
        int[] firstRow = new int[padded / Program.LANES + 1];
        for (int tile = 1; tile < firstRow.length; tile++) {
            firstRow[tile] = firstRow[tile - 1] + timeline.stepCount(subjectOf((tile - 1) * Program.LANES));
        }
        boolean equalLengths = timeline.stepCount(subjectAt[0]) == timeline.stepCount(subjectAt[subjects - 1]);
        List<double[]> fields = new ArrayList<>();
        for (Map.Entry<String, double[]> field : timeline.fields().entrySet()) {
            if (equalLengths && isConstant(field.getValue(), timeline.steps().size())) {
                constants.put(field.getKey(), field.getValue()[0]);
            } else {
                stored.put(field.getKey(), fields.size());
                fields.add(field.getValue());
            }
        }
        rows = new TiledRows(slots, 0, firstRow, new double[0]);
        TiledRows filled = new TiledRows(
                slots,
                fields.size(),
                firstRow,
                new double[Math.multiplyExact(firstRow[firstRow.length - 1], fields.size() * Program.LANES)]);
        for (int slot = 0; slot < padded; slot++)
            fill(filled, slot, timeline, subjectOf(Math.min(slot, slots - 1)), fields);
        fields.clear();
        session = opener.apply(filled);
    }

    private static void fill(TiledRows rows, int slot, Timeline timeline, int subject, List<double[]> fields) {
        int first = timeline.firstStep(subject);
        for (int field = 0; field < fields.size(); field++) {
            double[] source = fields.get(field);
            for (int step = 0; step < timeline.stepCount(subject); step++)
                rows.values()[rows.index(slot, step, field, fields.size())] = source[first + step];
        }
    }

    private static boolean isConstant(double[] values, int length) {
        for (int i = 1; i < length; i++) {
            if (values[i] != values[0]) return false;
        }
        return true;
    }

    /** The share of the lanes' steps that are some slot's own, and not padding. */
    double busyShare(Timeline timeline) {
        return (double) timeline.steps().size() * chains / rows.rowCount() / Program.LANES;
    }

    int subjectOf(int slot) {
        return subjectAt[slot / chains];
    }
}
