package org.proxmix.compute.cuda;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.program.Outline;
import org.proxmix.program.Program;

/** A program as CUDA C++ that compiles by itself: the headers that all back ends share, and then one kernel of the program's name. */
public final class KernelSource {
    private static final Pattern INCLUDE = Pattern.compile("#include \"(.*)\"");
    private static final String HEADERS = inlined("slot.h", new HashSet<>());

    private KernelSource() {}

    public static String of(Program program) {
        return """
// The program "%1$s" of a Proxmix model. Its kernel is at the end, after the shared headers.

%2$s
using namespace proxmix;
using namespace proxmix::device;

// One thread runs one slot, that is, one subject and chain. Values named v may change, and those named t do not.
extern "C" __global__ void __launch_bounds__(%3$s, 1) %1$s(const __grid_constant__ Launch launch, double* summands) {
  if (threadNumber() >= launch.count) return;
  const Slot slot(launch, int(threadNumber()));
  [[maybe_unused]] const double* const arguments = launch.arguments;
%4$s}
""".formatted(program.name(), HEADERS, CudaStream.BLOCK, new KernelBody(new Outline(program)).text());
    }

    private static String inlined(String header, Set<String> seen) {
        if (!seen.add(header)) return "";
        StringBuilder text = new StringBuilder();
        for (String line :
                new String(resource(header), StandardCharsets.UTF_8).lines().toList()) {
            Matcher include = INCLUDE.matcher(line);
            if (include.matches()) text.append(inlined(include.group(1), seen));
            else if (!line.equals("#pragma once")) text.append(line).append('\n');
        }
        return text.toString().replaceAll("\n{3,}", "\n\n");
    }

    /** One of the files that the jar carries beside these classes. */
    static byte[] resource(String name) {
        try (InputStream in = Objects.requireNonNull(KernelSource.class.getResourceAsStream(name), name)) {
            return in.readAllBytes();
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }
}
