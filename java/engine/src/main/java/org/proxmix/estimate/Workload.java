package org.proxmix.estimate;

import org.proxmix.api.Options;
import org.proxmix.data.event.Subject;
import org.proxmix.kernel.integral.ImportanceSampler;
import org.proxmix.kernel.sampler.Sweep;
import org.proxmix.program.Program;
import org.proxmix.study.Study;

/** How many chains and samples a study gets. Where an evaluation is cheap, spare ones cost nothing; where it is not, each counts. */
public final class Workload {
    /** What a step costs where the model has states, against one in closed form. */
    private static final int ODE_STEP = 30;

    /** A small study gets chains for so many slots, on every back end, so that all draw the same numbers. */
    private static final int USUAL_SLOTS = 4 * Program.LANES;

    /** The most slots that share one subject's samples on a wide device. */
    private static final int WIDEST = 256;

    /** From this cost of a subject on, its samples fill a whole tile. */
    private static final int COSTLY_SUBJECT = 30;

    /** The share of those that the chains of such subjects fill. */
    private static final double COSTLY_FILL = 0.375;

    /** Of the columns and rows that filling tiles may take, at about so many fields in a row. */
    private static final long MOST_BYTES = 128L << 20;

    private static final int FIELDS = 12;

    /** A rough integral takes so many points a subject, doubled for each of three latent variables beyond the third. */
    private static final int ROUGH_POINTS = 64;

    /** It takes more, up to the first number for all subjects, while their cost stays under the second. */
    private static final int ROUGH_TOTAL = 16_384;

    private static final long ROUGH_COST = 1 << 18;

    private static final int MANY_SUBJECTS = 4000;

    private final Study study;
    private final int subjects;
    private final long rows;
    private final long cost;

    public Workload(Study study) {
        this.study = study;
        subjects = study.subjects().size();
        long rows = 0;
        for (Subject subject : study.subjects()) rows += subject.rows().length;
        this.rows = rows;
        cost = rows * (study.model().equations().states().isEmpty() ? 1 : ODE_STEP);
    }

    boolean isCostly() {
        return cost >= (long) COSTLY_SUBJECT * subjects;
    }

    /** The Markov chains of each subject, a power of two unless the options say otherwise. */
    public int movingChains(Options options) {
        if (study.structure().latentCount() == 0) return 1;
        int slots = (int) (USUAL_SLOTS * (isCostly() ? COSTLY_FILL : 1));
        return options.chains().orElse(Math.max(1, 2 * Integer.highestOneBit((slots - 1) / subjects)));
    }

    /** Of random walks in a sweep. Many subjects average a chain's slowness out, and Newton steps close what is left. */
    int rounds(Options options) {
        return subjects >= MANY_SUBJECTS && options.polish() ? 1 : Sweep.ROUNDS;
    }

    /** Whether to start with a {@link Pilot}. One who tunes the loop gets it on all the subjects. */
    boolean suitsPilot(Options options) {
        return subjects >= MANY_SUBJECTS
                && options.polish()
                && options.algorithm().isEmpty()
                && options.batch().isEmpty()
                && options.exploreIterations().isEmpty()
                && options.lambda().isEmpty();
    }

    /** The slots of each subject, which share its importance samples. In a tile of its own, it waits for no other subject. */
    int slots(Options options) {
        int moving = movingChains(options);
        return !isCostly() || isSettled(options)
                ? moving
                : Math.max(moving, Math.min(Program.LANES, affordableSlots()));
    }

    /** The same on a back end that needs so many to be busy. The samples stay the same, and each slot takes fewer. */
    int slots(Options options, int slotsToFill) {
        int usual = slots(options);
        if (isSettled(options) || slotsToFill <= USUAL_SLOTS) return usual;
        int useful = Math.min(Math.min(WIDEST, amplePoints(usual)), Integer.highestOneBit(slotsToFill / subjects));
        return Math.max(usual, Math.min(useful, affordableSlots()));
    }

    private boolean isSettled(Options options) {
        return options.chains().isPresent() || study.structure().latentCount() == 0;
    }

    private int affordableSlots() {
        return Integer.highestOneBit((int) (MOST_BYTES
                / Double.BYTES
                / (subjects * ImportanceSampler.columns(study.structure()) + rows * FIELDS)));
    }

    /** The rows, weighed by how much more an ODE costs than a closed form. */
    public long cost() {
        return cost;
    }

    /** Of a rough integral, where cost is no concern. */
    int amplePoints(int slots) {
        return Math.max(leastPoints(slots), Integer.highestOneBit(ROUGH_TOTAL / subjects));
    }

    int roughPoints(int slots) {
        return Math.min(
                amplePoints(slots), Math.max(leastPoints(slots), Integer.highestOneBit((int) (ROUGH_COST / cost))));
    }

    private int leastPoints(int slots) {
        return Math.max(ROUGH_POINTS, Integer.highestOneBit(slots))
                << Math.min(3, Math.max(0, study.structure().latentCount() - 3));
    }
}
