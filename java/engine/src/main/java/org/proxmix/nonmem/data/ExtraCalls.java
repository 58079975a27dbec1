package org.proxmix.nonmem.data;

import java.util.List;
import java.util.stream.IntStream;

/**
 * The items XVID1 to XVID5. NONMEM passes a record to its code once for each of them up to the first that is -1, with that value as
 * the EVID; where XVID1 is -1, the record keeps its own. Each such call becomes a record.
 */
final class ExtraCalls {
    private static final int MOST = 5;
    private static final List<String> DOSE_ITEMS = List.of("AMT", "RATE", "II", "ADDL", "SS");

    private ExtraCalls() {}

    static Dataset of(Dataset data) {
        if (!data.has("XVID1")) return data;
        if (!data.has("EVID")) throw data.input.line.fault("$INPUT has XVID1, but no EVID", "Add the item EVID");
        double[][] extra = IntStream.rangeClosed(1, MOST)
                .mapToObj(k -> "XVID" + k)
                .takeWhile(data::has)
                .map(data::get)
                .toArray(double[][]::new);
        int[] counts = new int[data.size()];
        for (int row = 0; row < counts.length; row++) {
            while (counts[row] < extra.length && extra[counts[row]][row] != -1) counts[row]++;
        }
        int[] records = IntStream.range(0, counts.length)
                .flatMap(row -> IntStream.range(0, Math.max(1, counts[row])).map(call -> row))
                .toArray();
        Dataset calls = data.withCalls(records);
        double[] events = calls.get("EVID");
        for (int row = 0, call = 0; row < events.length; row++) {
            call = calls.isFurtherCall(row) ? call + 1 : 0;
            if (counts[records[row]] > 0) events[row] = extra[call][records[row]];
        }
        calls.put("EVID", events);
        if (calls.has("MDV")) {
            double[] missing = calls.get("MDV");
            calls.put("MDV", calls.each(row -> missing[row] + (events[row] != 0 && missing[row] % 2 == 0 ? 1 : 0)));
        }
        for (String item : DOSE_ITEMS) {
            if (!calls.has(item)) continue;
            double[] values = calls.get(item);
            calls.put(
                    item,
                    calls.each(row ->
                            counts[records[row]] == 0 || events[row] == 1 || events[row] == 4 ? values[row] : 0));
        }
        return calls;
    }
}
