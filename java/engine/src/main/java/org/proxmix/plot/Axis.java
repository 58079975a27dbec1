package org.proxmix.plot;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Map;
import java.util.TreeMap;

/** Maps values to one side of a chart, and chooses its ticks. */
final class Axis {
    final String label;
    boolean logarithmic;

    /** Values under it are drawn at it. */
    double floor = Double.NEGATIVE_INFINITY;

    /** If there are any, they stand at their places, and no numbers do. */
    final Map<Double, String> names = new TreeMap<>();

    private double least = Double.POSITIVE_INFINITY;
    private double most = Double.NEGATIVE_INFINITY;

    Axis(String label) {
        this.label = label;
    }

    private double scaled(double value) {
        return logarithmic ? Math.log10(value) : value;
    }

    boolean hasPlaceFor(double value) {
        return Double.isFinite(scaled(Math.max(floor, value)));
    }

    void include(double... values) {
        for (double value : values) {
            double place = scaled(Math.max(floor, value));
            if (!Double.isFinite(place)) continue;
            least = Math.min(least, place);
            most = Math.max(most, place);
        }
    }

    private double margin() {
        return most - least > 1e-9 * Math.abs(most) ? 0.04 * (most - least) : Math.max(0.1 * Math.abs(most), 1e-3);
    }

    private double start() {
        return least > most ? 0 : least - margin();
    }

    private double end() {
        return least > most ? 1 : most + margin();
    }

    /** From 0 to 1 along the axis; not finite for a value that has no place. */
    double share(double value) {
        return (scaled(Math.max(floor, value)) - start()) / (end() - start());
    }

    /** Round values, with their labels. */
    Map<Double, String> ticks() {
        if (!names.isEmpty()) return names;
        Map<Double, String> ticks = new TreeMap<>();
        boolean decades = logarithmic && end() - start() > 0.9;
        double from = logarithmic && !decades ? Math.pow(10, start()) : start();
        double to = logarithmic && !decades ? Math.pow(10, end()) : end();
        double unit = Math.pow(10, Math.floor(Math.log10((to - from) / 6)));
        double step = unit * ((to - from) / unit <= 12 ? 2 : (to - from) / unit <= 30 ? 5 : 10);
        if (decades) step = Math.ceil(step);
        for (long k = (long) Math.floor(from / step); k * step <= to; k++) {
            for (double multiple : decades && to - from < 2.5 ? new double[] {1, 3} : new double[] {1}) {
                double value = decades ? multiple * Math.pow(10, k * step) : k * step;
                if (value >= floor && share(value) >= 0 && share(value) <= 1) ticks.put(value, text(value));
            }
        }
        return ticks;
    }

    private static String text(double value) {
        BigDecimal round = new BigDecimal(value, new MathContext(8)).stripTrailingZeros();
        return value != 0 && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e6)
                ? round.toString().replace("E+", "E")
                : round.toPlainString();
    }
}
