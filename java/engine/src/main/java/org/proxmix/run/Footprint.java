package org.proxmix.run;

import org.proxmix.api.Options;
import org.proxmix.compute.cuda.CudaEngine;
import org.proxmix.estimate.Estimator;
import org.proxmix.kernel.integral.ImportanceProposal;
import org.proxmix.kernel.integral.ImportanceSampler;
import org.proxmix.kernel.integral.ProposalComponent;
import org.proxmix.parameter.VarianceStructure;
import org.proxmix.study.Study;
import org.proxmix.timeline.Timeline;

/** Estimates, before anything is allocated, the memory and the work that a study asks of a back end. */
public final class Footprint {

    /** For the code, the partial sums, and the rows of simulated studies. */
    private static final long SMALL_BUFFERS = 16L << 20;

    private static final int SIMULATED_SLOTS = 4096;

    private Footprint() {}

    /** The resident rows, columns and summands; it errs on the high side. */
    public static long bytes(Timeline timeline, int chains) {
        VarianceStructure structure = timeline.study().structure();
        long columns = timeline.study().start().size()
                + (chains > 1
                        ? 2 * ImportanceSampler.columns(structure)
                        : (3 * ImportanceProposal.SIZE + 2L) * ProposalComponent.length(structure.latentCount()));
        long rows = (long) timeline.steps().size() * (timeline.steps().fieldCount() + 1);
        return 8L * chains * (rows + columns * timeline.study().subjects().size());
    }

    /** About the most that one of the study's programs has. */
    static int registers(Study study) {
        return (int) ImportanceSampler.columns(study.structure()) * 2
                + (study.model().equations().states().isEmpty() ? 256 : 2048);
    }

    /** With the summands and the interpreter's registers; at least what the residuals take afterwards. */
    public static long onDevice(Timeline timeline, CudaEngine device, Options options) {
        Study study = timeline.study();
        int chains = Estimator.chainsFor(study, options, device);
        long slots = (long) chains * study.subjects().size();
        long summands = 8L * slots * ImportanceSampler.summands(study.structure());
        return Math.max(
                        bytes(timeline, chains) + summands + device.registerBytes(slots),
                        device.registerBytes(SIMULATED_SLOTS))
                + SMALL_BUFFERS;
    }
}
