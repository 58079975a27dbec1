package org.proxmix.candidate;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.proxmix.parameter.Term;

/** One candidate term, with its missing values set to its mean. If it has at most four values, each subject takes two bits. */
public final class Candidate {
    /** Subjects in a word of codes, lowest bits first. */
    private static final int IN_WORD = 32;

    private static final int LEVELS = 4;

    private final Definition definition;
    private final int subjects;

    /** The value of each code, or without codes, of each subject. */
    private final double[] levels;

    private final long @Nullable [] codes;
    private final double mean;
    private final double spread;
    private final int imputed;
    private final int uncommon;

    /** It takes over the levels, in which NaN is missing; the counts say how many subjects have each. */
    private Candidate(
            Definition definition, int subjects, double[] levels, long @Nullable [] codes, IntUnaryOperator counts) {
        this.definition = definition;
        this.subjects = subjects;
        this.levels = levels;
        this.codes = codes;
        int known = 0;
        double sum = 0;
        // Boyer and Moore's vote finds any value that most subjects share.
        double commonest = 0;
        int lead = 0;
        for (int k = 0; k < levels.length; k++) {
            if (Double.isNaN(levels[k])) continue;
            int count = counts.applyAsInt(k);
            known += count;
            sum += count * levels[k];
            lead += levels[k] == commonest ? count : -count;
            if (lead < 0) commonest = levels[k];
            lead = Math.abs(lead);
        }
        mean = known == 0 ? 0 : sum / known;
        imputed = subjects - known;
        double squares = 0;
        int others = 0;
        for (int k = 0; k < levels.length; k++) {
            if (Double.isNaN(levels[k])) levels[k] = mean;
            else if (levels[k] != commonest) others += counts.applyAsInt(k);
            squares += counts.applyAsInt(k) * (levels[k] - mean) * (levels[k] - mean);
        }
        uncommon = others;
        spread = Math.sqrt(squares / subjects);
    }

    /** NaN is missing. */
    static Candidate of(Definition definition, double[] values) {
        double[] levels = new double[LEVELS];
        int[] counts = new int[LEVELS];
        long[] codes = new long[(values.length + IN_WORD - 1) / IN_WORD];
        for (int i = 0; i < values.length; i++) {
            int code = 0;
            while (code < LEVELS && counts[code] > 0 && Double.compare(levels[code], values[i] + 0.0) != 0) code++;
            if (code == LEVELS) return new Candidate(definition, values.length, values.clone(), null, subject -> 1);
            levels[code] = values[i] + 0.0;
            counts[code]++;
            codes[i / IN_WORD] |= (long) code << (2 * (i % IN_WORD));
        }
        return new Candidate(definition, values.length, levels, codes, code -> counts[code]);
    }

    private double value(int subject) {
        return levels[codes == null ? subject : (int) (codes[subject / IN_WORD] >>> (2 * (subject % IN_WORD))) & 3];
    }

    public Term term() {
        double[] values = new double[subjects];
        Arrays.setAll(values, this::value);
        return new Term(name(), values);
    }

    /** The scalar product of the standardized values with a vector. */
    double project(double[] vector) {
        double sum = 0;
        for (int i = 0; i < subjects; i++) sum += (value(i) - mean) * vector[i];
        return sum / spread;
    }

    /** The levels, such that the subjects' values have mean 0 and mean square 1. */
    public double[] standardizedLevels() {
        double[] standardized = new double[levels.length];
        Arrays.setAll(standardized, k -> (levels[k] - mean) / spread);
        return standardized;
    }

    /** Null if each subject has a level of its own. */
    public long @Nullable [] codes() {
        return codes;
    }

    public String name() {
        return definition.name();
    }

    public Definition definition() {
        return definition;
    }

    public double mean() {
        return mean;
    }

    public double spread() {
        return spread;
    }

    public int imputed() {
        return imputed;
    }

    /** The number of subjects whose value is known and is not the commonest. */
    public int uncommon() {
        return uncommon;
    }
}
