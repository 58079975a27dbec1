package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.proxmix.api.Options;
import org.proxmix.candidate.Ancestry;
import org.proxmix.candidate.Candidate;
import org.proxmix.candidate.Candidates;
import org.proxmix.data.genotype.Variant;
import org.proxmix.infer.Inference;
import org.proxmix.infer.Outcome;
import org.proxmix.input.Words;
import org.proxmix.model.Start;
import org.proxmix.model.Transform;
import org.proxmix.output.Bundle;
import org.proxmix.output.Json;
import org.proxmix.output.Sheet;
import org.proxmix.output.TextTable;
import org.proxmix.parameter.Theta;
import org.proxmix.plot.Chart;
import org.proxmix.select.Finding;
import org.proxmix.select.Selection;
import org.proxmix.select.WinnersCurse;
import org.proxmix.study.Study;

/** What a selection adds to a fit's text, JSON and tables. */
public final class SelectionReport {

    private static final int SHOWN_RUNNERS_UP = 3;

    final Selection selection;
    private final Study study;
    private final Candidates candidates;
    private final List<ScanSeries> series;
    private final AncestryReport ancestry;
    private final ReferenceSubject reference;
    private final ChosenModel chosen;
    private final List<Outcome> subsamples;
    private final Map<String, Double> frequencies = new TreeMap<>();
    private final List<Finding> findings = new ArrayList<>();

    /** The selected terms take their effects from the final fit. There are no subsamples unless they were asked for. */
    public SelectionReport(FitResult fitted, Ancestry components, List<Outcome> subsamples, ChosenModel chosen) {
        this.chosen = chosen;
        study = fitted.study();
        selection = Objects.requireNonNull(fitted.selection());
        candidates = selection.candidates();
        series = ScanSeries.all(selection, study);
        List<String> parameters = Arrays.stream(candidates.parameters())
                .mapToObj(p -> fitted.study().model().parameters().get(p).name())
                .toList();
        Inference inference = fitted.inference();
        ancestry = new AncestryReport(selection, components, parameters);
        reference = new ReferenceSubject(fitted.study(), inference);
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
                                    each.ratio(),
                                    List.of())
                            : each);
        }
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>(selection.warnings());
        warnings.addAll(ancestry.warnings(study));
        for (Finding each : findings) {
            if (each.selected() && !proxies(each).isEmpty())
                warnings.add("The data cannot tell "
                        + Words.printable(each.coefficient().name()) + " from its perfect proxies: "
                        + Words.list(proxies(each)) + ".");
        }
        if (findings.stream().anyMatch(Finding::selected))
            warnings.add(
                    "Standard errors after selection are optimistic: they treat the selected terms as chosen in advance. The corrected effects and intervals do not.");
        List<Outcome> failed =
                subsamples.stream().filter(outcome -> !outcome.succeeded()).toList();
        if (!failed.isEmpty())
            warnings.add(failed.size() + " of " + subsamples.size()
                    + " subsamples failed, and the frequencies are of the rest. The first: "
                    + failed.get(0).failure());
        return warnings;
    }

    private Candidate candidate(Finding finding) {
        return candidates.term(finding.coefficient().candidate());
    }

    private List<String> proxies(Finding finding) {
        return candidates.proxies(finding.coefficient().candidate());
    }

    /** Only of a selected term, and cut at any bounds. */
    private WinnersCurse corrected(Finding finding) {
        if (!finding.selected()) return WinnersCurse.NONE;
        // With the rest as it is, the term would have been lost had its likelihood ratio been lower by its margin.
        double threshold = Math.max(0, finding.ratio() + finding.ebicChange());
        WinnersCurse free = WinnersCurse.of(finding.effect(), finding.error(), threshold / finding.ratio());
        Start bounds = finding.coefficient().start();
        DoubleUnaryOperator within = value -> Math.max(bounds.lower(), Math.min(bounds.upper(), value));
        return new WinnersCurse(
                within.applyAsDouble(free.effect()),
                within.applyAsDouble(free.lower()),
                within.applyAsDouble(free.upper()));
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
        Variant variant = candidate(finding).definition().variant();
        return variant == null ? "" : variant.allele();
    }

    private Map<String, Object> fields(Finding each) {
        Variant variant = candidate(each).definition().variant();
        ReportedEstimate.Range range = interval(each);
        WinnersCurse corrected = corrected(each);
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
                proxies(each),
                "corrected",
                corrected.effect(),
                "correctedLower",
                corrected.lower(),
                "correctedUpper",
                corrected.upper());
    }

    Map<String, Object> toJson(double deviance, Options options) {
        Map<String, Object> json = Json.object(
                "candidates",
                candidates.count(),
                "ebic",
                ebic(deviance),
                "criterion",
                selection.criterion().name(),
                "level",
                selection.criterion().level(),
                "threshold",
                selection.criterion().threshold(Math.max(1, selection.size().terms())),
                "gamma",
                options.ebicGamma(),
                "plain",
                options.plainEbic(),
                "imputed",
                candidates.imputed(),
                "dropped",
                candidates.dropped().size(),
                "terms",
                findings.stream().map(this::fields).toList(),
                "reference",
                reference.toJson(),
                "ancestry",
                ancestry.toJson());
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

    double ebic(double deviance) {
        return deviance + selection.criterion().ebic(selection.size());
    }

    /** Empty unless some parameters were tested jointly. */
    private String together() {
        List<String> sets = series.stream()
                .filter(ScanSeries::isJoint)
                .map(ScanSeries::label)
                .toList();
        return sets.isEmpty() ? "" : "Also tested on correlated parameters together: " + Words.list(sets);
    }

    /** Sentences on joint tests, on the reference subject and on ancestry. */
    List<String> remarks() {
        return Stream.of(together(), reference.text(), ancestry.text())
                .filter(text -> !text.isEmpty())
                .toList();
    }

    List<Chart> charts() {
        return Stream.of(reference.forests(), SelectionCharts.of(selection), ScanCharts.of(selection, series))
                .flatMap(List::stream)
                .toList();
    }

    void addFiles(Bundle bundle, int threads) {
        chosen.addTo(bundle);
        ScanTable.addTo(bundle, selection.scan(), series, threads);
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
                "corrected",
                "95% interval",
                Double.isNaN(selection.criterion().level()) ? "EBIC change" : "criterion",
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
                    TextTable.significant(corrected(each).effect(), 3),
                    TextTable.interval(corrected(each).lower(), corrected(each).upper()),
                    TextTable.decimals(each.ebicChange(), 1),
                    allele(each),
                    TextTable.percent(frequency(each)));
        }
        return table;
    }

    String text() {
        return (findings.isEmpty() ? "" : table(SHOWN_RUNNERS_UP) + "\n")
                + (remarks().isEmpty() ? "" : String.join("\n", remarks()) + "\n\n");
    }
}
