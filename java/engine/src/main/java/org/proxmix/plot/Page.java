package org.proxmix.plot;

import java.util.List;
import java.util.Locale;
import java.util.Map;

/** An HTML page without scripts, which loads nothing else. All text that it is given stays text. */
public final class Page {
    private static final String STYLE = """
            body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 1160px; margin: 2em auto; padding: 0 1em; }
            h1 { margin-bottom: 0.2em; overflow-wrap: anywhere; }
            h2 { margin: 1.6em 0 0.2em; border-bottom: 1px solid #ccc; break-after: avoid; }
            p { margin: 0.4em 0; overflow-wrap: anywhere; }
            h2 + p { color: #555; break-after: avoid; }
            .verdict { border-left: 6px solid #0072b2; background: #eef5fa; padding: 0.5em 1em; }
            .failed, li { border-left: 6px solid #d55e00; background: #fdf3ec; }
            ul { padding: 0; list-style: none; }
            li { padding: 0.3em 1em; margin: 0.3em 0; overflow-wrap: anywhere; }
            table { border-collapse: collapse; margin: 0.8em 0; font-variant-numeric: tabular-nums; }
            th, td { padding: 0.15em 0.9em; text-align: right; border-bottom: 1px solid #e6e6e6; }
            th:first-child, td:first-child { text-align: left; padding-left: 0; overflow-wrap: anywhere; }
            .facts td { text-align: left; vertical-align: top; white-space: pre-line; overflow-wrap: anywhere; }
            .facts td:first-child { white-space: nowrap; font-weight: bold; }
            nav a { margin-right: 1em; color: #0072b2; display: inline-block; }
            summary { cursor: pointer; color: #0072b2; margin: 0.4em 0; }
            pre { background: #f6f6f6; padding: 0.8em 1em; white-space: pre-wrap; overflow-wrap: anywhere; }
            svg { max-width: 100%; height: auto; vertical-align: top; break-inside: avoid; }
            @media print { body { margin: 0; font-size: 11px; } nav, details:not([open]) { display: none; } svg { zoom: 0.6; } tr { break-inside: avoid; } }
            """;

    private final String title;
    private final StringBuilder top = new StringBuilder();
    private final StringBuilder contents = new StringBuilder();
    private final StringBuilder body = new StringBuilder();

    public Page(String title) {
        this.title = title;
    }

    /** It stands above the list of contents. */
    public void verdict(boolean good, String verdict, String detail, List<String> warnings) {
        top.append(good ? "<div class=\"verdict\">" : "<div class=\"verdict failed\">")
                .append(element("strong", verdict))
                .append(element("p", detail))
                .append("</div><ul>");
        for (String warning : warnings) top.append(element("li", warning));
        top.append("</ul>");
    }

    public void section(String heading, String note) {
        String id = heading.toLowerCase(Locale.ROOT).replaceAll("[^a-z]+", "-");
        contents.append("<a href=\"#" + id + "\">" + Markup.escape(heading) + "</a>");
        body.append("<h2 id=\"" + id + "\">" + Markup.escape(heading) + "</h2>\n");
        paragraph(note);
    }

    /** Without charts, it is left out. */
    public void section(String heading, String note, List<Chart> charts) {
        if (charts.isEmpty()) return;
        section(heading, note);
        charts(charts);
    }

    public void paragraph(String text) {
        body.append(element("p", text));
    }

    public void verbatim(String text) {
        body.append(element("pre", text));
    }

    public void charts(List<Chart> charts) {
        body.append("<div>");
        for (Chart chart : charts) body.append(chart.svg());
        body.append("</div>");
    }

    /** Charts that a click unfolds. */
    public void folded(String summary, List<Chart> charts) {
        if (charts.isEmpty()) return;
        body.append("<details>").append(element("summary", summary));
        charts(charts);
        body.append("</details>");
    }

    /** The first row is the header. */
    public void table(List<String[]> rows) {
        body.append("<table>");
        for (int r = 0; r < rows.size(); r++) row(r == 0 ? "th" : "td", rows.get(r));
        body.append("</table>");
    }

    public void facts(Map<String, String> facts) {
        body.append("<table class=\"facts\">");
        facts.forEach((name, value) -> row("td", name, value));
        body.append("</table>");
    }

    private void row(String tag, String... cells) {
        body.append("<tr>");
        for (String cell : cells) body.append(element(tag, cell));
        body.append("</tr>");
    }

    private static String element(String tag, String text) {
        return "<" + tag + ">" + Markup.escape(text) + "</" + tag + ">\n";
    }

    public String html() {
        return "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">"
                + "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\"><link rel=\"icon\" href=\"data:,\">"
                + element("title", title + " - Proxmix") + "<style>" + STYLE + "</style></head><body>"
                + element("h1", title)
                + top + "<nav>" + contents + "</nav>" + body + "</body></html>\n";
    }
}
