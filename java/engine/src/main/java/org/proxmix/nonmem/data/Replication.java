package org.proxmix.nonmem.data;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.proxmix.input.Limits;

/**
 * The copies of subjects that the item REPL_ and then the option REPL ask for. A copy's ID is its subject's plus a fraction, so that
 * it is a subject of its own.
 */
final class Replication {
    private Replication() {}

    static Dataset of(Dataset data, DataRecord options) {
        if (!data.has("REPL_") && options.copies == 1) return data;
        if (!data.has("ID")) throw options.line.fault("copies of subjects need an ID", "Name that item in $INPUT");
        double[] counts = data.has("REPL_") ? data.get("REPL_") : data.each(row -> 1);
        double[] ids = data.get("ID");
        IntStream.Builder rows = IntStream.builder();
        long size = 0;
        int start = 0;
        for (int row = 0; row < data.size(); row++) {
            if (!data.endsSubject(row)) continue;
            if (ids[start] != Math.rint(ids[start]))
                throw data.fault(start, "a subject that is copied has a fraction in its ID", "Use whole numbers");
            if (counts[start] < 0)
                throw data.fault(
                        start, "REPL_ is negative", "Give the number of copies, or 0 to leave the subject out");
            for (int copy = 1; copy <= counts[start]; copy++) {
                size += (long) (row + 1 - start) * options.copies;
                Limits.require(data.source, size, Limits.ROWS, "rows, with the copies of subjects");
                IntStream.rangeClosed(start, row).forEach(rows);
            }
            start = row + 1;
        }
        if (size == 0) throw data.fault(0, "REPL_ leaves no subject", "Give some subject 1 or more");
        Dataset copies = data.only(rows.build().toArray()).repeated(options.copies);
        copies.put("ID", distinctIds(copies));
        return copies;
    }

    private static double[] distinctIds(Dataset copies) {
        double[] ids = copies.get("ID");
        int[] earlier = new int[ids.length];
        Map<Double, Integer> seen = new HashMap<>();
        double places = 10;
        for (int row = 0; row < ids.length; row++) {
            earlier[row] = copies.startsSubject(row) ? seen.merge(ids[row], 1, Integer::sum) - 1 : earlier[row - 1];
            if (earlier[row] >= places) places *= 10;
        }
        for (int row = 0; row < ids.length; row++) ids[row] = (ids[row] * places + earlier[row]) / places;
        return ids;
    }
}
