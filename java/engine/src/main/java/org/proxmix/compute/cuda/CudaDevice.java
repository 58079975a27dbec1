package org.proxmix.compute.cuda;

import static org.proxmix.compute.cuda.CudaDriver.check;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import jcuda.Pointer;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;
import jcuda.driver.JCudaDriver;
import org.jspecify.annotations.Nullable;

/** A device with the kernels loaded. It owns every buffer made on it, and frees them all when it closes. */
final class CudaDevice implements AutoCloseable {
    static final String KERNELS = "kernels.fatbin";
    static final int BLOCK = 64;

    /** JCuda hides addresses, but the kernels' tables of pointers need them. */
    private static final class Address extends CUdeviceptr {
        long value() {
            return getNativePointer();
        }
    }

    private final CUdevice device;
    private final CUcontext context = new CUcontext();
    private final Map<String, CUfunction> functions = new HashMap<>();
    private final List<Buffer> buffers = new ArrayList<>();
    private @Nullable CUmodule module;

    CudaDevice(CUdevice device) {
        this.device = device;
        check(JCudaDriver.cuDevicePrimaryCtxRetain(context, device), "opening the device");
    }

    /** Makes this the calling thread's device. */
    void enter() {
        check(JCudaDriver.cuCtxSetCurrent(context), "selecting the device");
    }

    long freeBytes() {
        enter();
        long[] free = {0};
        check(JCudaDriver.cuMemGetInfo(free, new long[1]), "asking for free memory");
        return free[0];
    }

    private CUfunction function(String name) {
        if (module == null) {
            CUmodule loading = new CUmodule();
            try (InputStream image = Objects.requireNonNull(CudaDevice.class.getResourceAsStream(KERNELS))) {
                check(JCudaDriver.cuModuleLoadData(loading, image.readAllBytes()), "loading the kernels");
            } catch (IOException cause) {
                throw new UncheckedIOException(cause);
            }
            module = loading;
        }
        CUfunction function = new CUfunction();
        check(JCudaDriver.cuModuleGetFunction(function, module, name), "finding " + name);
        return function;
    }

    /** Starts at least so many threads. A parameter is a buffer, an int, or the bytes of a structure. */
    void launch(String kernel, long threads, Object... parameters) {
        Pointer[] pointers = new Pointer[parameters.length];
        for (int i = 0; i < pointers.length; i++) {
            Object each = parameters[i];
            pointers[i] = each instanceof Buffer buffer
                    ? Pointer.to(new long[] {buffer.address()})
                    : each instanceof Integer number ? Pointer.to(new int[] {number}) : Pointer.to((byte[]) each);
        }
        int blocks = Math.toIntExact((threads + BLOCK - 1) / BLOCK);
        check(
                JCudaDriver.cuLaunchKernel(
                        functions.computeIfAbsent(kernel, this::function),
                        blocks,
                        1,
                        1,
                        BLOCK,
                        1,
                        1,
                        0,
                        null,
                        Pointer.to(pointers),
                        null),
                "launching " + kernel);
    }

    void synchronize() {
        check(JCudaDriver.cuCtxSynchronize(), "running a kernel");
    }

    Buffer newBuffer() {
        buffers.add(new Buffer());
        return buffers.get(buffers.size() - 1);
    }

    /** Frees everything even if a step fails, and then reports the first failure. */
    @Override
    public void close() {
        List<Integer> statuses = new ArrayList<>(List.of(JCudaDriver.cuCtxSetCurrent(context)));
        for (Buffer buffer : buffers) statuses.add(buffer.free());
        if (module != null) statuses.add(JCudaDriver.cuModuleUnload(module));
        statuses.add(JCudaDriver.cuDevicePrimaryCtxRelease(device));
        for (int status : statuses) check(status, "closing the device");
    }

    /** Device memory that grows on demand, losing its contents when it does. Its address is 0 until then. */
    static final class Buffer {
        private Address memory = new Address();
        private long capacity;

        long address() {
            return memory.value();
        }

        Buffer reserve(long bytes) {
            if (bytes <= capacity) return this;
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
            check(JCudaDriver.cuMemsetD8(reserve(bytes).memory, (byte) 0, bytes), "clearing memory");
            return this;
        }

        Buffer upload(double[] values) {
            return upload(Pointer.to(values), 8L * values.length);
        }

        Buffer upload(long[] values) {
            return upload(Pointer.to(values), 8L * values.length);
        }

        Buffer upload(int[] values) {
            return upload(Pointer.to(values), 4L * values.length);
        }

        private Buffer upload(Pointer host, long bytes) {
            if (bytes > 0) check(JCudaDriver.cuMemcpyHtoD(reserve(bytes).memory, host, bytes), "copying to the device");
            return this;
        }

        double[] download(int count) {
            double[] values = new double[count];
            if (count > 0)
                check(
                        JCudaDriver.cuMemcpyDtoH(Pointer.to(values), memory, 8L * count),
                        "running a kernel or copying its results");
            return values;
        }
    }
}
