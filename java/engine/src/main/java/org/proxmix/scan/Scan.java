package org.proxmix.scan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.proxmix.api.Options;
import org.proxmix.candidate.Candidate;
import org.proxmix.candidate.Census;
import org.proxmix.candidate.Definition;
import org.proxmix.candidate.Offer;
import org.proxmix.compute.Cluster;
import org.proxmix.compute.Workers;
import org.proxmix.data.genotype.Genotypes;
import org.proxmix.math.Dense;
import org.proxmix.model.Search;

/** The score test of every row of an {@link Offer} on every parameter, and on each set of correlated ones together, added to one fit. */
public final class Scan {
    /** A search holds at most so many variants, and fewer, down to the last, where they would have more values than the second. */
    private static final int MOST_HELD = 2000;

    private static final int HELD_VALUES = 4_000_000;
    private static final int LEAST_HELD = 200;

    /** Enough variants for their median to be good to a few percent; and too few. */
    private static final int SAMPLED = 20_000;

    private static final int FEW_VARIANTS = 300;

    /** The median of chi-squared with one degree of freedom. */
    private static final double NULL_MEDIAN = 0.454936;

    /** What each further degree of freedom takes off a joint statistic, to rank it among single ones. */
    private static final double FURTHER_FREEDOM = 2;

    private final Offer offer;
    private final int[] parameters;
    private final List<Correlated> sets;

    /** Those of the parameters, and after them those along the further directions of each set. */
    private final List<ScoreTest> tests = new ArrayList<>();

    private final List<JointTest> jointTests = new ArrayList<>();
    private final Findings found;
    private VaryingScores varying = VaryingScores.NONE;

    /** It tests nothing. */
    private Scan(Offer offer) {
        this.offer = offer;
        parameters = new int[0];
        sets = List.of();
        found = new Findings(0, offer.size());
    }

    private Scan(Offer offer, SubjectScores at, List<Correlated> sets) {
        this.offer = offer;
        this.sets = sets;
        parameters = offer.parameters();
        for (int p : parameters) tests.add(new ScoreTest(at, p));
        List<int[]> places = new ArrayList<>();
        for (Correlated set : sets) {
            List<Correlated.Direction> directions = set.directions(at.scores());
            int[] own = new int[directions.size()];
            for (int k = 0; k < own.length; k++) {
                int lead = directions.get(k).lead();
                own[k] = k == 0 ? Arrays.binarySearch(parameters, lead) : tests.size();
                if (k > 0) tests.add(new ScoreTest(at.along(directions.get(k)), lead));
            }
            places.add(own);
        }
        found = new Findings(tests.size(), offer.size());
        for (int s = 0; s < sets.size(); s++) {
            if (places.get(s).length > 1) jointTests.add(new JointTest(sets.get(s), places.get(s), tests, found));
        }
    }

    /** The terms that change within subjects have been tested already. */
    public static Scan of(Offer offer, SubjectScores at, VaryingScores varying, Options options) {
        Scan scan = new Scan(offer, at, Correlated.among(offer.parameters(), at));
        scan.run(1, false, options);
        scan.varying = varying;
        for (int row = offer.firstVarying(); row < offer.firstStreamed(); row++) {
            scan.found.census.frequencies[row] = Float.NaN;
            scan.found.census.uncommon[row] = offer.subjects();
            for (int t = 0; t < scan.parameters.length; t++)
                scan.found.set(t, row, varying.get(offer.coefficientName(scan.parameters[t], row)));
        }
        return scan;
    }

    /** Of only some evenly spaced blocks of a large file, and without joint tests. */
    public static Scan sampled(Offer offer, SubjectScores at, Options options) {
        Scan scan = new Scan(offer, at, List.of());
        scan.run(Math.max(1, offer.size() / offer.codings().size() / SAMPLED), false, options);
        return scan;
    }

    /** The same rows at another fit, well enough to find variants that are worth a closer look. */
    public Scan roughlyAt(SubjectScores at, Options options) {
        Scan scan = new Scan(offer, at, sets);
        scan.run(1, true, options);
        return scan;
    }

    /** Counts, and tests nothing. */
    public static Scan census(Offer offer, Options options) {
        Scan scan = new Scan(offer);
        scan.run(1, false, options);
        return scan;
    }

    private void run(int stride, boolean rough, Options options) {
        boolean large = Dense.isLarge((double) offer.size()
                * offer.subjects()
                * tests.stream().mapToInt(test -> test.vectors.length).sum());
        BlockScan work = new BlockScan(
                tests,
                offer.codings(),
                offer.panels().stream().map(Offer.Panel::samples).toList(),
                rough,
                large);
        int width = Genotypes.denseBlockSize(offer.subjects());
        try (Workers workers = new Workers(options.threads())) {
            workers.run((offer.firstVarying() + width - 1) / width, (block, thread) -> {
                if (block % stride == 0)
                    columns(work, block * width, Math.min(offer.firstVarying(), (block + 1) * width));
            });
        }
        List<int[]> blocks = new ArrayList<>();
        for (int file = 0; file < offer.panels().size(); file++) {
            for (int block = 0; block < offer.panels().get(file).genotypes().blocks(); block += stride)
                blocks.add(new int[] {file, block});
        }
        AtomicInteger done = new AtomicInteger();
        Cluster.share(
                options,
                work,
                blocks.size(),
                k -> new BlockScan.Input(
                        blocks.get(k)[0],
                        offer.panels().get(blocks.get(k)[0]).genotypes().block(blocks.get(k)[1])),
                (k, part) -> {
                    Offer.Panel panel = offer.panels().get(blocks.get(k)[0]);
                    part.copyInto(
                            found,
                            panel.firstRow()
                                    + panel.genotypes().first(blocks.get(k)[1])
                                            * offer.codings().size());
                    options.progress().update("Scanning variants", done.incrementAndGet(), blocks.size());
                });
    }

    private void columns(BlockScan work, int first, int end) {
        Findings part = new Findings(tests.size(), end - first);
        double[][] terms = new double[end - first][];
        boolean centres = work.tests().stream().allMatch(test -> test.centres);
        for (int row = 0; row < terms.length; row++) {
            Candidate candidate = offer.candidate(first + row);
            Definition definition = candidate.definition();
            double[] values = candidate.term().values();
            boolean counts = definition.variant() != null && definition.kind() == Definition.Kind.LINEAR;
            boolean indicates =
                    Arrays.stream(values).allMatch(value -> value == 0 || value == 1 || value == candidate.mean());
            part.census.frequencies[row] =
                    (float) (counts ? candidate.mean() / 2 : indicates ? candidate.mean() : Double.NaN);
            part.census.carriers[row] = (int) Arrays.stream(values)
                            .filter(value -> value > Search.Coding.DOMINANT.threshold())
                            .count()
                    - (candidate.mean() > Search.Coding.DOMINANT.threshold() ? candidate.imputed() : 0);
            part.census.uncommon[row] = candidate.uncommon();
            // A date, say, would otherwise lose its variance to rounding.
            terms[row] = centres
                    ? Arrays.stream(values)
                            .map(value -> value - candidate.mean())
                            .toArray()
                    : values;
        }
        work.test(terms, part);
        part.copyInto(found, first);
    }

    public Offer offer() {
        return offer;
    }

    public Census census() {
        return found.census;
    }

    /** The normal deviate of a row's p-value on the parameter of that place in the offer; NaN unless it is a candidate there. */
    public double z(int test, int row) {
        return found.census.uncommon[row] >= offer.leastCount() && offer.isFor(parameters[test], row)
                ? found.deviates[test][row]
                : Double.NaN;
    }

    public double effect(int test, int row) {
        return found.effects[test][row];
    }

    public double error(int test, int row) {
        return found.errors[test][row];
    }

    /** The sets of correlated parameters, as they were found at the fit without candidates. */
    public List<Correlated> correlated() {
        return sets;
    }

    public List<JointTest> jointTests() {
        return Collections.unmodifiableList(jointTests);
    }

    /** The chi-squared of a row's joint p-value; NaN unless it is a candidate on at least two of the parameters. */
    public double chiSquared(JointTest test, int row) {
        if (!isTried(test, row)) return Double.NaN;
        if (row < offer.firstVarying() || row >= offer.firstStreamed()) return test.chiSquared(row);
        return varying.together(Arrays.stream(test.leads())
                .mapToObj(p -> offer.coefficientName(p, row))
                .toList());
    }

    /** The joint score statistic, which is not from ranks; 0 if the row has none. */
    public double statistic(JointTest test, int row) {
        return isTried(test, row) ? test.statistic(row) : 0;
    }

    private boolean isTried(JointTest test, int row) {
        int offered = 0;
        for (int p : test.set().parameters()) offered += offer.isFor(p, row) ? 1 : 0;
        return offered > 1 && found.census.uncommon[row] >= offer.leastCount();
    }

    /** A row's largest score statistic, single or joint, which unlike its p-value is not from ranks; 0 if it has none. */
    public double statistic(int row) {
        double most = 0;
        for (int t = 0; t < parameters.length; t++) {
            if (!Double.isNaN(z(t, row))) most = Math.max(most, Math.pow(effect(t, row) / error(t, row), 2));
        }
        for (JointTest test : jointTests)
            most = Math.max(most, statistic(test, row) - FURTHER_FREEDOM * (test.freedom() - 1));
        return most;
    }

    /** The rows of the strongest variants, as many as a search holds; all of them if they are that few. */
    public BitSet shortlist() {
        int most = Math.max(LEAST_HELD, Math.min(MOST_HELD, HELD_VALUES / offer.subjects()));
        PriorityQueue<double[]> best = new PriorityQueue<>(Comparator.comparingDouble(entry -> entry[0]));
        for (int row = offer.firstStreamed(); row < offer.size(); row++) {
            double statistic = statistic(row);
            if (best.size() == most ? statistic <= best.element()[0] : !offer.isWanted(row)) continue;
            best.add(new double[] {statistic, row});
            if (best.size() > most) best.remove();
        }
        BitSet rows = new BitSet();
        for (double[] entry : best) rows.set((int) entry[1]);
        return rows;
    }

    /** The genomic inflation factor: the variants' median chi-squared over that of no effect (Devlin and Roeder 1999). NaN if they are few. */
    public double inflation(int test) {
        double[] squares = new double[offer.size()];
        int count = 0;
        for (int row = 0; row < squares.length; row++) {
            double z = z(test, row);
            if (!Double.isNaN(z)
                    && (row >= offer.firstStreamed() || offer.definition(row).variant() != null))
                squares[count++] = z * z;
        }
        return count < FEW_VARIANTS ? Double.NaN : new Median().evaluate(squares, 0, count) / NULL_MEDIAN;
    }
}
