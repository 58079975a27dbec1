package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Estimate;
import org.proxmix.api.Fit;
import org.proxmix.data.event.Subject;
import org.proxmix.diagnose.Check;
import org.proxmix.infer.Inference;
import org.proxmix.infer.Outcome;
import org.proxmix.input.Words;
import org.proxmix.model.Plan;
import org.proxmix.nonmem.Pass;
import org.proxmix.nonmem.Translation;
import org.proxmix.output.Bundle;
import org.proxmix.output.Json;
import org.proxmix.output.OutputFolder;
import org.proxmix.output.TextTable;
import org.proxmix.parameter.Theta;
import org.proxmix.run.Checkpoint;
import org.proxmix.run.Provenance;
import org.proxmix.run.StoredAncestry;
import org.proxmix.run.StoredCodebook;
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
    private final @Nullable Translation stream;
    private final @Nullable StreamTables tables;
    private final Inference inference;
    private final List<String> selected = new ArrayList<>();
    final Reported reported;
    /** Of the reported items. */
    final double[][] covariance;
    /** On NONMEM's scale: without log(2 pi) for each normal observation, and with any priors. */
    final double objective;

    private final double conditionNumber;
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
        reported = new Reported(study, inference.theta());
        covariance = reported.covariance(inference);
        conditionNumber = Reported.conditionNumber(covariance);
        estimates = ReportedEstimate.all(inference, reported, covariance).stream()
                .map(each -> refits == null || each.fixed() ? each : each.with(refits.percentiles(each.name())))
                .toList();
        Theta theta = inference.theta();
        for (int i : Reported.order(theta)) {
            if (theta.isCandidate(i)) selected.add(theta.name(i));
        }
        warnings.addAll(inference.warnings());
        if (refits != null) warnings.addAll(inference.converged() ? 0 : 1, refits.warnings());
        warnings.addAll(fitted.diagnostics().warnings());
        warnings.addAll(provenance.warningsWith(study));
        stream = study.analysis().stream() instanceof Translation own ? own : null;
        tables = stream == null
                ? null
                : new StreamTables(stream, List.of(Objects.requireNonNull(fitted.tables()).columns), Pass.TABLES);
        if (tables != null) warnings.addAll(tables.warnings);
        if (selection != null) warnings.addAll(selection.warnings());
        deviance = inference.deviance().value();
        objective = deviance
                + inference.deviance().prior()
                - Arrays.stream(fitted.constants()).sum();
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
        result.add("covariance.csv", FitTables.covariance(report.reported.names(), report.covariance));
        Translation stream = report.stream;
        result.add(
                "individuals.csv",
                stream == null
                        ? FitTables.individuals(report.study, report.inference.individuals())
                        : StreamReport.individuals(
                                report.study, stream, report.inference, Objects.requireNonNull(fitted.tables())));
        result.add("predictions.csv", FitTables.predictions(report.study, fitted.predictions()));
        result.add("trace.csv", FitTables.trace(fitted.trace(), report.inference.theta(), report.reported));
        if (stream == null) NonmemTables.addFit(result, fitted);
        else new EstimateFiles(report, stream).addTo(result);
        if (report.tables != null) report.tables.addTo(result);
        if (report.selection != null)
            report.selection.addFiles(result, provenance.options().threads());
        if (report.bootstrap != null)
            result.add(
                    "replicates.csv",
                    report.bootstrap.sheet(report.estimates.stream()
                            .map(ReportedEstimate::name)
                            .toList()));
        if (provenance.options().report()) {
            List<Check> checks = fitted.diagnostics().checks();
            result.add("vpc.csv", FitTables.checks(checks, true));
            if (!checks.stream().allMatch(Check::isPlain))
                result.add("vpc-detail.csv", FitTables.checks(checks, false));
            result.add(
                    "report.html",
                    out -> OutputFolder.text(new ReportPage(report).html()).writeTo(out));
        }
        result.addResult(report.json(), provenance);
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
                "likelihood",
                Provenance.lower(inference.deviance().step().method()),
                "objective",
                objective,
                "minus2LogLik",
                Json.object("value", deviance, "se", inference.deviance().error()),
                "aic",
                aic,
                "bic",
                bic,
                "conditionNumber",
                conditionNumber,
                "estimates",
                byName,
                "selected",
                selected);
        Plan plan = inference.plan();
        json.put(
                "estimatedBy",
                plan.estimation() == null
                        ? "none"
                        : Provenance.lower(plan.estimation().method()));
        if (plan.errors() != null) json.put("standardErrors", Provenance.lower(plan.errors()));
        if (stream != null) json.put("notNeeded", stream.stream.needless);
        if (!study.model().priors().isEmpty())
            json.put("prior", inference.deviance().prior());
        if (inference.needsModes())
            json.put(
                    "modes",
                    Json.object(
                            "ids",
                            study.subjects().stream().map(Subject::id).toList(),
                            "values",
                            Arrays.copyOf(
                                    inference.individuals().latent(),
                                    study.structure().latentCount())));
        json.putAll(StoredCodebook.toJson(StoredCodebook.of(study, inference.theta())));
        if (selection != null) json.put("selection", selection.toJson(searchDeviance(), provenance.options()));
        else json.putAll(StoredAncestry.inherited(provenance.options()));
        if (bootstrap != null) json.put("bootstrap", bootstrap.toJson());
        json.putAll(Json.object("data", StudyReport.counts(study), "warnings", warnings));
        return json;
    }

    /** A selection compares exact likelihoods, whatever its choice is reported by. */
    private double searchDeviance() {
        return selection == null || inference.deviance().step().isExact()
                ? deviance
                : selection.selection.chosen().deviance();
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
                    each.title(),
                    TextTable.significant(each.value(), 4),
                    each.fixed() ? "fixed" : TextTable.significant(each.error(), 2),
                    TextTable.percent(each.relativeError()),
                    each.range().toString(),
                    TextTable.percent(each.shrinkage()));
        return table;
    }

    String criteria() {
        Plan.Step step = inference.deviance().step();
        return (step.isExact()
                                && !study.followsNonmem()
                                && study.model().priors().isEmpty()
                        ? ""
                        : "Objective function " + TextTable.decimals(objective, 3) + " (" + step.title()
                                + (study.model().priors().isEmpty() ? "" : ", with the priors") + "), ")
                + "-2 log-likelihood " + TextTable.decimals(deviance, 2)
                + (step.isExact()
                        ? " (Monte Carlo SE "
                                + TextTable.decimals(inference.deviance().error(), 2) + ")"
                        : "")
                + ", AIC "
                + TextTable.decimals(aic, 2) + ", BIC " + TextTable.decimals(bic, 2)
                + (selection == null ? "" : ", EBIC " + TextTable.decimals(selection.ebic(searchDeviance()), 2));
    }

    /** Empty if there are no standard errors. */
    String conditioning() {
        if (Double.isNaN(conditionNumber)) return "";
        boolean partial = estimates.stream().anyMatch(each -> !each.fixed() && Double.isNaN(each.error()));
        return "Condition number " + TextTable.significant(conditionNumber, 3)
                + (partial ? ", of the estimates that have standard errors" : "");
    }

    String verdict() {
        Plan.Step step = inference.plan().estimation();
        if (!converged()) return "NOT CONVERGED";
        if (step == null) return "evaluated, not estimated";
        return step.isLike(inference.plan().evaluation()) ? "converged" : "converged by " + step.title();
    }

    private String text() {
        return Words.printable(study.analysis().name()) + ": " + sizes() + ", "
                + verdict() + "\n\n"
                + (headline().isEmpty() ? "" : headline() + "\n\n") + (selection == null ? "" : selection.text())
                + table() + "\n" + criteria() + "\n" + (conditioning().isEmpty() ? "" : conditioning() + "\n")
                + (stream == null ? "" : StreamReport.needless(stream)) + provenance.describe() + "\n";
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
        public double objective() {
            return objective;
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
