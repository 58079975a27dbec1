package org.proxmix.kernel;

import org.proxmix.math.Matrices;
import org.proxmix.model.Structure;
import org.proxmix.model.Timeline;

/** Estimates, before anything is allocated, the memory and the work that a study asks of a back end. */
public final class Footprint {
    public static final int MANY_SLOTS = 200_000;

    private Footprint() {}

    /** The resident rows, columns and summands; it errs on the high side. */
    public static long bytes(Timeline timeline, int chains) {
        Structure structure = timeline.study().structure();
        int latents = structure.latentCount();
        int directions = structure.parameterCount() + structure.globalCount();
        int sums = 2 * directions + Matrices.packedLength(directions) + Mixture.SIZE * Site.length(latents);
        long columns = (3 * Mixture.SIZE + 2L) * Site.length(latents)
                + (chains > 1 ? 2L * sums : 0)
                + timeline.study().start().size();
        long rows = (long) timeline.steps().size() * (timeline.steps().fields().size() + 1);
        return 8L * chains * (rows + columns * timeline.study().subjects().size());
    }

    /** The steps of one pass over the study, weighed by how much more an ODE costs than a closed form. */
    public static long work(Timeline timeline) {
        return (long) timeline.steps().size()
                * (timeline.study().model().equations().states().isEmpty() ? 1 : 10);
    }
}
