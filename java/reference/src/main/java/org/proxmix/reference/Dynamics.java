package org.proxmix.reference;

import org.jspecify.annotations.Nullable;

/** One subject's equations, as a {@link Walk} calls them. It holds what the two model languages do differently. Compartments count from 0. */
interface Dynamics {
    /** What a model may say of the doses into a compartment. */
    enum Property {
        LAG,
        FRACTION,
        RATE,
        DURATION,
        /** The number of transit compartments before it. */
        TRANSITS,
        /** Their mean transit time, or 0 if there are none. */
        TRANSIT_TIME
    }

    /**
     * One dose.
     *
     * @param time when it enters the compartment, after any lag
     * @param values the model's variables on the dose's own row
     */
    record Dose(Row row, int compartment, double time, double[] values) {
        Dose at(double other) {
            return new Dose(row, compartment, other, values);
        }
    }

    /** The states beyond this many are cumulative hazards, which doses and resets leave alone. */
    int compartments();

    /** Evaluates the model at a subject's first row or a reset, and gives the states there. */
    double[] start(Row row, double time);

    boolean startsOff(int compartment);

    /** Evaluates the parameters that hold on the way to a row, or to a dose that falls due before it. */
    void prepare(Row row, @Nullable Dose due, double[] amounts);

    /** The earliest model time that has not been passed, or infinity. */
    default double nextModelTime() {
        return Double.POSITIVE_INFINITY;
    }

    default void pass(double modelTime) {}

    /** Whether the slopes depend on the time. */
    boolean timed();

    void slopes(double time, double[] amounts, double[] slopes);

    /** Sets any slope that follows from the others, once those of the compartments that are off are 0. */
    default void balance(double[] slopes) {}

    /** The dose of a row, before any lag. */
    Dose dose(Row row);

    double property(Property property, Dose dose);

    default void entered(Dose dose) {}
}
