package org.proxmix.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** An expression. */
public sealed interface Node {
    record Literal(double value) implements Node {}

    /** A variable, a compartment, the time or a data column. */
    record Name(String name, String place) implements Node {}

    /** The value of a {@link FixedEffect}. */
    record Fixed(String name) implements Node {}

    /** The value of a random effect, between subjects or occasions. */
    record Random(String name) implements Node {}

    record Residual(String name) implements Node {}

    /** The subject's subpopulation in a mixture, counted from 1. */
    record Subpopulation() implements Node {}

    /** What a variable held at the end of the subject's previous record, or of a later {@link Stop}. */
    record Previous(String name) implements Node {}

    /**
     * A fact about the moment that the compartments are being advanced to. That is the next record, unless the model has
     * {@link Statement.Kind#STOP stops} and one of them comes first.
     *
     * @param name the number of a model time, or the name of a dose's item; empty for the other facts
     */
    record Stop(Fact fact, String name) implements Node {
        public enum Fact {
            /** The time of the stop; 0 at a record. */
            TIME,
            /** 1 if a lagged or additional dose enters at the stop. */
            IS_DOSE,
            /** The number of the model time that the stop is; 0 at a dose or a record. */
            MODEL_TIME,
            /** 1 once a model time has been reached, until it is moved to a later time. */
            IS_PAST,
            /** The value of a {@link Statement.Kind#DOSE_ITEM} on the record of the dose that enters. */
            DOSE_ITEM
        }

        public Stop(Fact fact) {
            this(fact, "");
        }
    }

    /**
     * An expression of data columns alone. The fixed effect that multiplies a categorical one stands for one coefficient for each
     * level but the reference.
     *
     * @param categorical whether a column of numbers is; one of text always is
     * @param reference null for the first level
     * @param missing its value for a subject that lacks one of its columns; NaN to fill in those columns
     *
     */
    record Term(
            String text,
            Node value,
            boolean categorical,
            @Nullable String reference,
            double missing,
            String place) implements Node {
        public Term(String text, Node value, String place) {
            this(text, value, false, null, Double.NaN, place);
        }
    }

    /** A column compared with text, as in {@code SEX == "male"}. */
    record Level(String column, String text, String place) implements Node {}

    /** {@code tad(x)}, the time since a compartment's latest dose, or else {@code lastdose(x)}, its amount. */
    record LatestDose(String compartment, boolean isTime, String place) implements Node {}

    record Call(Builtin function, List<Node> arguments) implements Node {
        public Call {
            arguments = List.copyOf(arguments);
        }
    }

    /** {@code pk(...)}, with its arguments by name. */
    record Kinetics(Map<String, Node> arguments, String place) implements Node {
        public Kinetics {
            arguments = Collections.unmodifiableMap(new LinkedHashMap<>(arguments));
        }
    }

    /** This and every node within it, in the order in which they are written. A {@link Term} counts as one. */
    default List<Node> all() {
        List<Node> all = new ArrayList<>();
        collect(this, all);
        return all;
    }

    private static void collect(Node node, List<Node> all) {
        all.add(node);
        if (node instanceof Call call) for (Node argument : call.arguments()) collect(argument, all);
        if (node instanceof Kinetics call) for (Node argument : call.arguments().values()) collect(argument, all);
    }

    /** The same with each argument replaced; a node without arguments stays as it is. */
    default Node withArguments(UnaryOperator<Node> change) {
        if (this instanceof Call call) {
            List<Node> arguments = new ArrayList<>(call.arguments());
            arguments.replaceAll(change);
            return new Call(call.function(), arguments);
        }
        if (!(this instanceof Kinetics call)) return this;
        Map<String, Node> arguments = new LinkedHashMap<>(call.arguments());
        arguments.replaceAll((name, argument) -> change.apply(argument));
        return new Kinetics(arguments, call.place());
    }
}
