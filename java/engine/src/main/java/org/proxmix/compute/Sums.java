package org.proxmix.compute;

import org.proxmix.program.Program;
import org.proxmix.program.Summand;

/** The sums over the slots that one run of a program returned. */
public final class Sums {
    private final double[] values;
    private final int terms;
    private final int[] starts = new int[3];

    Sums(Program program, int terms, double[] values) {
        this.values = values;
        this.terms = terms;
        for (int order = 1; order < 3; order++) starts[order] = start(program, terms, order);
    }

    /** Where the sums of an order begin; order 3 gives the number of all sums. */
    public static int start(Program program, int terms, int order) {
        int start = 0;
        for (int lower = 0; lower < order; lower++) start += program.summandCount(lower) * width(lower, terms);
        return start;
    }

    /** How many sums one summand of an order yields. */
    public static int width(int order, int terms) {
        return order == 0 ? 1 : order == 1 ? terms : terms * (terms + 1) / 2;
    }

    /** The sum weighed by two terms. A summand of order 1 ignores the second, and one of order 0 both. */
    public double get(Summand summand, int term, int otherTerm) {
        int order = summand.order();
        int high = Math.max(term, otherTerm);
        int offset = order == 0 ? 0 : order == 1 ? term : high * (high + 1) / 2 + Math.min(term, otherTerm);
        return values[starts[order] + summand.index() * width(order, terms) + offset];
    }

    public double get(Summand summand) {
        return get(summand, 0, 0);
    }
}
