package org.proxmix.toml;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.proxmix.data.table.Codebook;
import org.proxmix.input.Words;

/** Reads [codebook], which says how covariates are coded whoever is in the data. */
final class CodebookSection {
    private CodebookSection() {}

    static Codebook read(Section root) {
        if (!root.has("codebook")) return Codebook.EMPTY;
        Section section = root.section("codebook", "[codebook]");
        Map<String, Codebook.Entry> entries = new LinkedHashMap<>();
        for (String name : section.keys())
            entries.put(name, entry(section.section(name, "the codebook's " + Words.printable(name))));
        return Codebook.of(entries);
    }

    private static Codebook.Entry entry(Section fields) {
        fields.allow("levels", "shares", "alleles", "mean", "range", "flag");
        List<String> levels = fields.texts(
                "levels",
                fields.list("levels").stream()
                        .map(level -> level instanceof Number number ? Words.number(number.doubleValue()) : level)
                        .toList());
        if (levels.contains("") || Set.copyOf(levels).size() < levels.size())
            throw fields.invalid("levels", "has an empty or a repeated level", "List each level once");
        List<Double> shares = fields.numbers("shares");
        if (fields.has("shares")
                && (shares.size() != levels.size() || shares.stream().anyMatch(share -> share < 0 || share > 1)))
            throw fields.invalid("shares", "does not suit the levels", "Give a number from 0 to 1 for each level");
        List<String> alleles = fields.texts("alleles");
        if (alleles.size() > 2)
            throw fields.invalid("alleles", "lists more than two", "List the counted allele, and then the other");
        List<Double> range = fields.numbers("range");
        if (fields.has("range") && (range.size() != 2 || range.get(0) > range.get(1)))
            throw fields.invalid("range", "is not a least and a greatest value", "Write it like range = [40, 120]");
        return new Codebook.Entry(
                levels,
                shares,
                fields.has("mean") ? fields.number("mean") : Double.NaN,
                range,
                fields.flag("flag", false) ? Codebook.Gaps.NO : Codebook.Gaps.UNKNOWN,
                alleles);
    }
}
