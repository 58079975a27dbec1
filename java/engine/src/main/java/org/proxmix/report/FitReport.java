package org.proxmix.report;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Estimate;
import org.proxmix.api.Fit;
import org.proxmix.data.Words;
import org.proxmix.estimate.Trace;
import org.proxmix.infer.Inference;
import org.proxmix.model.Study;
import org.proxmix.model.Theta;

/** Assembles the result of {@code fit} or {@code select}. */
public final class FitReport {
    /** The version of {@code result.json}. */
    public static final int FORMAT = 1;

    private final Study study;
    private final Inference inference;
    private final @Nullable SelectionReport selection;
    private final Provenance provenance;
    private final List<Reported> estimates;
    private final List<String> selected = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private final double deviance;
    private final double aic;
    private final double bic;

    private FitReport(Study study, Inference inference, @Nullable SelectionReport selection, Provenance provenance) {
        this.study = study;
        this.inference = inference;
        this.selection = selection;
        this.provenance = provenance;
        estimates = Reported.all(inference);
        Theta theta = inference.theta();
        for (int i : FitTables.order(theta)) {
            if (theta.isCandidate(i)) selected.add(theta.name(i));
        }
        warnings.addAll(inference.warnings());
        warnings.addAll(provenance.warningsWith(study));
        if (selection != null) warnings.addAll(selection.warnings());
        deviance = inference.optimum().deviance();
        aic = deviance + 2.0 * theta.free().length;
        bic = deviance + theta.free().length * Math.log(study.subjects().size());
    }

    public static Fit of(
            Study study,
            Inference inference,
            Trace trace,
            @Nullable SelectionReport selection,
            Provenance provenance,
            @Nullable Checkpoint checkpoint) {
        FitReport report = new FitReport(study, inference, selection, provenance);
        Result result = report.new Result();
        result.add("estimates.csv", FitTables.estimates(report.estimates));
        result.add("individuals.csv", FitTables.individuals(study, inference.individuals()));
        Map<String, double[]> columns = new LinkedHashMap<>();
        columns.put("PRED", inference.individuals().population().values());
        columns.put("IPRED", inference.individuals().individual().values());
        columns.put("IWRES", inference.individuals().individual().weightedResiduals());
        result.add("predictions.csv", FitTables.predictions(study, columns));
        result.add("trace.csv", FitTables.trace(trace, inference.theta()));
        if (selection != null) selection.addTables(result);
        result.addResult(report.json());
        result.replace(checkpoint);
        return result;
    }

    private Map<String, Object> json() {
        Map<String, Object> byName = new LinkedHashMap<>();
        for (Reported estimate : estimates) byName.put(estimate.name(), estimate.toJson());
        Map<String, Object> json = Json.object(
                "format",
                FORMAT,
                "converged",
                inference.converged(),
                "subjects",
                study.subjects().size(),
                "observations",
                study.endpoints().total(),
                "minus2LogLik",
                Json.object(
                        "value", deviance, "se", inference.optimum().integral().devianceError()),
                "aic",
                aic,
                "bic",
                bic,
                "estimates",
                byName,
                "selected",
                selected);
        if (selection != null) json.put("selection", selection.toJson(deviance, provenance.options()));
        json.putAll(Json.object("data", StudyReport.counts(study), "warnings", warnings, "run", provenance.toJson()));
        return json;
    }

    private String text() {
        StringBuilder text = new StringBuilder(Words.printable(study.model().name()) + ": "
                + Words.count(study.subjects().size(), "subject") + ", "
                + Words.count(study.endpoints().total(), "observation") + ", "
                + (inference.converged() ? "converged" : "NOT CONVERGED") + "\n\n");
        if (selection != null || provenance.options().lambda().isPresent()) {
            text.append(
                            selection == null
                                    ? "Kept by the penalty"
                                    : "Selected from "
                                            + Words.count(
                                                    selection
                                                            .selection
                                                            .candidates()
                                                            .count(),
                                                    "candidate"))
                    .append(": ")
                    .append(selected.isEmpty() ? "nothing" : Words.list(selected))
                    .append("\n\n");
        }
        if (selection != null) text.append(selection.text());
        TextTable table = new TextTable();
        table.add("", "estimate", "SE", "RSE", "shrinkage");
        for (Reported each : estimates) {
            table.add(
                    each.name(),
                    TextTable.significant(each.value(), 4),
                    each.fixed() ? "fixed" : TextTable.significant(each.error(), 2),
                    TextTable.percent(each.relativeError()),
                    TextTable.percent(each.shrinkage()));
        }
        text.append(table)
                .append("\n-2 log-likelihood ")
                .append(TextTable.decimals(deviance, 2))
                .append(" (Monte Carlo SE ")
                .append(TextTable.decimals(inference.optimum().integral().devianceError(), 2))
                .append("), AIC ")
                .append(TextTable.decimals(aic, 2))
                .append(", BIC ")
                .append(TextTable.decimals(bic, 2));
        if (selection != null)
            text.append(", EBIC ").append(TextTable.decimals(deviance + selection.selection.charge(), 2));
        return text.append('\n').append(provenance.describe()).append('\n').toString();
    }

    private final class Result extends Bundle implements Fit {

        Result() {
            super(text(), warnings, provenance.inputs());
        }

        @Override
        public Map<String, Estimate> estimates() {
            Map<String, Estimate> byName = new LinkedHashMap<>();
            for (Reported estimate : estimates) byName.put(estimate.name(), estimate);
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
