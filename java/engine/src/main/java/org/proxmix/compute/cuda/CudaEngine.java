package org.proxmix.compute.cuda;

import static org.proxmix.compute.cuda.CudaDriver.check;

import java.nio.charset.StandardCharsets;
import jcuda.driver.CUdevice;
import jcuda.driver.CUdevice_attribute;
import jcuda.driver.JCudaDriver;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.compute.Engine;
import org.proxmix.compute.Session;
import org.proxmix.compute.TiledRows;
import org.proxmix.program.Program;

/** The CUDA back end, on one device. */
public final class CudaEngine implements Engine {
    private static final int OLDEST_CAPABILITY = 75;

    private final CUdevice device = new CUdevice();
    private final String deviceName;
    private final int multiprocessors;

    /** The device's number is as CUDA counts them. */
    public CudaEngine(int ordinal) {
        int count = deviceCount();
        if (ordinal >= count)
            throw new InputException(
                    "--device", "there is no device " + ordinal, "Use a number from 0 to " + (count - 1));
        check(JCudaDriver.cuDeviceGet(device, ordinal), "finding the device");
        byte[] name = new byte[256];
        check(JCudaDriver.cuDeviceGetName(name, name.length, device), "naming the device");
        deviceName = new String(name, StandardCharsets.UTF_8).replaceFirst("(?s)\0.*", "");
        multiprocessors = attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT);
        if (10 * attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR)
                        + attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR)
                < OLDEST_CAPABILITY) {
            throw new InputException(
                    "CUDA back end",
                    deviceName + " is older than compute capability 7.5",
                    "Choose another with --device, or use --backend native");
        }
    }

    /** Why the back end is unavailable, or null. */
    public static @Nullable String failure() {
        return CudaDriver.FAILURE;
    }

    /** Whether there is an NVIDIA driver at all. It loads nothing. */
    public static boolean mayExist() {
        return DriverSearch.isPresent();
    }

    public static int deviceCount() {
        int[] count = {0};
        check(JCudaDriver.cuDeviceGetCount(count), "counting the devices");
        return count[0];
    }

    private int attribute(int attribute) {
        int[] value = {0};
        check(JCudaDriver.cuDeviceGetAttribute(value, attribute, device), "describing the device");
        return value[0];
    }

    /** Whether this is the test driver, which runs the kernels on the processor. */
    public boolean isStandIn() {
        return deviceName.contains("stand-in");
    }

    public long freeBytes() {
        try (CudaDevice opened = new CudaDevice(device)) {
            return opened.freeBytes();
        }
    }

    @Override
    public String name() {
        return "cuda";
    }

    @Override
    public String instructions() {
        return deviceName;
    }

    /** Four warps for each multiprocessor. */
    @Override
    public int slotsToFill() {
        return 4 * Program.LANES * multiprocessors;
    }

    @Override
    public Session open(TiledRows rows, int threads) {
        CudaDevice opened = new CudaDevice(device);
        try {
            return new CudaSession(rows, opened, 8 * slotsToFill());
        } catch (RuntimeException failure) {
            try (opened) {
                throw failure;
            }
        }
    }

    @Override
    public String toString() {
        return "cuda";
    }
}
