package org.proxmix.language;

import java.util.List;
import java.util.Map;

/** A parsed expression. */
public sealed interface Node {
    record Literal(double value) implements Node {}

    record Name(String name, String place) implements Node {}

    /** A column compared with text, as in {@code SEX == "male"}. */
    record Level(String column, String text, String place) implements Node {}

    /** {@code tad(x)}, the time since a compartment's latest dose, or else {@code lastdose(x)}, its amount. */
    record LatestDose(String compartment, boolean isTime, String place) implements Node {}

    record Call(Builtin function, List<Node> arguments) implements Node {}

    /** {@code pk(...)}, with its arguments by name. */
    record Kinetics(Map<String, Node> arguments, String place) implements Node {}
}
