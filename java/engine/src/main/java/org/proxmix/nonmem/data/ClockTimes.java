package org.proxmix.nonmem.data;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.List;
import org.proxmix.input.Words;

/** NM-TRAN's day-time translation: clock times and dates become hours since a subject's first record, to two decimals.
 * TRANSLATE divides the times, whether or not they were worked out so. */
final class ClockTimes {
    /** Where the day, the month and the year stand in DATE, DAT1, DAT2 and DAT3. */
    private static final List<String> ORDERS = List.of("MDY", "DMY", "YMD", "YDM");

    private final Dataset data;
    private final DataRecord options;

    ClockTimes(Dataset data, DataRecord options) {
        this.data = data;
        this.options = options;
    }

    void apply() {
        String date = InputRecord.DATES.stream()
                .filter(name -> data.input.position(name) >= 0)
                .findFirst()
                .orElse("");
        if (data.has("TIME") && (!date.isEmpty() || hasColons("TIME"))) {
            double[] events = data.get("EVID");
            double[] times = data.each(row -> hours("TIME", row) + (date.isEmpty() ? 0 : 24 * days(date, row)));
            double origin = 0;
            for (int row = 0; row < times.length; row++) {
                if (data.startsSubject(row) || events[row] == 3 || events[row] == 4) origin = times[row];
                times[row] -= origin;
            }
            data.put("TIME", translated("TIME", times));
        } else if (data.has("TIME") && options.translations.containsKey("TIME")) {
            data.put("TIME", translated("TIME", data.get("TIME")));
        }
        if (data.has("II") && (hasColons("II") || options.translations.containsKey("II")))
            data.put("II", translated("II", data.each(row -> hours("II", row))));
    }

    private boolean hasColons(String item) {
        double[] values = data.withGaps(item);
        return !data.where(
                        row -> Double.isNaN(values[row]) && data.text(item, row).contains(":"))
                .isEmpty();
    }

    private double[] translated(String item, double[] hours) {
        double[] translation = options.translations.getOrDefault(item, new double[] {1, DataRecord.USUAL_DECIMALS});
        double unit = Math.pow(10, translation[1]);
        return data.each(row -> Math.floor(hours[row] / translation[0] * unit + 0.5) / unit);
    }

    private double hours(String item, int row) {
        String[] parts = data.text(item, row).split(":", -1);
        double hours = parts.length > 3 ? Double.NaN : 0;
        for (int k = 0; k < parts.length; k++)
            hours += (parts[k].isEmpty() ? 0 : Row.number(parts[k])) / Math.pow(60, k);
        if (Double.isNaN(hours))
            throw data.fault(
                    row,
                    item + " is " + Words.quote(data.text(item, row)) + ", which is not a time",
                    "Write hours, or a clock time such as 8:30");
        return hours;
    }

    /** One number counts days, and two are a month and a day. */
    private double days(String item, int row) {
        String text = data.text(item, row);
        if (text.equals(Row.NULL) || text.matches("-?\\d+(\\.\\d*)?")) return Row.number(text);
        String[] parts = text.split("\\D", -1);
        String order = ORDERS.get(InputRecord.DATES.indexOf(item));
        if (parts.length == 2) order = order.replace("Y", "");
        try {
            if (parts.length != order.length()) throw new DateTimeException(text);
            String written = parts.length == 2 ? "2001" : parts[order.indexOf('Y')];
            int year = Integer.parseInt(written);
            if (written.length() <= 2) year += year <= options.lastOf2000s ? 2000 : 1900;
            return (double) LocalDate.of(
                            year,
                            Integer.parseInt(parts[order.indexOf('M')]),
                            Integer.parseInt(parts[order.indexOf('D')]))
                    .toEpochDay();
        } catch (DateTimeException | NumberFormatException invalid) {
            throw data.fault(
                    row,
                    item + " is " + Words.quote(text) + ", which is not a date in the order " + order,
                    "DATE is month-day-year, DAT1 day-month-year, DAT2 year-month-day and DAT3 year-day-month");
        }
    }
}
