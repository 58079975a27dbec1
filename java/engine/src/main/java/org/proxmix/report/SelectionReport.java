package org.proxmix.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.proxmix.api.Options;
import org.proxmix.candidate.Candidate;
import org.proxmix.candidate.Candidates;
import org.proxmix.data.genotype.Variant;
import org.proxmix.infer.Inference;
import org.proxmix.infer.Outcome;
import org.proxmix.input.Words;
import org.proxmix.model.Transform;
import org.proxmix.output.Bundle;
import org.proxmix.output.Json;
import org.proxmix.output.Sheet;
import org.proxmix.output.TextTable;
import org.proxmix.parameter.Theta;
import org.proxmix.select.Finding;
import org.proxmix.select.Selection;

/** What a selection adds to a fit's text, JSON and tables. */
final class SelectionReport {

    private static final int SHOWN_RUNNERS_UP = 3;

    final Selection selection;
    private final Candidates candidates;
    private final List<Outcome> subsamples;
    private final Map<String, Double> frequencies = new TreeMap<>();
    private final List<Finding> findings = new ArrayList<>();

    /** The selected terms take their effects from the final fit. There are no subsamples unless they were asked for. */
    SelectionReport(Selection selection, Inference inference, List<Outcome> subsamples) {
        this.selection = selection;
        candidates = selection.candidates();
        this.subsamples = subsamples;
        double succeeded =
                (double) subsamples.stream().filter(Outcome::succeeded).count();
        for (Outcome outcome : subsamples)
            outcome.values().keySet().forEach(term -> frequencies.merge(term, 1.0, Double::sum));
        frequencies.replaceAll((term, count) -> count / succeeded);
        Theta theta = inference.theta();
        for (Finding each : selection.findings()) {
            int index = theta.indexOf(each.coefficient().name());
            findings.add(
                    each.selected()
                            ? new Finding(
                                    each.coefficient(),
                                    true,
                                    theta.values()[index],
                                    inference.error(index),
                                    each.ebicChange(),
                                    List.of())
                            : each);
        }
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        for (Finding each : findings) {
            if (each.selected() && !proxies(each).isEmpty())
                warnings.add("The data cannot tell "
                        + Words.printable(each.coefficient().name()) + " from its perfect proxies: "
                        + Words.list(proxies(each)) + ".");
        }
        if (findings.stream().anyMatch(Finding::selected))
            warnings.add(
                    "Standard errors after selection are optimistic: they treat the selected terms as chosen in advance.");
        List<Outcome> failed =
                subsamples.stream().filter(outcome -> !outcome.succeeded()).toList();
        if (!failed.isEmpty())
            warnings.add(failed.size() + " of " + subsamples.size()
                    + " subsamples failed, and the frequencies are of the rest. The first: "
                    + failed.get(0).failure());
        return warnings;
    }

    private Candidate candidate(Finding finding) {
        return candidates.terms().get(finding.coefficient().candidate());
    }

    private List<String> proxies(Finding finding) {
        return candidates.dropped().stream()
                .filter(each -> each.sameAs().equals(candidate(finding).name()))
                .map(Candidates.Dropped::name)
                .toList();
    }

    private double frequency(Finding finding) {
        return subsamples.stream().noneMatch(Outcome::succeeded)
                ? Double.NaN
                : frequencies.getOrDefault(finding.coefficient().name(), 0.0);
    }

    private static ReportedEstimate.Range interval(Finding finding) {
        return ReportedEstimate.Range.wald(Transform.NORMAL, finding.effect(), finding.error())
                .within(finding.coefficient().start());
    }

    private String allele(Finding finding) {
        Variant variant = candidate(finding).variant();
        return variant == null ? "" : variant.allele();
    }

    private Map<String, Object> fields(Finding each) {
        Variant variant = candidate(each).variant();
        ReportedEstimate.Range range = interval(each);
        boolean placed = variant != null && !variant.chromosome().isEmpty();
        return Json.object(
                "term",
                each.coefficient().name(),
                "selected",
                each.selected(),
                "allele",
                allele(each),
                "chromosome",
                variant == null ? "" : variant.chromosome(),
                "position",
                variant != null && placed ? (Object) variant.position() : (Object) Double.NaN,
                "effect",
                each.effect(),
                "se",
                each.error(),
                "lower",
                range.lower(),
                "upper",
                range.upper(),
                "ebicChange",
                each.ebicChange(),
                "frequency",
                frequency(each),
                "imputed",
                candidate(each).imputed(),
                "replaces",
                each.replaces(),
                "proxies",
                proxies(each));
    }

    Map<String, Object> toJson(double deviance, Options options) {
        Map<String, Object> json = Json.object(
                "candidates",
                candidates.count(),
                "ebic",
                deviance + selection.penalty(),
                "gamma",
                options.ebicGamma(),
                "plain",
                options.plainEbic(),
                "imputed",
                candidates.imputed(),
                "dropped",
                candidates.dropped().size(),
                "terms",
                findings.stream().map(this::fields).toList());
        if (!candidates.countedAllele().isEmpty()) json.put("countedAllele", candidates.countedAllele());
        if (!subsamples.isEmpty())
            json.put(
                    "stability",
                    Json.object(
                            "subsamples",
                            subsamples.size(),
                            "failed",
                            subsamples.stream()
                                    .filter(outcome -> !outcome.succeeded())
                                    .count(),
                            "frequencies",
                            frequencies));
        return json;
    }

    void addTables(Bundle bundle) {
        bundle.add("path.csv", FitTables.path(selection.path()));
        List<Map<String, Object>> rows = findings.stream().map(this::fields).toList();
        bundle.add(
                "terms.csv",
                new Sheet(
                        rows.isEmpty()
                                ? List.of("term")
                                : List.copyOf(rows.get(0).keySet()),
                        rows.size(),
                        row -> rows.get(row).values().stream()
                                .map(SelectionReport::cell)
                                .toList()));
        List<Candidates.Dropped> dropped = candidates.dropped();
        bundle.add(
                "dropped.csv",
                new Sheet(
                        List.of("name", "reason", "same_as"),
                        dropped.size(),
                        row -> List.of(
                                dropped.get(row).name(),
                                dropped.get(row).reason(),
                                dropped.get(row).sameAs())));
        if (subsamples.isEmpty()) return;
        bundle.add(
                "stability.csv",
                Sheet.of(
                        List.of("term", "frequency"),
                        frequencies.entrySet().stream()
                                .sorted(Map.Entry.<String, Double>comparingByValue()
                                        .reversed())
                                .map(each -> List.<Object>of(each.getKey(), each.getValue()))
                                .toList()));
    }

    private static Object cell(Object value) {
        if (value instanceof Boolean flag) return flag ? 1 : 0;
        return value instanceof List<?> names
                ? names.stream().map(String::valueOf).collect(Collectors.joining(" "))
                : value;
    }

    /** The selected terms, and so many of the runners-up. */
    TextTable table(int runnersUp) {
        TextTable table = new TextTable();
        table.add(
                "",
                "effect",
                "95% interval",
                "EBIC change",
                candidates.countedAllele().isEmpty() ? "" : "per copy of",
                subsamples.isEmpty() ? "" : "subsamples");
        int shown = 0;
        for (Finding each : findings) {
            if (!each.selected() && shown++ == runnersUp) break;
            table.add(
                    (each.selected() ? "" : "runner-up ")
                            + each.coefficient().name()
                            + (each.replaces().isEmpty() ? "" : ", for " + Words.list(each.replaces())),
                    TextTable.significant(each.effect(), 3),
                    interval(each).toString(),
                    TextTable.decimals(each.ebicChange(), 1),
                    allele(each),
                    TextTable.percent(frequency(each)));
        }
        return table;
    }

    String text() {
        return findings.isEmpty() ? "" : table(SHOWN_RUNNERS_UP) + "\n";
    }
}
