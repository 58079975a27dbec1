package org.proxmix.report;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.proxmix.candidate.Additions;
import org.proxmix.candidate.Ancestry;
import org.proxmix.candidate.Remedy;
import org.proxmix.input.Words;
import org.proxmix.output.Json;
import org.proxmix.output.TextTable;
import org.proxmix.parameter.Design;
import org.proxmix.run.StoredAncestry;
import org.proxmix.select.Selection;
import org.proxmix.study.Study;

/** What a selection says of ancestry: the components that it adjusted for, and the inflation of the scan without and with them. */
final class AncestryReport {
    /** An inflation is notable from this, plus so many of its standard errors, which are 2.33 over the root of the variants' number. */
    private static final double NOTABLE = 1.1;

    private static final double ERRORS = 3 * 2.33;

    /** How many more components a warning of inflation suggests. */
    private static final int FURTHER = 5;

    private final Ancestry ancestry;
    private final List<String> parameters;
    private final List<String> adjustments;
    private final double[] before;
    private final double[] after;
    private final double notable;

    AncestryReport(Selection selection, Ancestry ancestry, List<String> parameters) {
        this.ancestry = ancestry;
        this.parameters = parameters;
        adjustments = selection.chosen().theta().design().coefficients().stream()
                .filter(Design.Coefficient::isAdjustment)
                .map(Design.Coefficient::name)
                .filter(name -> ancestry.scores().containsKey(Additions.termOf(name)))
                .toList();
        before = selection.unadjusted();
        after = adjustments.isEmpty()
                ? before
                : IntStream.range(0, before.length)
                        .mapToDouble(selection.scan()::inflation)
                        .toArray();
        notable = NOTABLE + ERRORS / Math.sqrt((double) selection.criterion().distinctCandidates() / parameters.size());
    }

    private int components() {
        return (int) adjustments.stream().map(Additions::termOf).distinct().count();
    }

    /** Empty where there are too few variants to judge by. */
    String text() {
        List<String> inflations = IntStream.range(0, before.length)
                .filter(t -> !Double.isNaN(after[t]))
                .mapToObj(t -> parameters.get(t) + " "
                        + (adjustments.isEmpty() ? "" : TextTable.decimals(before[t], 2) + " before and ")
                        + TextTable.decimals(after[t], 2) + (adjustments.isEmpty() ? "" : " after"))
                .toList();
        if (adjustments.isEmpty() && inflations.isEmpty()) return "";
        return (adjustments.isEmpty()
                        ? "Not adjusted for ancestry"
                                + (ancestry.source().isEmpty()
                                                || !ancestry.scores().isEmpty()
                                        ? ""
                                        : ", of which the genotypes show no sign")
                        : "Adjusted for ancestry by " + Words.count(components(), "principal component") + " "
                                + Words.printable(ancestry.source()))
                + (inflations.isEmpty() ? "" : ". Inflation: " + Words.list(inflations));
    }

    List<String> warnings(Study study) {
        List<String> inflated = IntStream.range(0, after.length)
                .filter(t -> after[t] > notable)
                .mapToObj(t -> parameters.get(t) + " (" + TextTable.decimals(after[t], 2) + ")")
                .toList();
        return inflated.isEmpty()
                ? List.of()
                : List.of("The variants' tests are inflated on " + Words.list(inflated)
                        + ", so some selected ones may be false. Look for related subjects, or adjust for more components: "
                        + Remedy.set(study, "ancestry", components() + FURTHER) + ".");
    }

    Map<String, Object> toJson() {
        Map<String, Object> inflation = new LinkedHashMap<>();
        for (int t = 0; t < before.length; t++)
            inflation.put(parameters.get(t), Json.object("before", before[t], "after", after[t]));
        Map<String, Object> json = Json.object(
                "components",
                components(),
                "source",
                ancestry.source(),
                "inflation",
                inflation,
                "adjustments",
                adjustments);
        if (!adjustments.isEmpty()) json.putAll(Json.object("ids", ancestry.ids(), "scores", ancestry.scores()));
        if (!adjustments.isEmpty() && !ancestry.loadings().variants().isEmpty())
            json.put("loadings", StoredAncestry.toJson(ancestry.loadings()));
        return json;
    }
}
