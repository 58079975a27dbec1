package org.proxmix.model;

import java.util.Locale;

/**
 * One line of a model. Statements run in order on each record. A name may be assigned again; one that is read before its
 * first assignment has the value that it ended the subject's previous record with, or 0 on the first.
 */
public record Statement(Target target, String name, Node value, String place) {
    /** What is set: the variable of that name, or something of the compartment of that name. */
    public sealed interface Target {
        /** As it is written. */
        String of(String name);
    }

    public enum Kind implements Target {
        VARIABLE,
        DERIVATIVE,
        /** A state's value at time 0. */
        START,
        /** Where it is not 0, the states start at rest: at their steady state without doses, plus their starts if it is 2. */
        REST,
        /**
         * A time between records at which the statements run once more, with the next record's data, for the advance up to that time.
         * The name is the number of a model time, whose value is that time, or else {@link #LATER_DOSES}. A model with any stop also
         * stops as each lagged or additional dose enters.
         */
        STOP,
        /** What a dose keeps of its own record, for the stops at which it and its additional doses enter. */
        DOSE_ITEM,
        /** What is added to a compartment each time the statements run, before the advance. */
        JUMP;

        @Override
        public String of(String name) {
            return switch (this) {
                case VARIABLE, DERIVATIVE -> name;
                case START -> name + "(0)";
                default -> name().toLowerCase(Locale.ROOT) + "(" + name + ")";
            };
        }
    }

    /** The name of the stop, with no value of its own, that a model without model times has to stop at doses. */
    public static final String LATER_DOSES = "later doses";

    /** What an equation such as {@code lag(depot) = ...} changes about the doses into a compartment. */
    public enum Modifier implements Target {
        LAG,
        F,
        RATE,
        DUR;

        @Override
        public String of(String name) {
            return name().toLowerCase(Locale.ROOT) + "(" + name + ")";
        }
    }

    public static Statement assign(String name, Node value, String place) {
        return new Statement(Kind.VARIABLE, name, value, place);
    }

    public Statement with(Node other) {
        return new Statement(target, name, other, place);
    }
}
