package org.proxmix.data.genotype;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.data.table.Table;
import org.proxmix.input.Numbers;
import org.proxmix.input.TextFile;
import org.proxmix.input.Words;

/** Reads the GT and DS fields of a VCF file. Each ALT allele of a site is a variant of its own. */
final class VcfReader {

    /** From CHROM to FORMAT. */
    private static final int FIXED_COLUMNS = 9;

    private final Path file;
    private final Table ids;
    private @Nullable Spool spool;
    private int number;
    private String line = "";

    /** For each sample, the chromosomes of its call at the present site; 0 without one. */
    private int[] ploidies = new int[0];

    private VcfReader(TextFile text) {
        file = text.path;
        ids = new Table(file.toString(), List.of("ID"), text.notes);
    }

    static CovariateSource read(TextFile file) throws IOException {
        VcfReader reader = new VcfReader(file);
        try (BufferedReader in = file.open()) {
            for (String line = in.readLine(); line != null; line = in.readLine()) reader.take(line);
        }
        if (file.stopsInsideLine())
            file.notes.warn(Words.printable(file.path + ", line " + reader.number)
                    + " has no line ending, so the file may be cut short.");
        return new CovariateSource(
                reader.ids,
                reader.spool().finish(),
                "the ALT allele, from DS where there is one and otherwise from GT",
                false);
    }

    private Spool spool() {
        if (spool == null) spool = new Spool(file, ids.rowCount());
        return spool;
    }

    private void take(String text) {
        number++;
        line = text.stripTrailing();
        if (line.isEmpty() || line.startsWith("##")) return;
        String[] fixed = line.split("\t", FIXED_COLUMNS + 1);
        if (fixed.length <= FIXED_COLUMNS) throw fault("there are no sample columns after nine tab-separated ones");
        if (line.startsWith("#")) {
            if (ids.rowCount() > 0) throw fault("there is a second #CHROM line");
            for (String id : fixed[FIXED_COLUMNS].split("\t", -1)) ids.add(number, List.of(id));
            return;
        }
        if (ids.rowCount() == 0) throw fault("a variant comes before the #CHROM line");
        double position = Numbers.parse(fixed[1]);
        if (Double.isNaN(position)) throw fault("POS is " + Words.quote(fixed[1]));
        String[] alleles = fixed[4].split(",", -1);
        float[][] counts = samples(
                line.length() - fixed[FIXED_COLUMNS].length(), List.of(fixed[8].split(":", -1)), alleles.length);
        boolean haploid = Arrays.stream(ploidies).anyMatch(ploidy -> ploidy == 1);
        for (int a = 0; a < alleles.length; a++) {
            scaleToDiploid(counts[a]);
            spool().add(
                            new Variant(fixed[2], alleles[a], fixed[0], (long) position),
                            alleles.length == 1 ? fixed[3] : "",
                            counts[a]);
            if (haploid) spool().markHaploid();
        }
    }

    /** A haploid call counts twice, as in a .bed file. Some programs have done that to their dosages already. */
    private void scaleToDiploid(float[] counts) {
        for (int i = 0; i < counts.length; i++) {
            if (ploidies[i] == 1 && counts[i] > 1) return;
        }
        for (int i = 0; i < counts.length; i++) {
            if (ploidies[i] > 0 && ploidies[i] != 2) counts[i] = 2 * counts[i] / ploidies[i];
        }
    }

    /** As [allele][sample]. A sample may leave out its last fields. */
    private float[][] samples(int start, List<String> format, int alleles) {
        int genotype = format.indexOf("GT");
        int dosage = format.indexOf("DS");
        if (genotype < 0 && dosage < 0) throw fault("FORMAT has neither GT nor DS");
        float[][] counts = new float[alleles][ids.rowCount()];
        ploidies = new int[ids.rowCount()];
        int sample = 0;
        for (int at = start; at <= line.length(); sample++) {
            if (sample == ids.rowCount()) throw fault("there are more samples than the header's " + sample);
            boolean known = false;
            for (int field = 0; field == 0 || (at <= line.length() && line.charAt(at - 1) == ':'); field++) {
                int end = endOf(at, line.length(), '\t', ':');
                if (field == genotype && !known) {
                    ploidies[sample] = countAlleles(at, end, counts, sample);
                    known = ploidies[sample] > 0;
                }
                if (field == dosage && !isMissing(at, endOf(at, end, ',', ','))) {
                    readDosages(at, end, counts, sample);
                    known = true;
                }
                at = end + 1;
            }
            for (int a = 0; a < alleles && !known; a++) counts[a][sample] = Float.NaN;
        }
        if (sample < ids.rowCount())
            throw fault("there are " + Words.count(sample, "sample") + ", but the header has " + ids.rowCount());
        return counts;
    }

    /** Says how many the call has; 0 if any is missing. */
    private int countAlleles(int start, int end, float[][] counts, int sample) {
        int ploidy = 0;
        // Since version 4.4, a call may begin with its phasing.
        for (int at = start < end && endOf(start, end, '/', '|') == start ? start + 1 : start; at <= end; ) {
            int stop = endOf(at, end, '/', '|');
            if (isMissing(at, stop)) return 0;
            ploidy++;
            double allele = Numbers.parse(line, at, stop);
            if (!(allele >= 0 && allele <= counts.length && allele == Math.rint(allele)))
                throw badCell("GT", start, end, sample);
            if (allele > 0) counts[(int) allele - 1][sample]++;
            at = stop + 1;
        }
        return ploidy;
    }

    private void readDosages(int start, int end, float[][] counts, int sample) {
        int at = start;
        for (float[] allele : counts) {
            int stop = endOf(at, end, ',', ',');
            allele[sample] = at > end ? Float.NaN : (float) Numbers.parse(line, at, stop);
            if (!(allele[sample] >= 0)) throw badCell("DS", start, end, sample);
            at = stop + 1;
        }
    }

    private boolean isMissing(int start, int end) {
        return start == end || (end == start + 1 && line.charAt(start) == '.');
    }

    private int endOf(int start, int limit, char separator, char other) {
        int at = start;
        while (at < limit && line.charAt(at) != separator && line.charAt(at) != other) at++;
        return at;
    }

    private InputException badCell(String field, int start, int end, int sample) {
        return fault(field + " of " + Words.quote(ids.columns().get(0).text(sample)) + " is "
                + Words.quote(line.substring(start, end)) + ", which does not suit the site's alleles");
    }

    private InputException fault(String cause) {
        return new InputException(
                file + ", line " + number, cause, "Check that this is a complete VCF file, or export it again");
    }
}
