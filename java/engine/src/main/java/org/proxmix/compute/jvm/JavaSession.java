package org.proxmix.compute.jvm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.proxmix.compute.CodedVector;
import org.proxmix.compute.Launch;
import org.proxmix.compute.Session;
import org.proxmix.compute.Sums;
import org.proxmix.compute.TiledRows;
import org.proxmix.compute.Workers;
import org.proxmix.math.Dense;
import org.proxmix.math.Matrices;
import org.proxmix.program.Program;

/** The Java back end's resident data, and its division of work between threads. */
final class JavaSession extends Session {
    private static final int MOST_CHUNKS = 128;

    /** The candidates in one product. */
    private static final int BLOCK = 128;

    /** BLAS finds both triangles of a sum of outer products, and so gains only from so many terms on. */
    private static final int LEAST_PAIRED_TERMS = 16;

    /** The summands that may wait for BLAS. */
    private static final int MOST_PAIRED = 1 << 23;

    /** About how often a fit or a selection repeats a product of one size. */
    private static final int USUAL_LAUNCHES = 100;

    final TiledRows rows;
    final List<double[]> columns = new ArrayList<>();
    /** As [term][slot]. */
    double[][] terms = {};

    double[] emitted = {};
    private final List<JavaProgram> programs = new ArrayList<>();

    /** By program and thread; each is made when it is first needed. */
    private final List<@Nullable JavaTile[]> tiles = new ArrayList<>();

    private final Workers workers;
    private double[][] candidates = {};
    private long[] coded = {};
    private int candidateLength = 1;

    JavaSession(TiledRows rows, int threads) {
        super(rows);
        this.rows = rows;
        workers = new Workers(threads);
    }

    int count(Launch launch) {
        int[] chosen = launch.chosen();
        return chosen == null ? slots : chosen.length;
    }

    @Override
    protected void writeColumn(int column, double[] values) {
        System.arraycopy(values, 0, readColumn(column), 0, paddedSlots);
    }

    @Override
    protected double[] readColumn(int column) {
        while (columns.size() <= column) columns.add(new double[paddedSlots]);
        return columns.get(column);
    }

    @Override
    protected void uploadTerms(double[] values) {
        terms = split(values, paddedSlots);
    }

    private static double[][] split(double[] flat, int length) {
        double[][] vectors = new double[flat.length / length][];
        Arrays.setAll(vectors, k -> Arrays.copyOfRange(flat, k * length, (k + 1) * length));
        return vectors;
    }

    @Override
    protected int load(Program program) {
        while (columns.size() < program.columnCount()) columns.add(new double[paddedSlots]);
        programs.add(new JavaProgram(program));
        tiles.add(new JavaTile[workers.count()]);
        return programs.size() - 1;
    }

    @Override
    protected double[] execute(int handle, Launch launch) {
        Program program = programs.get(handle).program;
        int length = rows.rowCount() * program.channelCount() * Program.LANES;
        if (program.channelCount() > 0 && emitted.length != length) emitted = new double[length];
        int count = count(launch);
        int tileCount = TiledRows.padded(count) / Program.LANES;
        int chunks = Math.min(tileCount, MOST_CHUNKS);
        double[][] partial = new double[chunks][Sums.start(program, terms.length, 3)];
        boolean byBlas = terms.length >= LEAST_PAIRED_TERMS
                && (long) program.summandCount(2) * count <= MOST_PAIRED
                && Dense.pays(program.summandCount(2) * terms.length / 2, terms.length, count, USUAL_LAUNCHES);
        double[][] paired = new double[byBlas ? program.summandCount(2) : 0][count];
        workers.run(chunks, (chunk, thread) -> {
            JavaTile tile = tile(handle, thread);
            for (int index = Workers.start(chunk, chunks, tileCount);
                    index < Workers.start(chunk + 1, chunks, tileCount);
                    index++) tile.run(launch, index, partial[chunk], paired);
        });
        double[] sums = partial[0];
        for (int chunk = 1; chunk < chunks; chunk++) {
            for (int i = 0; i < sums.length; i++) sums[i] += partial[chunk][i];
        }
        if (byBlas) sumByPairs(paired, launch.chosen(), sums, Sums.start(program, terms.length, 2));
        return sums;
    }

    private JavaTile tile(int handle, int thread) {
        JavaTile tile = tiles.get(handle)[thread];
        if (tile == null) tile = new JavaTile(this, programs.get(handle));
        tiles.get(handle)[thread] = tile;
        return tile;
    }

    /** Each summand v gives the sum of outer products T diag(v) T'. */
    private void sumByPairs(double[][] paired, int @Nullable [] chosen, double[] sums, int start) {
        double[][] own = new double[terms.length][];
        Arrays.setAll(own, t -> chosen == null ? Arrays.copyOf(terms[t], slots) : Matrices.select(terms[t], chosen));
        int at = start;
        for (double[][] matrix : Dense.weighedProducts(own, paired, true)) {
            for (int t = 0; t < matrix.length; t++) {
                System.arraycopy(matrix[t], 0, sums, at, t + 1);
                at += t + 1;
            }
        }
    }

    @Override
    protected double[] readEmitted() {
        return emitted;
    }

    @Override
    protected void uploadCandidates(double[] plain, long[] packed, int length) {
        candidates = split(plain, length);
        coded = packed;
        candidateLength = length;
    }

    @Override
    protected double[] multiply(double[] vectors) {
        double[][] right = split(vectors, candidateLength);
        int stride = CodedVector.LEVELS + candidateLength / Program.LANES;
        int count = candidates.length + coded.length / stride;
        boolean byBlas = Dense.pays(count, right.length, candidateLength, USUAL_LAUNCHES);
        double[] products = new double[right.length * count];
        workers.run((count + BLOCK - 1) / BLOCK, (block, thread) -> {
            int first = block * BLOCK;
            double[][] left = new double[Math.min(BLOCK, count - first)][];
            Arrays.setAll(
                    left,
                    k -> first + k < candidates.length
                            ? candidates[first + k]
                            : expand((first + k - candidates.length) * stride));
            double[][] found = Dense.products(left, right, byBlas);
            for (int k = 0; k < found.length; k++) {
                for (int v = 0; v < right.length; v++) products[v * count + first + k] = found[k][v];
            }
        });
        return products;
    }

    private double[] expand(int start) {
        double[] values = new double[candidateLength];
        for (int i = 0; i < values.length; i++) {
            long word = coded[start + CodedVector.LEVELS + i / Program.LANES];
            values[i] = Double.longBitsToDouble(coded[start + (int) (word >>> (2 * (i % Program.LANES)) & 3)]);
        }
        return values;
    }

    @Override
    protected void release() {
        workers.close();
    }
}
