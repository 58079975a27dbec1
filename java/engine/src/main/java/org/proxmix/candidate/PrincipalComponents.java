package org.proxmix.candidate;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.compute.Workers;
import org.proxmix.covariate.Loadings;
import org.proxmix.data.genotype.Variant;
import org.proxmix.input.Words;
import org.proxmix.math.Dense;
import org.proxmix.math.Lanczos;
import org.proxmix.math.Matrices;
import org.proxmix.model.Search;
import org.proxmix.study.Study;

/**
 * The leading principal components of a thinned set of common variants, each standardized. Their number is that of the eigenvalues
 * that Tracy and Widom's law rejects, with the effective number of variants taken from the spectrum (Patterson, Price and Reich 2006).
 */
final class PrincipalComponents {
    /** With fewer common variants, the components would be haplotypes and not ancestry. */
    private static final int LEAST_VARIANTS = 300;

    /** The Gram matrix is of at most so many subjects, and takes about so many multiplications, within the range of variants. */
    private static final int MOST_SUBJECTS = 1200;

    private static final double BUDGET = 7e9;
    private static final int FEWEST_SAMPLED = 5000;
    private static final int MOST_SAMPLED = 20_000;

    private static final int CHUNK = 1000;
    private static final int MOST_COMPONENTS = 10;
    private static final double LEAST_FREQUENCY = 0.05;
    private static final double MOST_MISSING = 0.1;
    private static final Pattern NOT_AUTOSOMAL = Pattern.compile("(?i)(chr)?(X|Y|XY|M|MT|2[3-6])");

    /** A variant is thinned out if its squared correlation with one of the last few that were kept is above this, in the first so many subjects. */
    private static final double LINKED = 0.1;

    private static final int WINDOW = 20;
    private static final int COMPARED = 300;

    /** In a small study the limit is this chi-squared over its size, which chance seldom reaches. */
    private static final double BY_CHANCE = 10;

    /** The 99.9% quantile of the Tracy-Widom distribution. */
    private static final double SIGNIFICANT = 3.27;

    /** A component is one region's linkage if this share of its squared loadings lies in one of so many stretches of the variants. */
    private static final double LOCAL = 0.4;

    private static final int STRETCHES = 20;

    /**
     * Linkage is local, so a direction that one half of the genome finds must stand out in the other, by so many standard errors where
     * so many thinned variants are as good as one. A component is kept if that share of it lies in such directions.
     */
    private static final double REPEATED = 4;

    private static final double VARIANTS_A_TEST = 3;
    private static final double SHARED = 0.25;

    private final Offer offer;
    private final int[] judged;
    private final List<Integer> kept = new ArrayList<>();
    private final List<double[]> scores = new ArrayList<>();
    private Loadings axes = Loadings.NONE;

    PrincipalComponents(Study study, Offer offer) {
        this.offer = offer;
        Search search = study.analysis().search();
        int size = Math.min(MOST_SUBJECTS, offer.subjects());
        judged = IntStream.range(0, size)
                .map(i -> Workers.start(i, size, offer.subjects()))
                .toArray();
        int[] rows = sample();
        if (rows.length < LEAST_VARIANTS && search.ancestry().isEmpty()) return;
        float[] first = gram(Arrays.copyOf(rows, rows.length / 2));
        float[] second = gram(Arrays.copyOfRange(rows, rows.length / 2, rows.length));
        float[] gram = first.clone();
        for (int k = 0; k < gram.length; k++) gram[k] += second[k];

        int wanted = search.ancestry().orElse(Math.min(MOST_COMPONENTS, size / MOST_COMPONENTS));
        if (search.ancestry().isPresent() && wanted > Math.min(kept.size(), size / 2))
            throw new InputException(
                    search.place(),
                    "ancestry is " + wanted + ", but there are " + Words.count(kept.size(), "common variant")
                            + " among the candidates, and " + Words.count(offer.subjects(), "subject"),
                    "Ask for fewer components, or give an .eigenvec file");
        if (search.ancestry().isEmpty() && kept.size() < LEAST_VARIANTS) {
            kept.clear();
            return;
        }
        Lanczos leading = Lanczos.of(gram, size, wanted);
        double[][] vectors = leading.vectors();
        if (search.ancestry().isEmpty()) vectors = Arrays.copyOf(vectors, significant(leading.values(), gram));
        if (search.ancestry().isEmpty() && vectors.length > 0) {
            List<double[][]> found = List.of(repeated(first, second, wanted), repeated(second, first, wanted));
            vectors = Arrays.stream(vectors)
                    .filter(vector -> found.stream()
                            .map(half -> Matrices.times(half, vector))
                            .anyMatch(parts -> Matrices.dot(parts, parts) > SHARED))
                    .toArray(double[][]::new);
        }
        if (vectors.length > 0) project(vectors, search.ancestry().isEmpty());
    }

    /** The leading directions of one Gram matrix that stand out in another. Its mean eigenvalue is its number of variants. */
    private double[][] repeated(float[] finding, float[] judging, int wanted) {
        double variants = trace(judging) / judged.length;
        return Arrays.stream(Lanczos.of(finding, judged.length, wanted).vectors())
                .filter(vector -> Matrices.dot(vector, Dense.times(judging, vector))
                        > variants + REPEATED * Math.sqrt(2 * VARIANTS_A_TEST * variants))
                .toArray(double[][]::new);
    }

    private double trace(float[] gram) {
        return IntStream.range(0, judged.length)
                .mapToDouble(i -> gram[i * judged.length + i])
                .sum();
    }

    /** Each has mean 0 and standard deviation 1. */
    List<double[]> scores() {
        return scores;
    }

    /** For other subjects' scores. */
    Loadings loadings() {
        return axes;
    }

    /** How many they rest on; 0 if there are too few. */
    int variants() {
        return kept.size();
    }

    /** Rows of evenly spaced variants, under their first coding; a file's count whether or not they are candidates. */
    private int[] sample() {
        int[] columns = Matrices.indices(
                offer.firstVarying(),
                row -> offer.definition(row).variant() != null
                        && offer.definition(row).coding() == offer.codings().get(0));
        int all = columns.length
                + (offer.size() - offer.firstStreamed()) / offer.codings().size();
        int count = (int)
                Math.min(all, Math.max(FEWEST_SAMPLED, Math.min(MOST_SAMPLED, BUDGET / judged.length / judged.length)));
        return IntStream.range(0, count)
                .map(k -> Workers.start(k, count, all))
                .map(j -> j < columns.length
                        ? columns[j]
                        : offer.firstStreamed()
                                + (j - columns.length) * offer.codings().size())
                .toArray();
    }

    /** A variant's copies in all the subjects, less their mean and over their spread. */
    private record Standardized(double[] values, double mean, double spread) {}

    /** It has no values unless the variant is common, autosomal and well called. */
    private Standardized standardized(int row) {
        double[] copies = offer.copies(row);
        int known = 0;
        double sum = 0;
        double squares = 0;
        for (double each : copies) {
            if (Double.isNaN(each)) continue;
            known++;
            sum += each;
            squares += each * each;
        }
        double mean = sum / known;
        double spread = Math.sqrt((squares - mean * sum) / copies.length);
        if (!(Math.min(mean, 2 - mean) >= 2 * LEAST_FREQUENCY && spread > 0)
                || known < (1 - MOST_MISSING) * copies.length
                || NOT_AUTOSOMAL
                        .matcher(Objects.requireNonNull(offer.definition(row).variant())
                                .chromosome())
                        .matches()) return new Standardized(new double[0], mean, spread);
        for (int i = 0; i < copies.length; i++) copies[i] = Double.isNaN(copies[i]) ? 0 : (copies[i] - mean) / spread;
        return new Standardized(copies, mean, spread);
    }

    private float[] gram(int[] rows) {
        int size = judged.length;
        float[] gram = new float[size * size];
        boolean large = Dense.isLarge((double) size * size * rows.length / 2);
        Deque<float[]> recent = new ArrayDeque<>();
        List<float[]> chunk = new ArrayList<>();
        for (int row : rows) {
            double[] all = standardized(row).values();
            if (all.length == 0) continue;
            double[] part = Matrices.select(all, judged);
            double mean = Matrices.mean(part);
            float[] own = new float[size];
            for (int i = 0; i < size; i++) own[i] = (float) (part[i] - mean);
            if (recent.stream().anyMatch(other -> areLinked(own, other))) continue;
            if (recent.size() == WINDOW) recent.removeFirst();
            recent.add(own);
            kept.add(row);
            chunk.add(own);
            if (chunk.size() < CHUNK) continue;
            Dense.addGram(chunk, gram, large);
            chunk.clear();
        }
        Dense.addGram(chunk, gram, large);
        return gram;
    }

    private static boolean areLinked(float[] first, float[] second) {
        int count = Math.min(COMPARED, first.length);
        double sum = 0;
        for (int i = 0; i < count; i++) sum += first[i] * second[i];
        return Math.pow(sum / count, 2) > Math.max(LINKED, BY_CHANCE / count);
    }

    /** Each eigenvalue is judged against the moments of those after it. */
    private int significant(double[] values, float[] gram) {
        double sum = trace(gram);
        double squares = 0;
        for (float entry : gram) squares += (double) entry * entry;
        for (int k = 0; k < values.length; k++) {
            sum -= values[k];
            squares -= values[k] * values[k];
            double rest = judged.length - 2.0 - k;
            double markers = (rest + 1) / Math.max(rest * squares / (sum * sum) - 1, (rest + 1) / kept.size());
            double edge = Math.sqrt(markers - 1) + Math.sqrt(rest + 1);
            double scale = edge / markers * Math.cbrt(1 / Math.sqrt(markers - 1) + 1 / Math.sqrt(rest + 1));
            if (!((values[k] * rest / sum - edge * edge / markers) / scale > SIGNIFICANT)) return k;
        }
        return values.length;
    }

    /** Finds each variant's loadings from the judged subjects, and every subject's scores from those. */
    private void project(double[][] vectors, boolean dropsLocal) {
        double[][] sums = new double[vectors.length][offer.subjects()];
        double[][] byStretch = new double[vectors.length][2 * STRETCHES];
        double[] means = new double[kept.size()];
        double[][] perCopy = new double[vectors.length][kept.size()];
        List<double[]> weights = new ArrayList<>();
        for (int j = 0; j < kept.size(); j++) {
            Standardized variant = standardized(kept.get(j));
            double[] all = variant.values();
            means[j] = variant.mean();
            double[] loadings = Matrices.times(vectors, Matrices.select(all, judged));
            for (int k = 0; k < vectors.length; k++) {
                for (int i = 0; i < all.length; i++) sums[k][i] += loadings[k] * all[i];
                perCopy[k][j] = loadings[k] / variant.spread();
                byStretch[k][j * 2 * STRETCHES / kept.size()] += loadings[k] * loadings[k];
            }
        }
        for (int k = 0; k < vectors.length; k++) {
            double[] halves = byStretch[k];
            if (dropsLocal
                    && IntStream.range(1, halves.length)
                            .anyMatch(h -> halves[h - 1] + halves[h]
                                    > LOCAL * Arrays.stream(halves).sum())) continue;
            DoubleSummaryStatistics range = Arrays.stream(sums[k]).summaryStatistics();
            // The sign is arbitrary, so the farthest subject is made positive.
            double spread = Math.copySign(Matrices.spread(sums[k]), range.getMax() + range.getMin());
            scores.add(Arrays.stream(sums[k]).map(value -> value / spread).toArray());
            weights.add(Arrays.stream(perCopy[k]).map(value -> value / spread).toArray());
        }
        // A table's columns are held under their first coding, and only the additive one counts copies.
        if (kept.get(0) < offer.firstVarying() && offer.codings().get(0) != Search.Coding.ADDITIVE) return;
        List<Variant> variants = kept.stream()
                .map(row -> Objects.requireNonNull(offer.definition(row).variant()))
                .toList();
        axes = new Loadings(
                variants.stream().map(Variant::name).toList(),
                variants.stream().map(Variant::allele).toList(),
                means,
                weights.toArray(double[][]::new));
    }
}
