package org.proxmix.report;

import java.nio.file.Path;
import java.util.List;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.input.Words;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Response;
import org.proxmix.output.TextTable;
import org.proxmix.plot.Chart;
import org.proxmix.plot.Markup;
import org.proxmix.run.Provenance;

/** {@code report.html}: one page without scripts, which loads nothing else. */
final class ReportPage {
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
            svg { max-width: 100%; height: auto; vertical-align: top; break-inside: avoid; }
            @media print { body { margin: 0; font-size: 11px; } svg { zoom: 0.6; } tr { break-inside: avoid; } }
            """;

    private final FitReport report;
    private final StringBuilder html = new StringBuilder();

    ReportPage(FitReport report) {
        this.report = report;
    }

    String html() {
        String name = report.fitted.study().analysis().name();
        html.append(
                        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")
                .append(
                        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\"><link rel=\"icon\" href=\"data:,\">");
        element("title", name + " - Proxmix");
        html.append("<style>").append(STYLE).append("</style></head><body>");
        element("h1", name);
        verdict();
        section(
                "Estimates",
                report.criteria() + "." + (report.conditioning().isEmpty() ? "" : " " + report.conditioning() + "."));
        table(report.table());
        if (report.selection != null) selection(report.selection);
        plots(new FitCharts(report.fitted));
        section(
                "This run",
                "Proxmix " + Provenance.version() + "; "
                        + report.provenance.describe().replace("\n", ". ") + ".");
        for (Path input : report.provenance.inputs()) element("p", input.toString());
        return html.append("</body></html>\n").toString();
    }

    private void verdict() {
        html.append(report.converged() ? "<div class=\"verdict\">" : "<div class=\"verdict failed\">");
        element(
                "strong",
                !report.converged()
                        ? "Not converged"
                        : Words.fold(report.verdict().substring(0, 1))
                                + report.verdict().substring(1));
        element("p", report.sizes() + ". " + report.headline());
        html.append("</div><ul>");
        for (String warning : report.warnings) element("li", warning);
        html.append("</ul>");
    }

    private void selection(SelectionReport selection) {
        section(
                "Selection",
                "A negative change in the criterion favours a term. Corrected effects allow for having been selected. The path shows the penalized coefficients, per standard deviation of their term.");
        table(selection.table(Integer.MAX_VALUE));
        for (String remark : selection.remarks()) element("p", remark + ".");
        for (Chart chart : selection.charts()) html.append(chart.svg());
    }

    private void plots(FitCharts charts) {
        Diagnostics diagnostics = report.fitted.diagnostics();
        if (report.bootstrap != null)
            section(
                    "Bootstrap",
                    "The replicates' estimates; the line is the estimate from all the data.",
                    FitCharts.distributions(report.bootstrap, report.estimates));
        section(
                "Convergence",
                "The iterates should level off before the line, where smoothing starts. The dot is the final estimate"
                        + (report.selection == null
                                ? "."
                                : ", with the selected terms; the iterates are without them."),
                charts.traces());
        section(
                "Observed against predicted",
                "The points should scatter evenly about the diagonal. Orange points are censored, and drawn at their limit."
                        + charts.thinning(),
                charts.predictions());
        section(
                "Residuals",
                "Each kind should be standard normal, with no trend in its orange running mean.",
                charts.residuals());
        section(
                "Individual fits",
                "Some subjects, spread evenly through the file: their data, their own prediction, and dashed, the population's.",
                charts.individuals());
        section(
                "Random effects against covariates",
                "The strongest relations. A trend suggests a missing effect; high shrinkage hides one.",
                charts.covariates());
        section(
                "Visual predictive check",
                "Lines are the data, and should mostly lie in the bands, which hold 95% of " + diagnostics.replicates()
                        + " simulated studies of " + Words.count(diagnostics.checkedSubjects(), "subject")
                        + ". Dashed lines are the simulations' medians."
                        + (dropsOut()
                                ? " Simulated subjects are seen at the real ones' times, so dropout that depends on a marker can move its data out of the bands."
                                : ""),
                charts.checks());
    }

    private boolean dropsOut() {
        List<Endpoint> observations = report.fitted.study().model().endpoints();
        return observations.size() > 1
                && observations.stream().anyMatch(observation -> observation.response() == Response.EVENT);
    }

    private void section(String title, String note, List<Chart> charts) {
        if (charts.isEmpty()) return;
        section(title, note);
        for (Chart chart : charts) html.append(chart.svg());
    }

    private void section(String title, String note) {
        element("h2", title);
        element("p", note);
    }

    private void table(TextTable table) {
        html.append("<table>");
        for (int r = 0; r < table.rows().size(); r++) {
            html.append("<tr>");
            for (String cell : table.rows().get(r)) element(r == 0 ? "th" : "td", cell);
            html.append("</tr>");
        }
        html.append("</table>");
    }

    private void element(String tag, String text) {
        html.append('<')
                .append(tag)
                .append('>')
                .append(Markup.escape(text))
                .append("</")
                .append(tag)
                .append(">\n");
    }
}
