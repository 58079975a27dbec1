package org.proxmix.run;

import org.proxmix.kernel.integral.ImportanceProposal;
import org.proxmix.kernel.integral.ImportanceSampler;
import org.proxmix.kernel.integral.ProposalComponent;
import org.proxmix.parameter.VarianceStructure;
import org.proxmix.timeline.Timeline;

/** Estimates, before anything is allocated, the memory and the work that a study asks of a back end. */
public final class Footprint {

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

    /** The steps of one pass over the study, weighed by how much more an ODE costs than a closed form. */
    public static long work(Timeline timeline) {
        return (long) timeline.steps().size()
                * (timeline.study().model().equations().states().isEmpty() ? 1 : 10);
    }
}
