package org.proxmix.compute.jvm;

import static org.proxmix.program.Program.LANES;

import java.util.Arrays;
import org.proxmix.compute.Launch;
import org.proxmix.compute.Sums;
import org.proxmix.math.Philox;
import org.proxmix.program.Program;

/** One thread's registers for one program, and their view of the resident data. Spare lanes repeat the last slot. */
final class JavaTile {
    final double[][] registers;

    /** Of the current row. */
    final double[][] fields;

    private final JavaSession session;
    private final Program program;
    private final Runnable work;
    private final int[] slots = new int[LANES];
    private final int[] lengths = new int[LANES];
    private final int[] starts = new int[LANES];
    private final double[] drawn = new double[4];
    private final double[] weighed = new double[LANES];

    /** The terms of these slots. */
    private double[][] terms = {};

    private Launch launch = new Launch(new double[0], new double[0], 0, 0, 0, null);
    private double[] sums = {};
    private double[][] paired = {};
    private int first;
    private int active;
    private int rowCount;
    private int row;

    /** Whether the slots are one whole tile of the resident data. */
    private boolean stored;

    JavaTile(JavaSession session, JavaProgram compiled) {
        this.session = session;
        program = compiled.program;
        registers = new double[Math.max(1, program.registerCount())][LANES];
        fields = new double[program.fieldCount()][LANES];
        work = compiled.whole.on(this);
    }

    /**
     * Runs the program on one of a launch's tiles.
     *
     * @param sums are added to
     * @param paired unless empty, it takes the summands of order 2 in place of the sums, as [summand][position]
     */
    void run(Launch launch, int index, double[] sums, double[][] paired) {
        this.launch = launch;
        this.sums = sums;
        this.paired = paired;
        int[] chosen = launch.chosen();
        first = index * LANES;
        active = Math.min(LANES, session.count(launch) - first);
        int[] firstRow = session.rows.firstRow();
        rowCount = 0;
        stored = true;
        for (int lane = 0; lane < LANES; lane++) {
            int position = first + Math.min(lane, active - 1);
            int slot = chosen == null ? position : chosen[position];
            slots[lane] = slot;
            stored &= slot == slots[0] / LANES * LANES + lane;
            lengths[lane] = firstRow[slot / LANES + 1] - firstRow[slot / LANES];
            starts[lane] = session.rows.index(slot, 0, 0, session.rows.fields());
            rowCount = Math.max(rowCount, lengths[lane]);
        }
        if (terms.length != session.terms.length) terms = new double[session.terms.length][LANES];
        for (int t = 0; t < terms.length; t++) gather(terms[t], session.terms[t]);
        work.run();
    }

    private void gather(double[] result, double[] bySlot) {
        if (stored) System.arraycopy(bySlot, slots[0], result, 0, LANES);
        else for (int lane = 0; lane < LANES; lane++) result[lane] = bySlot[slots[lane]];
    }

    /** False past the last row. */
    boolean moveTo(int next) {
        row = next;
        if (row >= rowCount) return false;
        double[] values = session.rows.values();
        for (int field = 0; field < fields.length; field++) {
            int offset = (row * session.rows.fields() + field) * LANES;
            if (stored) System.arraycopy(values, starts[0] + offset, fields[field], 0, LANES);
            else
                for (int lane = 0; lane < LANES; lane++)
                    fields[field][lane] = row < lengths[lane] ? values[starts[lane] + offset] : 0;
        }
        return true;
    }

    void argument(double[] result, int index) {
        Arrays.fill(result, launch.arguments()[index]);
    }

    void slots(double[] result) {
        for (int lane = 0; lane < LANES; lane++) result[lane] = slots[lane];
    }

    void load(double[] result, int column) {
        gather(result, session.columns.get(column));
    }

    void pool(double[] result, int column, int chains) {
        double[] values = session.columns.get(column);
        for (int lane = 0; lane < LANES; lane++) {
            int start = slots[lane] / chains * chains;
            boolean repeats = lane > 0 && slots[lane - 1] >= start;
            result[lane] = repeats ? result[lane - 1] : 0;
            for (int chain = 0; chain < chains && !repeats; chain++) result[lane] += values[start + chain];
        }
    }

    void combine(double[] result, int predictor) {
        Arrays.fill(result, 0);
        for (int t = 0; t < terms.length; t++) {
            double coefficient = launch.coefficients()[predictor * terms.length + t];
            for (int lane = 0; coefficient != 0 && lane < LANES; lane++) result[lane] += coefficient * terms[t][lane];
        }
    }

    void store(double[] values, int column) {
        double[] target = session.columns.get(column);
        for (int lane = 0; lane < active; lane++) target[slots[lane]] = values[lane];
    }

    void emit(double[] values, int channel) {
        System.arraycopy(
                values, 0, session.emitted, session.rows.index(slots[0], row, channel, program.channelCount()), LANES);
    }

    void sum(double[] values, int order, int index) {
        if (order == 2 && paired.length > 0) {
            System.arraycopy(values, 0, paired[index], first, active);
            return;
        }
        int at = Sums.start(program, terms.length, order) + index * Sums.width(order, terms.length);
        for (int lane = 0; order == 0 && lane < active; lane++) sums[at] += values[lane];
        for (int t = 0; order == 1 && t < terms.length; t++) sums[at++] += project(values, terms[t]);
        for (int t = 0; order == 2 && t < terms.length; t++) {
            for (int lane = 0; lane < LANES; lane++) weighed[lane] = values[lane] * terms[t][lane];
            for (int s = 0; s <= t; s++) sums[at++] += project(weighed, terms[s]);
        }
    }

    private double project(double[] values, double[] term) {
        double sum = 0;
        for (int lane = 0; lane < active; lane++) sum += values[lane] * term[lane];
        return sum;
    }

    /** Four numbers for each lane, from its draw, subject and chain. So many of them are made normal. */
    void draw(double[][] results, double[][] counter, int normals) {
        for (int lane = 0; lane < LANES; lane++) {
            Philox.uniforms(
                    launch.seed(),
                    (int) (long) counter[0][lane],
                    launch.iteration(),
                    (int) (long) counter[1][lane],
                    ((int) counter[2][lane] << 8) + launch.purpose(),
                    drawn);
            for (int i = 0; i < normals; i += 2) Philox.toNormals(drawn, i);
            for (int i = 0; i < drawn.length; i++) results[i][lane] = drawn[i];
        }
    }
}
