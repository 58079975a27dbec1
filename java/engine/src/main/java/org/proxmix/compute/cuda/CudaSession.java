package org.proxmix.compute.cuda;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import jcuda.driver.CUfunction;
import org.jspecify.annotations.Nullable;
import org.proxmix.compute.CodedVector;
import org.proxmix.compute.Launch;
import org.proxmix.compute.Pending;
import org.proxmix.compute.Session;
import org.proxmix.compute.Sums;
import org.proxmix.compute.TiledRows;
import org.proxmix.compute.Workers;
import org.proxmix.program.Program;

/** A study resident on a CUDA device. A run is one small upload, up to three launches, and one small copy back. */
final class CudaSession extends Session {
    /** The code and constants are for the interpreter, and stay empty until it runs. */
    private record Loaded(
            Program program,
            @Nullable Pending<CUfunction> compilation,
            CudaStream.Buffer code,
            CudaStream.Buffer constants) {}

    /** Columns are allocated several at a time, since each allocation makes the whole device wait. */
    private record Column(CudaStream.Buffer buffer, long offset) {}

    /** sizeof(Launch) in {@code instruction.h}. */
    private static final int LAUNCH_BYTES = 144;

    private static final int MOST_SHARES = 1024;

    private final CudaStream stream;
    private final CudaEngine engine;
    private final boolean compilesAhead;
    private final int fields;
    private final int rowCount;
    private final List<Loaded> programs = new ArrayList<>();
    private final List<Column> columns = new ArrayList<>();
    private final CudaStream.Buffer rows;
    private final CudaStream.Buffer firstRow;
    private final CudaStream.Buffer columnTable;
    private final CudaStream.Buffer terms;
    private final CudaStream.Buffer candidates;
    private final CudaStream.Buffer coded;
    private final CudaStream.Buffer inputs;
    private final CudaStream.Buffer chosen;
    private final CudaStream.Buffer registers;
    private final CudaStream.Buffer summands;
    private final CudaStream.Buffer partial;
    private final CudaStream.Buffer totals;
    private final CudaStream.Buffer emitted;
    private int termCount;
    private int emittedLength;
    private int plainCount;
    private int candidateCount;
    private int candidateLength = 1;

    CudaSession(TiledRows tiled, CudaStream stream, CudaEngine engine, boolean compilesAhead) {
        super(tiled);
        this.stream = stream;
        this.engine = engine;
        this.compilesAhead = compilesAhead;
        fields = tiled.fields();
        rowCount = tiled.rowCount();
        stream.device.enter();
        rows = stream.newBuffer().upload(tiled.values());
        firstRow = stream.newBuffer().upload(tiled.firstRow());
        columnTable = stream.newBuffer();
        terms = stream.newBuffer();
        candidates = stream.newBuffer();
        coded = stream.newBuffer();
        inputs = stream.newBuffer();
        chosen = stream.newBuffer();
        registers = stream.newBuffer();
        summands = stream.newBuffer();
        partial = stream.newBuffer();
        totals = stream.newBuffer();
        emitted = stream.newBuffer();
    }

    private void ensureColumns(int count) {
        stream.device.enter();
        if (columns.size() >= count) return;
        CudaStream.Buffer buffer = stream.newBuffer().clear(8L * paddedSlots * (count - columns.size()));
        for (long offset = 0; columns.size() < count; offset += 8L * paddedSlots)
            columns.add(new Column(buffer, offset));
        columnTable.upload(columns.stream()
                .mapToLong(column -> column.buffer().address() + column.offset())
                .toArray());
    }

    @Override
    protected void writeColumn(int column, double[] values) {
        ensureColumns(column + 1);
        columns.get(column).buffer().write(columns.get(column).offset(), values);
    }

    @Override
    protected double[] readColumn(int column) {
        ensureColumns(column + 1);
        return columns.get(column).buffer().download(columns.get(column).offset(), paddedSlots);
    }

    @Override
    protected void uploadTerms(double[] values) {
        stream.device.enter();
        terms.upload(values);
        termCount = values.length / paddedSlots;
    }

    @Override
    protected int load(Program program) {
        ensureColumns(program.columnCount());
        Pending<CUfunction> compilation = engine.compilation(program);
        if (compilation != null && compilesAhead && program.isHot()) Workers.inBackground("proxmix-nvrtc", compilation);
        programs.add(new Loaded(program, compilation, stream.newBuffer(), stream.newBuffer()));
        return programs.size() - 1;
    }

    @Override
    protected double[] execute(int handle, Launch launch) {
        stream.device.enter();
        Loaded loaded = programs.get(handle);
        Program program = loaded.program();
        int[] subset = launch.chosen();
        int count = subset == null ? slots : subset.length;
        if (program.channelCount() > 0) {
            emittedLength = Math.multiplyExact(rowCount, program.channelCount() * Program.LANES);
            emitted.reserve(8L * emittedLength);
        }
        CUfunction kernel = engine.kernel(program, loaded.compilation());
        if (kernel == null && loaded.code().address() == 0) {
            loaded.code().upload(program.code());
            loaded.constants().upload(program.constants());
        }
        byte[] description = describe(loaded, launch, count);
        summands.reserve(
                8L * paddedSlots * (program.summandCount(0) + program.summandCount(1) + program.summandCount(2)));
        if (kernel != null) stream.launch(kernel, count, description, summands);
        else interpret(program, description, count);
        int sums = Sums.start(program, termCount, 3);
        if (sums == 0) {
            stream.synchronize();
            return new double[0];
        }
        int shares = Math.min(MOST_SHARES, TiledRows.padded((int) Math.sqrt(count)));
        stream.launch(
                stream.device.builtIn("reduceSummands"),
                (long) sums * shares,
                description,
                summands,
                partial.reserve(8L * sums * shares),
                sums,
                shares);
        return addShares(sums, shares);
    }

    /** Each thread needs a register file, so their number is limited. */
    private void interpret(Program program, byte[] description, int count) {
        long blockBytes = 8L * CudaStream.BLOCK * Math.max(1, program.registerCount());
        long blocks = Math.max(
                1,
                Math.min(engine.registerBytes(slots) / blockBytes, (count + CudaStream.BLOCK - 1) / CudaStream.BLOCK));
        stream.launch(
                stream.device.builtIn("runProgram"),
                blocks * CudaStream.BLOCK,
                description,
                registers.reserve(blocks * blockBytes),
                summands);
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
        stream.launch(stream.device.builtIn("addShares"), sums, partial, totals.reserve(8L * sums), sums, shares);
        return totals.download(0, sums);
    }

    @Override
    protected double[] readEmitted() {
        stream.device.enter();
        return emitted.download(0, emittedLength);
    }

    @Override
    protected void uploadCandidates(double[] plain, long[] packed, int length) {
        stream.device.enter();
        candidates.upload(plain);
        coded.upload(packed);
        plainCount = plain.length / length;
        candidateCount = plainCount + packed.length / (CodedVector.LEVELS + length / Program.LANES);
        candidateLength = length;
    }

    @Override
    protected double[] multiply(double[] vectors) {
        stream.device.enter();
        int vectorCount = vectors.length / candidateLength;
        int products = Math.multiplyExact(vectorCount, candidateCount);
        stream.launch(
                stream.device.builtIn("multiplyCandidates"),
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
        stream.close();
    }
}
