package org.proxmix.compute.cuda;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.proxmix.compute.CodedVector;
import org.proxmix.compute.Launch;
import org.proxmix.compute.Session;
import org.proxmix.compute.Sums;
import org.proxmix.compute.TiledRows;
import org.proxmix.program.Program;

/** A study resident on a CUDA device. A run is one small upload, up to three launches, and one small copy back. */
final class CudaSession extends Session {
    private record Loaded(Program program, CudaDevice.Buffer code, CudaDevice.Buffer constants) {}

    /** sizeof(Launch) in {@code instruction.h}. */
    private static final int LAUNCH_BYTES = 144;

    private static final int MOST_SHARES = 1024;

    private final CudaDevice device;
    private final int mostThreads;
    private final int fields;
    private final int rowCount;
    private final List<Loaded> programs = new ArrayList<>();
    private final List<CudaDevice.Buffer> columns = new ArrayList<>();
    private final CudaDevice.Buffer rows;
    private final CudaDevice.Buffer firstRow;
    private final CudaDevice.Buffer columnTable;
    private final CudaDevice.Buffer terms;
    private final CudaDevice.Buffer candidates;
    private final CudaDevice.Buffer coded;
    private final CudaDevice.Buffer inputs;
    private final CudaDevice.Buffer chosen;
    private final CudaDevice.Buffer registers;
    private final CudaDevice.Buffer summands;
    private final CudaDevice.Buffer partial;
    private final CudaDevice.Buffer totals;
    private final CudaDevice.Buffer emitted;
    private int termCount;
    private int emittedLength;
    private int plainCount;
    private int candidateCount;
    private int candidateLength = 1;

    /** Each thread needs a register file, so their number is limited. */
    CudaSession(TiledRows tiled, CudaDevice device, int mostThreads) {
        super(tiled);
        this.device = device;
        this.mostThreads = mostThreads;
        fields = tiled.fields();
        rowCount = tiled.rowCount();
        device.enter();
        rows = device.newBuffer().upload(tiled.values());
        firstRow = device.newBuffer().upload(tiled.firstRow());
        columnTable = device.newBuffer();
        terms = device.newBuffer();
        candidates = device.newBuffer();
        coded = device.newBuffer();
        inputs = device.newBuffer();
        chosen = device.newBuffer();
        registers = device.newBuffer();
        summands = device.newBuffer();
        partial = device.newBuffer();
        totals = device.newBuffer();
        emitted = device.newBuffer();
    }

    private void ensureColumns(int count) {
        device.enter();
        if (columns.size() >= count) return;
        while (columns.size() < count) columns.add(device.newBuffer().clear(8L * paddedSlots));
        columnTable.upload(
                columns.stream().mapToLong(CudaDevice.Buffer::address).toArray());
    }

    @Override
    protected void writeColumn(int column, double[] values) {
        ensureColumns(column + 1);
        columns.get(column).upload(values);
    }

    @Override
    protected double[] readColumn(int column) {
        ensureColumns(column + 1);
        return columns.get(column).download(paddedSlots);
    }

    @Override
    protected void uploadTerms(double[] values) {
        device.enter();
        terms.upload(values);
        termCount = values.length / paddedSlots;
    }

    @Override
    protected int load(Program program) {
        ensureColumns(program.columnCount());
        programs.add(new Loaded(
                program,
                device.newBuffer().upload(program.code()),
                device.newBuffer().upload(program.constants())));
        return programs.size() - 1;
    }

    @Override
    protected double[] execute(int handle, Launch launch) {
        device.enter();
        Loaded loaded = programs.get(handle);
        Program program = loaded.program();
        int[] subset = launch.chosen();
        int count = subset == null ? slots : subset.length;
        if (program.channelCount() > 0) {
            emittedLength = Math.multiplyExact(rowCount, program.channelCount() * Program.LANES);
            emitted.reserve(8L * emittedLength);
        }
        byte[] description = describe(loaded, launch, count);
        int threads = Math.min(mostThreads, (count + CudaDevice.BLOCK - 1) / CudaDevice.BLOCK * CudaDevice.BLOCK);
        int summandCount = program.summandCount(0) + program.summandCount(1) + program.summandCount(2);
        device.launch(
                "runProgram",
                threads,
                description,
                registers.reserve(8L * threads * Math.max(1, program.registerCount())),
                summands.reserve(8L * summandCount * paddedSlots));
        int sums = Sums.start(program, termCount, 3);
        if (sums == 0) {
            device.synchronize();
            return new double[0];
        }
        int shares = Math.min(MOST_SHARES, TiledRows.padded((int) Math.sqrt(count)));
        device.launch(
                "reduceSummands",
                (long) sums * shares,
                description,
                summands,
                partial.reserve(8L * sums * shares),
                sums,
                shares);
        return addShares(sums, shares);
    }

    /** Uploads the launch's inputs, and returns the bytes of its {@code Launch} structure. */
    private byte[] describe(Loaded loaded, Launch launch, int count) {
        int arguments = launch.arguments().length;
        double[] joined = Arrays.copyOf(launch.arguments(), arguments + launch.coefficients().length);
        System.arraycopy(launch.coefficients(), 0, joined, arguments, launch.coefficients().length);
        inputs.upload(joined);
        int[] subset = launch.chosen();
        ByteBuffer bytes = ByteBuffer.allocate(LAUNCH_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        long[] words = {
            loaded.code().address(),
            0,
            loaded.constants().address(),
            inputs.address(),
            inputs.address() + 8L * arguments,
            terms.address(),
            columnTable.address(),
            rows.address(),
            firstRow.address(),
            emitted.address(),
            subset == null ? 0 : chosen.upload(subset).address(),
            launch.seed()
        };
        for (long word : words) bytes.putLong(word);
        Program program = loaded.program();
        int[] sizes = {
            launch.iteration(),
            launch.purpose(),
            count,
            paddedSlots,
            fields,
            program.channelCount(),
            termCount,
            program.registerCount(),
            program.summandCount(0),
            program.summandCount(1),
            program.summandCount(2)
        };
        for (int size : sizes) bytes.putInt(size);
        return bytes.array();
    }

    private double[] addShares(int sums, int shares) {
        device.launch("addShares", sums, partial, totals.reserve(8L * sums), sums, shares);
        return totals.download(sums);
    }

    @Override
    protected double[] readEmitted() {
        device.enter();
        return emitted.download(emittedLength);
    }

    @Override
    protected void uploadCandidates(double[] plain, long[] packed, int length) {
        device.enter();
        candidates.upload(plain);
        coded.upload(packed);
        plainCount = plain.length / length;
        candidateCount = plainCount + packed.length / (CodedVector.LEVELS + length / Program.LANES);
        candidateLength = length;
    }

    @Override
    protected double[] multiply(double[] vectors) {
        device.enter();
        int vectorCount = vectors.length / candidateLength;
        int products = Math.multiplyExact(vectorCount, candidateCount);
        device.launch(
                "multiplyCandidates",
                (long) products * Program.LANES,
                candidates,
                coded,
                inputs.upload(vectors),
                partial.reserve(8L * products * Program.LANES),
                plainCount,
                candidateCount,
                vectorCount,
                candidateLength);
        return addShares(products, Program.LANES);
    }

    @Override
    protected void release() {
        device.close();
    }
}
