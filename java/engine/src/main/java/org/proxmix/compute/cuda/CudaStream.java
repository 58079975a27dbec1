package org.proxmix.compute.cuda;

import static org.proxmix.compute.cuda.CudaDriver.check;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUfunction;
import jcuda.driver.CUresult;
import jcuda.driver.CUstream;
import jcuda.driver.CUstream_flags;
import jcuda.driver.JCudaDriver;

/** One session's queue of work on a device, beside which other sessions' run. It owns its buffers, and frees them when it closes. */
final class CudaStream implements AutoCloseable {
    static final int BLOCK = 64;

    private static final int STAGING_BYTES = 1 << 18;

    /** JCuda hides addresses, but the kernels' tables of pointers need them. */
    private static final class Address extends CUdeviceptr {
        long value() {
            return getNativePointer();
        }
    }

    /** Puts a range of an array into the staging buffer. */
    private interface Stage {
        void put(int first, int count);
    }

    final CudaDevice device;
    private final CUstream stream = new CUstream();
    private final List<Buffer> buffers = new ArrayList<>();

    /** A copy in a stream needs memory that Java never moves. It is not page-locked, so the driver has read it when the call returns. */
    private final ByteBuffer staging = ByteBuffer.allocateDirect(STAGING_BYTES).order(ByteOrder.nativeOrder());

    private boolean faulted;

    CudaStream(CudaDevice device) {
        this.device = device;
        device.streamOpened();
        int status = JCudaDriver.cuStreamCreate(stream, CUstream_flags.CU_STREAM_NON_BLOCKING);
        if (status != CUresult.CUDA_SUCCESS) device.streamClosed(true);
        check(status, "opening a stream");
    }

    private void check(int status, String action) {
        faulted |= status != CUresult.CUDA_SUCCESS && status != CUresult.CUDA_ERROR_OUT_OF_MEMORY;
        CudaDriver.check(status, action);
    }

    /** Starts at least so many threads. A parameter is a buffer, an int, or the bytes of a structure. */
    void launch(CUfunction kernel, long threads, Object... parameters) {
        Pointer[] pointers = new Pointer[parameters.length];
        for (int i = 0; i < pointers.length; i++) {
            Object each = parameters[i];
            pointers[i] = each instanceof Buffer buffer
                    ? Pointer.to(new long[] {buffer.address()})
                    : each instanceof Integer number ? Pointer.to(new int[] {number}) : Pointer.to((byte[]) each);
        }
        int blocks = Math.toIntExact((threads + BLOCK - 1) / BLOCK);
        check(
                JCudaDriver.cuLaunchKernel(kernel, blocks, 1, 1, BLOCK, 1, 1, 0, stream, Pointer.to(pointers), null),
                "launching a kernel");
    }

    void synchronize() {
        check(JCudaDriver.cuStreamSynchronize(stream), "running a kernel");
    }

    Buffer newBuffer() {
        buffers.add(new Buffer());
        return buffers.get(buffers.size() - 1);
    }

    /** Frees everything even if a step fails, and then reports the first failure. */
    @Override
    public void close() {
        device.enter();
        List<Integer> statuses = new ArrayList<>(List.of(JCudaDriver.cuStreamSynchronize(stream)));
        for (Buffer buffer : buffers) statuses.add(buffer.free());
        statuses.add(JCudaDriver.cuStreamDestroy(stream));
        try {
            for (int status : statuses) check(status, "closing the device");
        } finally {
            device.streamClosed(faulted);
        }
    }

    /** Device memory that grows on demand, losing its contents when it does. Its address is 0 until then. Offsets are in bytes. */
    final class Buffer {
        private Address memory = new Address();
        private long capacity;

        long address() {
            return memory.value();
        }

        Buffer reserve(long bytes) {
            if (bytes <= capacity) return this;
            if (capacity > 0) synchronize();
            check(free(), "freeing memory");
            Address larger = new Address();
            check(JCudaDriver.cuMemAlloc(larger, bytes), "allocating " + bytes + " bytes");
            memory = larger;
            capacity = bytes;
            return this;
        }

        private int free() {
            int status = capacity == 0 ? 0 : JCudaDriver.cuMemFree(memory);
            memory = new Address();
            capacity = 0;
            return status;
        }

        Buffer clear(long bytes) {
            check(JCudaDriver.cuMemsetD8Async(reserve(bytes).memory, (byte) 0, bytes, stream), "clearing memory");
            return this;
        }

        Buffer upload(double[] values) {
            return reserve(8L * values.length).write(0, values);
        }

        /** Into room that it has. */
        Buffer write(long offset, double[] values) {
            return copy(
                    offset,
                    values.length,
                    Double.BYTES,
                    (first, count) -> staging.asDoubleBuffer().put(values, first, count));
        }

        Buffer upload(long[] values) {
            return reserve(8L * values.length)
                    .copy(
                            0,
                            values.length,
                            Long.BYTES,
                            (first, count) -> staging.asLongBuffer().put(values, first, count));
        }

        Buffer upload(int[] values) {
            return reserve(4L * values.length)
                    .copy(
                            0,
                            values.length,
                            Integer.BYTES,
                            (first, count) -> staging.asIntBuffer().put(values, first, count));
        }

        private Buffer copy(long offset, int length, int size, Stage stage) {
            for (int first = 0; first < length; first += STAGING_BYTES / size) {
                int count = Math.min(STAGING_BYTES / size, length - first);
                stage.put(first, count);
                check(
                        JCudaDriver.cuMemcpyHtoDAsync(
                                memory.withByteOffset(offset + (long) first * size),
                                Pointer.to(staging),
                                (long) count * size,
                                stream),
                        "copying to the device");
            }
            return this;
        }

        double[] download(long offset, int length) {
            double[] values = new double[length];
            for (int first = 0; first < length; first += STAGING_BYTES / Double.BYTES) {
                int count = Math.min(STAGING_BYTES / Double.BYTES, length - first);
                check(
                        JCudaDriver.cuMemcpyDtoHAsync(
                                Pointer.to(staging), memory.withByteOffset(offset + 8L * first), 8L * count, stream),
                        "running a kernel or copying its results");
                synchronize();
                staging.asDoubleBuffer().get(values, first, count);
            }
            return values;
        }
    }
}
