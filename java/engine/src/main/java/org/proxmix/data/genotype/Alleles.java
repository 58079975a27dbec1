package org.proxmix.data.genotype;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.proxmix.api.InputException;
import org.proxmix.data.table.Codebook;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;

/** Makes a file's variants count the alleles that a fit counted, since an effect is per copy of one of them. */
public final class Alleles {
    private static final String BASES = "ACGT";

    private Alleles() {}

    /** The counted allele and then the other, as far as the file names them. */
    public static List<String> of(Genotypes genotypes, int variant) {
        String counted = named(genotypes.variants().get(variant).allele());
        String other = named(genotypes.variants().other(variant));
        return counted.isEmpty() ? List.of() : other.isEmpty() ? List.of(counted) : List.of(counted, other);
    }

    /** PLINK writes 0, and VCF a dot, for an allele that no sample has. */
    private static String named(String allele) {
        return allele.equals("0") || allele.equals(".") ? "" : Words.fold(allele);
    }

    /**
     * The variant of a name, or -1. A site with several ALT alleles has the allele in its variants' names, as in rs1_T, and it may
     * have several in the fit's file and one in this, or the reverse.
     */
    public static int find(Genotypes genotypes, String name, Codebook codebook) {
        int variant = genotypes.variants().indexOf(name);
        List<String> alleles = codebook.get(name).alleles();
        if (variant >= 0 || alleles.isEmpty()) return variant;
        String ending = "_" + alleles.get(0);
        return genotypes
                .variants()
                .indexOf(name.endsWith(ending) ? name.substring(0, name.length() - ending.length()) : name + ending);
    }

    /** Turns round those of the codebook's variants that count the other allele, and refuses any that has other alleles altogether. */
    public static void align(Genotypes genotypes, Codebook codebook, Notes notes) {
        codebook.entries().forEach((name, entry) -> {
            int variant = entry.alleles().isEmpty() ? -1 : find(genotypes, name, codebook);
            if (variant < 0) return;
            String counted = Words.fold(entry.alleles().get(0));
            Match match = match(genotypes, variant, entry.alleles());
            if (match == Match.NEITHER)
                throw new InputException(
                        genotypes.file().toString(),
                        Words.printable(name) + " counts " + describe(genotypes, variant)
                                + ", but the model was fitted to copies of " + describe(entry.alleles()),
                        "Export the genotypes with the fit's alleles; if they are from the other strand, use plink --flip");
            if (match == Match.PRESUMABLY_OTHER)
                notes.warn(Words.printable(name) + " counts " + describe(genotypes, variant) + " in "
                        + Words.printable(genotypes.file().toString()) + ", and the model was fitted to copies of "
                        + describe(entry.alleles())
                        + ". These were taken for the site's two alleles, and the counts were turned round.");
            if (match != Match.SAME) genotypes.turn(variant, counted);
        });
    }

    /** The variants that have these exact names, by name, found in one pass. */
    public static Map<String, Integer> findAll(Genotypes genotypes, Set<String> names) {
        Map<String, Integer> found = new HashMap<>();
        for (int j = 0; j < genotypes.variants().size(); j++) {
            String name = genotypes.variants().name(j);
            if (names.contains(name)) found.put(name, j);
        }
        return found;
    }

    /** Which of a fit's alleles a variant counts. */
    public enum Match {
        SAME,
        OTHER,
        /** Neither side names its second allele, and the two counted ones cannot be one allele on two strands. */
        PRESUMABLY_OTHER,
        NEITHER
    }

    /** The fit's alleles are the counted one, and perhaps the other. */
    public static Match match(Genotypes genotypes, int variant, List<String> fitted) {
        String wanted = Words.fold(fitted.get(0));
        String unwanted = fitted.size() > 1 ? Words.fold(fitted.get(1)) : "";
        String counted = named(genotypes.variants().get(variant).allele());
        String other = named(genotypes.variants().other(variant));
        if (counted.equals(wanted)) return Match.SAME;
        if (other.equals(wanted)) return Match.OTHER;
        // Every sample is homozygous for the other allele, and counts 0.
        if (counted.isEmpty())
            return !other.isEmpty() && (unwanted.isEmpty() ? !areComplements(other, wanted) : other.equals(unwanted))
                    ? Match.SAME
                    : Match.NEITHER;
        if (!other.isEmpty()) return Match.NEITHER;
        if (counted.equals(unwanted)) return Match.OTHER;
        return unwanted.isEmpty() && !areComplements(counted, wanted) ? Match.PRESUMABLY_OTHER : Match.NEITHER;
    }

    private static boolean areComplements(String first, String second) {
        return first.length() == 1 && second.length() == 1 && BASES.indexOf(first) + BASES.indexOf(second) == 3;
    }

    private static String describe(Genotypes genotypes, int variant) {
        List<String> own = of(genotypes, variant);
        return own.isEmpty() ? "no named allele" : describe(own);
    }

    private static String describe(List<String> alleles) {
        return "the allele " + Words.quote(alleles.get(0))
                + (alleles.size() > 1 ? " against " + Words.quote(alleles.get(1)) : "");
    }
}
