package org.proxmix.report;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Estimate;
import org.proxmix.api.Fit;
import org.proxmix.infer.Inference;
import org.proxmix.infer.Outcome;
import org.proxmix.input.Words;
import org.proxmix.output.Bundle;
import org.proxmix.output.Json;
import org.proxmix.output.OutputFolder;
import org.proxmix.output.TextTable;
import org.proxmix.parameter.Theta;
import org.proxmix.run.Checkpoint;
import org.proxmix.run.Provenance;
import org.proxmix.run.StoredResult;
import org.proxmix.study.Study;

/** Assembles the result of {@code fit}, {@code select} or {@code bootstrap}. */
public final class FitReport {

    final FitResult fitted;
    final @Nullable SelectionReport selection;
    final @Nullable ReplicateSummary bootstrap;
    final Provenance provenance;
    final List<ReportedEstimate> estimates;
    final List<String> warnings = new ArrayList<>();
    private final Study study;
    private final Inference inference;
    private final List<String> selected = new ArrayList<>();
    private final double deviance;
    private final double aic;
    private final double bic;

    /** The outcomes are a bootstrap's replicates. */
    private FitReport(
            FitResult fitted, @Nullable SelectionReport selection, List<Outcome> outcomes, Provenance provenance) {
        this.fitted = fitted;
        this.provenance = provenance;
        study = fitted.study();
        inference = fitted.inference();
        this.selection = selection;
        ReplicateSummary refits = outcomes.isEmpty() ? null : new ReplicateSummary(outcomes);

        bootstrap = refits;
        estimates = ReportedEstimate.all(inference).stream()
                .map(each -> refits == null || each.fixed() ? each : each.with(refits.percentiles(each.name())))
                .toList();
        Theta theta = inference.theta();
        for (int i : FitTables.order(theta)) {
            if (theta.isCandidate(i)) selected.add(theta.name(i));
        }
        warnings.addAll(inference.warnings());
        if (refits != null) warnings.addAll(inference.converged() ? 0 : 1, refits.warnings());
        warnings.addAll(fitted.diagnostics().warnings());
        warnings.addAll(provenance.warningsWith(study));
        if (selection != null) warnings.addAll(selection.warnings());
        deviance = inference.optimum().deviance();
        aic = deviance + 2.0 * theta.free().length;
        bic = deviance + theta.free().length * Math.log(study.subjects().size());
    }

    public static Fit of(
            FitResult fitted, List<Outcome> outcomes, Provenance provenance, @Nullable Checkpoint checkpoint) {
        return of(new FitReport(fitted, null, outcomes, provenance), checkpoint);
    }

    public static Fit of(
            FitResult fitted, SelectionReport selection, Provenance provenance, @Nullable Checkpoint checkpoint) {
        return of(new FitReport(fitted, selection, List.of(), provenance), checkpoint);
    }

    private static Fit of(FitReport report, @Nullable Checkpoint checkpoint) {
        FitResult fitted = report.fitted;
        Provenance provenance = report.provenance;
        Result result = report.new Result();
        result.add("estimates.csv", FitTables.estimates(report.estimates));
        result.add("covariance.csv", FitTables.covariance(report.inference.theta(), report.inference.covariance()));
        result.add("individuals.csv", FitTables.individuals(report.study, report.inference.individuals()));
        result.add("predictions.csv", FitTables.predictions(report.study, fitted.predictions()));
        result.add("trace.csv", FitTables.trace(fitted.trace(), report.inference.theta()));
        NonmemTables.addFit(result, fitted);
        if (report.selection != null)
            report.selection.addFiles(result, provenance.options().threads());
        if (report.bootstrap != null)
            result.add(
                    "replicates.csv",
                    report.bootstrap.sheet(report.estimates.stream()
                            .map(ReportedEstimate::name)
                            .toList()));
        if (provenance.options().report()) {
            result.add("vpc.csv", FitTables.checks(fitted.diagnostics().checks()));
            result.add(
                    "report.html",
                    out -> OutputFolder.text(new ReportPage(report).html()).writeTo(out));
        }
        result.addResult(report.json());
        if (checkpoint != null) result.whenWritten(checkpoint::discard);
        return result;
    }

    boolean converged() {
        return inference.converged()
                && (bootstrap == null
                        || bootstrap.failed() < bootstrap.outcomes().size());
    }

    private Map<String, Object> json() {
        Map<String, Object> byName = new LinkedHashMap<>();
        for (ReportedEstimate estimate : estimates) {
            Map<String, Object> entry = estimate.toJson();
            if (bootstrap != null && !estimate.fixed()) entry.put("bootstrapSe", bootstrap.deviation(estimate.name()));
            byName.put(estimate.name(), entry);
        }
        Map<String, Object> json = Json.object(
                "format",
                StoredResult.FORMAT,
                "converged",
                converged(),
                "subjects",
                study.subjects().size(),
                "observations",
                study.endpoints().total(),
                "minus2LogLik",
                Json.object(
                        "value",
                        deviance,
                        "se",
                        inference.optimum().evaluation().devianceError()),
                "aic",
                aic,
                "bic",
                bic,
                "conditionNumber",
                inference.conditionNumber(),
                "estimates",
                byName,
                "selected",
                selected);
        if (selection != null) json.put("selection", selection.toJson(deviance, provenance.options()));
        if (bootstrap != null) json.put("bootstrap", bootstrap.toJson());
        json.putAll(Json.object("data", StudyReport.counts(study), "warnings", warnings, "run", provenance.toJson()));
        return json;
    }

    String sizes() {
        return Words.count(study.subjects().size(), "subject") + ", "
                + Words.count(study.endpoints().total(), "observation");
    }

    /** Empty for a plain fit. */
    String headline() {
        if (bootstrap != null)
            return "Percentile intervals from "
                    + Words.count(bootstrap.outcomes().size(), "replicate") + ", of which " + bootstrap.failed()
                    + " failed";
        if (selection == null && provenance.options().lambda().isEmpty()) return "";
        return (selection == null
                        ? "Kept by the penalty"
                        : "Selected from "
                                + Words.count(selection.selection.candidates().count(), "candidate"))
                + ": " + (selected.isEmpty() ? "nothing" : Words.list(selected));
    }

    TextTable table() {
        TextTable table = new TextTable();
        table.add("", "estimate", "SE", "RSE", "95% interval", "shrinkage");
        for (ReportedEstimate each : estimates)
            table.add(
                    each.name(),
                    TextTable.significant(each.value(), 4),
                    each.fixed() ? "fixed" : TextTable.significant(each.error(), 2),
                    TextTable.percent(each.relativeError()),
                    each.range().toString(),
                    TextTable.percent(each.shrinkage()));
        return table;
    }

    String criteria() {
        return "-2 log-likelihood " + TextTable.decimals(deviance, 2) + " (Monte Carlo SE "
                + TextTable.decimals(inference.optimum().evaluation().devianceError(), 2) + "), AIC "
                + TextTable.decimals(aic, 2) + ", BIC " + TextTable.decimals(bic, 2)
                + (selection == null ? "" : ", EBIC " + TextTable.decimals(selection.ebic(deviance), 2));
    }

    /** Empty if there are no standard errors. */
    String conditioning() {
        if (Double.isNaN(inference.conditionNumber())) return "";
        boolean partial = estimates.stream().anyMatch(each -> !each.fixed() && Double.isNaN(each.error()));
        return "Condition number " + TextTable.significant(inference.conditionNumber(), 3)
                + (partial ? ", of the estimates that have standard errors" : "");
    }

    private String text() {
        return Words.printable(study.analysis().name()) + ": " + sizes() + ", "
                + (converged() ? "converged" : "NOT CONVERGED") + "\n\n"
                + (headline().isEmpty() ? "" : headline() + "\n\n") + (selection == null ? "" : selection.text())
                + table() + "\n" + criteria() + "\n" + (conditioning().isEmpty() ? "" : conditioning() + "\n")
                + provenance.describe() + "\n";
    }

    private final class Result extends Bundle implements Fit {
        Result() {
            super(text(), warnings, provenance.inputs());
        }

        @Override
        public Map<String, Estimate> estimates() {
            Map<String, Estimate> byName = new LinkedHashMap<>();
            for (ReportedEstimate estimate : estimates) byName.put(estimate.name(), estimate);
            return Collections.unmodifiableMap(byName);
        }

        @Override
        public List<String> selected() {
            return List.copyOf(selected);
        }

        @Override
        public double minus2LogLik() {
            return deviance;
        }

        @Override
        public double aic() {
            return aic;
        }

        @Override
        public double bic() {
            return bic;
        }
    }
}
