package org.proxmix.plot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoublePredicate;
import org.proxmix.math.Quantiles;

/** A two-dimensional chart, as SVG without scripts. Values that are not finite are left out. */
public final class Chart {
    /** Okabe and Ito's colours, which colour-blind readers can tell apart. */
    private static final List<String> COLOURS =
            List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000");

    public static final String BLUE = colour(0);
    public static final String ORANGE = colour(1);
    public static final String GREY = "#999999";

    /** One line of a forest plot. */
    public record Interval(String label, double value, double from, double to) {}

    private static final int FOREST_LINE = 22;
    private static final int FOREST_WIDTH = 520;
    private static final int LONGEST_LABEL = 60;
    private static final int WIDEST = 1140;
    private static final int MARGIN = 66;
    private static final int TOP = 26;
    private static final int BOTTOM = 42;
    private static final int RIGHT = 12;
    private static final int LEGEND_LINE = 15;
    private static final double CHARACTER = 6.5;

    private final String title;
    private final Axis x;
    private final Axis y;
    private final List<Consumer<StringBuilder>> marks = new ArrayList<>();
    private final Map<String, String> legend = new LinkedHashMap<>();
    private int left = MARGIN;
    private int width = 380;
    private int height = 280;

    /** A chart whose axes have no labels shows no axes. */
    public Chart(String title, String xLabel, String yLabel) {
        this.title = title;
        x = new Axis(xLabel);
        y = new Axis(yLabel);
    }

    /** The intervals from top to bottom, about a line at no effect. Ratios go on a log scale. */
    public static Chart forest(String title, String label, boolean ratios, List<Interval> intervals) {
        Chart chart = new Chart(title, label, "").logarithmic(ratios, false).vertical(ratios ? 1 : 0);
        chart.left += (int) (CHARACTER
                * Math.min(
                        LONGEST_LABEL,
                        intervals.stream()
                                .mapToInt(each -> each.label().length())
                                .max()
                                .orElse(0)));
        chart.y.include(0.5, 0.5 - intervals.size());
        for (int k = 0; k < intervals.size(); k++) {
            Interval each = intervals.get(k);
            double level = -k;
            chart.line(new double[] {each.from(), each.to()}, new double[] {level, level}, BLUE)
                    .points(new double[] {each.value()}, new double[] {level}, ORANGE);
            chart.marks.add(svg -> text(svg, chart.left - 4, chart.up(level) + 4, "end", each.label()));
        }
        return chart.size(chart.left + FOREST_WIDTH, TOP + BOTTOM + FOREST_LINE * intervals.size());
    }

    public static String colour(int index) {
        return COLOURS.get(index % COLOURS.size());
    }

    public Chart size(int wide, int high) {
        width = wide;
        height = high;
        return this;
    }

    /** Call it before adding marks. */
    public Chart logarithmic(boolean across, boolean upward) {
        x.logarithmic = across;
        y.logarithmic = upward;
        return this;
    }

    /** Makes the upward axis logarithmic. What falls under the floor is drawn at it. Call it before adding marks. */
    public Chart logarithmicFrom(double floor) {
        y.logarithmic = true;
        y.floor = floor;
        return this;
    }

    /** Names a place along the chart, which then shows no numbers. */
    public Chart tick(double at, String name) {
        x.names.put(at, name);
        return this;
    }

    /** A box for each group: its quartiles and median, whiskers to the last values within 1.5 times its height, and dots beyond. */
    public Chart boxes(List<String> names, List<double[]> groups) {
        int longest = names.stream().mapToInt(String::length).max().orElse(0);
        width = Math.max(width, Math.min(WIDEST, left + RIGHT + (int) (names.size() * (longest + 2) * CHARACTER)));
        int room = Math.max(2, (int) ((width - left - RIGHT) / CHARACTER / names.size()) - 1);
        for (int k = 0; k < names.size(); k++) {
            String name = names.get(k);
            tick(
                    k,
                    name.codePointCount(0, name.length()) <= room
                            ? name
                            : name.substring(0, name.offsetByCodePoints(0, room - 1)) + "…");
        }
        x.include(-0.5, names.size() - 0.5);
        for (int k = 0; k < groups.size(); k++) {
            if (groups.get(k).length > 0) box(k, Quantiles.sorted(groups.get(k)));
        }
        return this;
    }

    private void box(double at, double[] sorted) {
        double lower = Quantiles.of(sorted, 0.25);
        double median = Quantiles.of(sorted, 0.5);
        double upper = Quantiles.of(sorted, 0.75);
        DoublePredicate near = value -> Math.max(lower - value, value - upper) <= 1.5 * (upper - lower);
        double[] inside = Arrays.stream(sorted).filter(near).toArray();
        double[] outside = Arrays.stream(sorted).filter(near.negate()).toArray();
        double[] sides = {at - 0.3, at + 0.3};
        band(sides, new double[] {lower, lower}, new double[] {upper, upper}, BLUE)
                .line(new double[] {at, at}, new double[] {Math.min(lower, inside[0]), lower}, BLUE)
                .line(new double[] {at, at}, new double[] {upper, Math.max(upper, inside[inside.length - 1])}, BLUE)
                .line(sides, new double[] {median, median}, ORANGE, 2)
                .points(Arrays.stream(outside).map(value -> at).toArray(), outside, BLUE);
    }

    public Chart key(String name, String colour) {
        legend.put(name, colour);
        return this;
    }

    public Chart points(double[] xs, double[] ys, String colour) {
        String style = stroke(colour, xs.length > 1500 ? 2.5 : 4.5) + " stroke-linecap=\"round\" opacity=\""
                + (xs.length > 100 ? 0.55 : 0.9) + "\"";
        return path(xs, ys, style, false);
    }

    public Chart line(double[] xs, double[] ys, String colour) {
        return line(xs, ys, colour, 1.6);
    }

    public Chart line(double[] xs, double[] ys, String colour, double thickness) {
        return path(xs, ys, stroke(colour, thickness), true);
    }

    public Chart dashed(double[] xs, double[] ys, String colour) {
        return path(xs, ys, stroke(colour, 1.4) + " stroke-dasharray=\"5 3\"", true);
    }

    public Chart band(double[] xs, double[] lower, double[] upper, String colour) {
        double[] around = new double[2 * xs.length];
        double[] edge = new double[around.length];
        for (int i = 0; i < xs.length; i++) {
            around[i] = around[around.length - 1 - i] = xs[i];
            edge[i] = lower[i];
            edge[around.length - 1 - i] = upper[i];
        }
        return path(
                around,
                edge,
                "fill=\"" + colour + "\" opacity=\"0.22\""
                        + (xs.length == 1 ? " stroke-width=\"24\" stroke=\"" + colour + "\"" : ""),
                true);
    }

    /** A level across the whole chart. */
    public Chart horizontal(double level) {
        y.include(level);
        marks.add(svg -> rule(svg, left, up(level), width - RIGHT, up(level), "#555"));
        return this;
    }

    public Chart vertical(double level) {
        x.include(level);
        marks.add(svg -> rule(svg, across(level), TOP, across(level), height - BOTTOM, "#555"));
        return this;
    }

    /** Text centred just above a point. */
    public Chart label(double atX, double atY, String text) {
        x.include(atX);
        y.include(atY);
        marks.add(svg -> {
            double half = text.length() * CHARACTER / 2;
            text(svg, Math.max(half, Math.min(width - half, across(atX))), up(atY) - 5, "middle", text);
        });
        return this;
    }

    private static String stroke(String colour, double thickness) {
        return "fill=\"none\" stroke=\"" + colour + "\" stroke-width=\"" + (float) thickness + "\"";
    }

    private Chart path(double[] xs, double[] ys, String style, boolean joined) {
        for (int i = 0; i < xs.length; i++) {
            if (!x.hasPlaceFor(xs[i]) || !y.hasPlaceFor(ys[i])) continue;
            x.include(xs[i]);
            y.include(ys[i]);
        }
        marks.add(svg -> {
            svg.append("<path class=\"mark\" ").append(style).append(" d=\"");
            Set<Long> drawn = new HashSet<>();
            boolean first = true;
            for (int i = 0; i < xs.length; i++) {
                double offset = across(xs[i]);
                double top = up(ys[i]);
                // A dot that another covers would only add to the size.
                if (!Double.isFinite(offset + top)
                        || !(joined || drawn.add(Math.round(offset) * 100_003 + Math.round(top)))) continue;
                tenths(tenths(svg.append(joined && !first ? 'L' : 'M'), offset).append(' '), top)
                        .append(joined ? "" : "h0");
                first = false;
            }
            svg.append("\"/>");
        });
        return this;
    }

    private double across(double value) {
        return left + x.share(value) * (width - left - RIGHT);
    }

    private double up(double value) {
        return height - BOTTOM - y.share(value) * (height - TOP - BOTTOM);
    }

    private static StringBuilder tenths(StringBuilder svg, double value) {
        long rounded = Math.max(0, Math.round(10 * value));
        return svg.append(rounded / 10).append('.').append(rounded % 10);
    }

    private static void rule(StringBuilder svg, double x1, double y1, double x2, double y2, String colour) {
        tenths(
                tenths(svg.append("<path stroke=\"").append(colour).append("\" d=\"M"), x1)
                        .append(' '),
                y1);
        tenths(tenths(svg.append('L'), x2).append(' '), y2).append("\"/>");
    }

    private static void text(StringBuilder svg, double offset, double top, String anchor, String text) {
        tenths(tenths(svg.append("<text x=\""), offset).append("\" y=\""), top);
        svg.append("\" text-anchor=\"")
                .append(anchor)
                .append("\">")
                .append(Markup.escape(text))
                .append("</text>");
    }

    private void axes(StringBuilder svg) {
        x.ticks().forEach((value, label) -> {
            rule(svg, across(value), TOP, across(value), height - BOTTOM, "#e6e6e6");
            text(svg, across(value), height - BOTTOM + 14, "middle", label);
        });
        (y.label.isEmpty() ? Map.<Double, String>of() : y.ticks()).forEach((value, label) -> {
            rule(svg, left, up(value), width - RIGHT, up(value), "#e6e6e6");
            text(svg, left - 4, up(value) + 4, "end", label);
        });
        text(svg, (left + width - RIGHT) / 2.0, height - 10, "middle", x.label);
        svg.append("<g transform=\"translate(0 ").append(height).append(") rotate(-90)\">");
        text(svg, (BOTTOM + height - TOP) / 2.0, 12, "middle", y.label);
        svg.append("</g>");
    }

    /** Draws the keys under the chart, and returns the height of the whole. */
    private int legend(StringBuilder svg) {
        double offset = width;
        int top = height - LEGEND_LINE + 6;
        for (Map.Entry<String, String> key : legend.entrySet()) {
            double length = 26 + CHARACTER * key.getKey().length();
            if (offset + length > width) {
                offset = left;
                top += LEGEND_LINE;
            }
            tenths(
                    svg.append("<rect width=\"12\" height=\"6\" fill=\"")
                            .append(key.getValue())
                            .append("\" x=\""),
                    offset);
            svg.append("\" y=\"").append(top - 7).append("\"/>");
            text(svg, offset + 16, top, "start", key.getKey());
            offset += length;
        }
        return Math.max(height, top + 6);
    }

    private static String opening(int width, int height, String description) {
        return "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" aria-label=\"" + Markup.escape(description)
                + "\" width=\"" + width + "\" height=\"" + height + "\" viewBox=\"0 0 " + width + " " + height
                + "\" font-family=\"sans-serif\" font-size=\"11\" fill=\"#222\"><rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>";
    }

    public String svg() {
        StringBuilder svg = new StringBuilder("<g font-weight=\"bold\" font-size=\"12\">");
        text(svg, left, 14, "start", title);
        svg.append("</g>");
        if (!x.label.isEmpty()) axes(svg);
        for (Consumer<StringBuilder> mark : marks) mark.accept(svg);
        return opening(width, legend(svg), title) + svg + "</svg>";
    }

    /** Charts of one size, side by side in one picture. */
    public static String grid(String description, int columns, List<Chart> charts) {
        int wide = charts.get(0).width;
        int high = charts.stream()
                .mapToInt(chart -> chart.legend(new StringBuilder()))
                .max()
                .orElse(0);
        StringBuilder svg = new StringBuilder(
                opening(wide * columns, high * ((charts.size() + columns - 1) / columns), description));
        for (int i = 0; i < charts.size(); i++)
            svg.append("<g transform=\"translate(" + i % columns * wide + " " + i / columns * high + ")\">"
                    + charts.get(i).svg() + "</g>");
        return svg + "</svg>\n";
    }
}
