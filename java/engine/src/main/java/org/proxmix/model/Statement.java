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
        START;

        @Override
        public String of(String name) {
            return this == START ? name + "(0)" : name;
        }
    }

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
