package org.proxmix.compute;

import static org.proxmix.program.Program.LANES;

import java.util.Arrays;
import org.proxmix.program.Program;

/** The slots that the Java back end runs together, and their view of the resident data. Spare lanes repeat the last. */
final class JavaTile {
    private final JavaSession session;
    private final Program program;
    private final double[] sums;
    private final int active;
    private final int[] slots = new int[LANES];
    private final int[] lengths = new int[LANES];
    private final int[] starts = new int[LANES];
    final int rowCount;

    JavaTile(JavaSession session, Program program, Launch launch, int index, double[] sums) {
        this.session = session;
        this.program = program;
        this.sums = sums;
        int[] chosen = launch.chosen();
        active = Math.min(LANES, (chosen == null ? session.slots : chosen.length) - index * LANES);
        int[] firstRow = session.rows.firstRow();
        int longest = 0;
        for (int lane = 0; lane < LANES; lane++) {
            int position = index * LANES + Math.min(lane, active - 1);
            int slot = chosen == null ? position : chosen[position];
            slots[lane] = slot;
            lengths[lane] = firstRow[slot / LANES + 1] - firstRow[slot / LANES];
            starts[lane] = session.rows.index(slot, 0, 0, session.rows.fields());
            longest = Math.max(longest, lengths[lane]);
        }
        rowCount = longest;
    }

    void slots(double[] result) {
        for (int lane = 0; lane < LANES; lane++) result[lane] = slots[lane];
    }

    void load(double[] result, int column) {
        double[] values = session.columns.get(column);
        for (int lane = 0; lane < LANES; lane++) result[lane] = values[slots[lane]];
    }

    void pool(double[] result, int column, int chains) {
        double[] values = session.columns.get(column);
        for (int lane = 0; lane < LANES; lane++) {
            result[lane] = 0;
            for (int chain = 0; chain < chains; chain++) result[lane] += values[slots[lane] / chains * chains + chain];
        }
    }

    void combine(double[] result, int predictor, double[] coefficients) {
        Arrays.fill(result, 0);
        int terms = session.termCount();
        for (int term = 0; term < terms; term++) {
            double coefficient = coefficients[predictor * terms + term];
            for (int lane = 0; coefficient != 0 && lane < LANES; lane++) result[lane] += coefficient * term(term, lane);
        }
    }

    void field(double[] result, int row, int field) {
        double[] values = session.rows.values();
        int offset = (row * session.rows.fields() + field) * LANES;
        for (int lane = 0; lane < LANES; lane++) result[lane] = row < lengths[lane] ? values[starts[lane] + offset] : 0;
    }

    void store(double[] values, int column) {
        double[] target = session.columns.get(column);
        for (int lane = 0; lane < active; lane++) target[slots[lane]] = values[lane];
    }

    void emit(double[] values, int row, int channel) {
        System.arraycopy(
                values, 0, session.emitted, session.rows.index(slots[0], row, channel, program.channelCount()), LANES);
    }

    void sum(double[] values, int order, int index) {
        int terms = session.termCount();
        int at = Sums.start(program, terms, order) + index * Sums.width(order, terms);
        for (int t = 0; t < (order == 0 ? 1 : terms); t++) {
            for (int s = 0; s <= (order == 2 ? t : 0); s++) {
                double sum = 0;
                for (int lane = 0; lane < active; lane++) {
                    sum += values[lane] * (order > 0 ? term(t, lane) : 1) * (order > 1 ? term(s, lane) : 1);
                }
                sums[at++] += sum;
            }
        }
    }

    private double term(int term, int lane) {
        return session.terms[term * session.paddedSlots + slots[lane]];
    }
}
