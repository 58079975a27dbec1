package org.proxmix.compute;

import java.util.ArrayList;
import java.util.List;
import org.proxmix.program.Program;

/** The Java back end's resident data, and its division of work between threads. */
final class JavaSession extends Session {
    private static final int MOST_CHUNKS = 128;

    final TiledRows rows;
    final List<double[]> columns = new ArrayList<>();
    double[] terms = {};
    double[] emitted = {};
    private final List<Program> programs = new ArrayList<>();
    private final List<JavaInterpreter[]> interpreters = new ArrayList<>();
    private final Workers workers;
    private double[] candidates = {};
    private long[] coded = {};
    private int candidateLength = 1;

    JavaSession(TiledRows rows, int threads) {
        super(rows);
        this.rows = rows;
        workers = new Workers(threads);
    }

    int termCount() {
        return terms.length / paddedSlots;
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
        terms = values;
    }

    @Override
    protected int load(Program program) {
        while (columns.size() < program.columnCount()) columns.add(new double[paddedSlots]);
        JavaInterpreter[] perThread = new JavaInterpreter[workers.count()];
        for (int i = 0; i < perThread.length; i++) perThread[i] = new JavaInterpreter(program);
        programs.add(program);
        interpreters.add(perThread);
        return programs.size() - 1;
    }

    @Override
    protected double[] execute(int handle, Launch launch) {
        Program program = programs.get(handle);
        if (program.channelCount() > 0) emitted = new double[rows.rowCount() * program.channelCount() * Program.LANES];
        int[] chosen = launch.chosen();
        int tiles = TiledRows.padded(chosen == null ? slots : chosen.length) / Program.LANES;
        int chunks = Math.min(tiles, MOST_CHUNKS);
        double[][] partial = new double[chunks][Sums.start(program, termCount(), 3)];
        workers.run(chunks, (chunk, thread) -> {
            for (int tile = Workers.start(chunk, chunks, tiles);
                    tile < Workers.start(chunk + 1, chunks, tiles);
                    tile++) {
                interpreters.get(handle)[thread].run(new JavaTile(this, program, launch, tile, partial[chunk]), launch);
            }
        });
        for (int chunk = 1; chunk < chunks; chunk++) {
            for (int i = 0; i < partial[0].length; i++) partial[0][i] += partial[chunk][i];
        }
        return partial[0];
    }

    @Override
    protected double[] readEmitted() {
        return emitted;
    }

    @Override
    protected void uploadCandidates(double[] plain, long[] packed, int length) {
        candidates = plain;
        coded = packed;
        candidateLength = length;
    }

    @Override
    protected double[] multiply(double[] vectors) {
        int length = candidateLength;
        int plain = candidates.length / length;
        int stride = CodedVector.LEVELS + length / Program.LANES;
        int count = plain + coded.length / stride;
        int chunks = Math.min(count, MOST_CHUNKS);
        double[] products = new double[vectors.length / length * count];
        workers.run(chunks, (chunk, thread) -> {
            double[] values = new double[length];
            for (int j = Workers.start(chunk, chunks, count); j < Workers.start(chunk + 1, chunks, count); j++) {
                if (j < plain) System.arraycopy(candidates, j * length, values, 0, length);
                else expand((j - plain) * stride, values);
                for (int v = 0; v < vectors.length / length; v++) {
                    double sum = 0;
                    for (int i = 0; i < length; i++) sum += values[i] * vectors[v * length + i];
                    products[v * count + j] = sum;
                }
            }
        });
        return products;
    }

    private void expand(int start, double[] values) {
        for (int i = 0; i < values.length; i++) {
            long word = coded[start + CodedVector.LEVELS + i / Program.LANES];
            values[i] = Double.longBitsToDouble(coded[start + (int) (word >>> (2 * (i % Program.LANES)) & 3)]);
        }
    }

    @Override
    protected void release() {
        workers.close();
    }
}
