package org.proxmix.report;

import java.util.List;
import java.util.stream.IntStream;
import org.proxmix.diagnose.Check;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.input.Words;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Response;
import org.proxmix.plot.Page;
import org.proxmix.study.Observations;

/** {@code report.html}: its sections in order, and what each tells the reader to look for. */
final class ReportPage {
    private final FitReport report;
    private final FitResult fitted;
    private final Page page;
    private final double[] floors;

    ReportPage(FitReport report) {
        this.report = report;
        fitted = report.fitted;
        page = new Page(fitted.study().analysis().name());
        floors = Panels.logFloors(
                fitted.study().observations(), fitted.diagnostics().measurements());
    }

    String html() {
        page.verdict(
                report.converged(),
                !report.converged()
                        ? "Not converged"
                        : Words.fold(report.verdict().substring(0, 1))
                                + report.verdict().substring(1),
                report.sizes() + ". " + report.headline(),
                report.warnings);
        page.section(
                "Estimates",
                report.criteria() + "." + (report.conditioning().isEmpty() ? "" : " " + report.conditioning() + "."));
        page.table(report.table().rows());
        if (report.selection != null) selection(report.selection);
        estimates();
        observations();
        new SubjectCharts(fitted, floors).addTo(page);
        effects();
        checks();
        page.section(
                "The model",
                report.selection == null ? "As it was read." : "As it was read, without the selected terms.");
        page.verbatim(report.provenance.modelText());
        page.section("This run", "The same files, options, version and back end give the same result.");
        page.facts(report.provenance.record());
        return page.html();
    }

    private void selection(SelectionReport selection) {
        page.section(
                "Selection",
                "A negative change in the criterion favours a term. Corrected effects allow for having been selected. The path shows the penalized coefficients, per standard deviation of their term.");
        page.table(selection.table(Integer.MAX_VALUE).rows());
        for (String remark : selection.remarks()) page.paragraph(remark + ".");
        page.charts(selection.charts());
    }

    private void estimates() {
        if (report.bootstrap != null)
            page.section(
                    "Bootstrap",
                    "The replicates' estimates; the line is the estimate from all the data.",
                    EstimateCharts.distributions(report.bootstrap, report.estimates));
        page.section(
                "Convergence",
                "The iterates should level off before the line, where smoothing starts. The dot is the final estimate"
                        + (report.selection == null
                                ? "."
                                : ", with the selected terms; the iterates are without them."),
                EstimateCharts.traces(fitted));
    }

    private void observations() {
        ObservationCharts charts = new ObservationCharts(fitted, floors);
        page.section(
                "Observed against predicted",
                "The points should scatter evenly about the diagonal. Orange points are censored, and drawn at their limit. A log scale leaves out values at or near 0."
                        + charts.thinning(),
                charts.predictions());
        page.section(
                "Residuals",
                "Each kind should be standard normal, with no trend in its orange running mean.",
                charts.residuals());
        page.section(
                "QQ plots of residuals",
                "The points should follow the line. Ends that bend away from it mean outliers or a wrong error model. With few samples a subject, IWRES are too small; trust NPDE.",
                charts.quantiles());
    }

    private void effects() {
        EffectCharts charts = new EffectCharts(fitted);
        page.section(
                "QQ plots of random effects",
                "The points should be straight. Shrinkage makes them flatter than the line; a step suggests two groups of subjects.",
                charts.quantiles());
        page.section(
                "Random effects against each other",
                "The strongest pairs. A trend that the model lacks suggests a correlation, or a covariate that acts on both.",
                charts.pairs());
        page.section(
                "Random effects against covariates",
                "The strongest relations. A trend suggests a missing effect; high shrinkage hides one. A box holds the middle half of a level's subjects, whose number is in brackets.",
                charts.covariates());
    }

    private void checks() {
        Diagnostics diagnostics = fitted.diagnostics();
        List<Check> checks = diagnostics.checks();
        page.section(
                "Visual predictive check",
                "Lines are the data, and should mostly lie in the bands, which hold 95% of " + diagnostics.replicates()
                        + " simulated studies of " + Words.count(diagnostics.checkedSubjects(), "subject")
                        + ". Dashed lines are the simulations' medians. On a log scale, what is near or under 0 lies along the bottom."
                        + (censors()
                                ? " Values beyond a limit count as that limit, in the data and in the simulations alike. A black point is such a limit, and hides the true percentile."
                                : "")
                        + (dropsOut()
                                ? " A simulated subject is seen at the real one's times, until its own event."
                                : "")
                        + (report.provenance.options().stratify().isEmpty()
                                ? " To split the check by a column, add --stratify COLUMN."
                                : ""),
                CheckCharts.of(checks, Check::isPlain, floors));
        List<String> omissions = diagnostics.measurements().omissions();
        if (!omissions.isEmpty()) page.section("Not checked", String.join(" ", omissions));
        page.section(
                "Check by time after dose",
                "The same, with time counted from each subject's latest dose. Samples before the first dose are left out.",
                CheckCharts.of(
                        checks, check -> check.afterDose() && check.stratum().isEmpty(), floors));
        page.section(
                "Check by stratum",
                "The same within each stratum. One that strays from its bands suggests a missing effect of the column.",
                CheckCharts.of(checks, check -> !check.stratum().isEmpty(), floors));
    }

    private boolean censors() {
        Observations observations = fitted.study().observations();
        return IntStream.range(0, observations.count())
                .anyMatch(k -> fitted.diagnostics().measurements().isCensored(observations.row(k)));
    }

    private boolean dropsOut() {
        List<Endpoint> observations = fitted.study().model().endpoints();
        return observations.size() > 1
                && observations.stream().anyMatch(observation -> observation.response() == Response.EVENT);
    }
}
