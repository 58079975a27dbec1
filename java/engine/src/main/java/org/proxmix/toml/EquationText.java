package org.proxmix.toml;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.api.InputException;
import org.proxmix.equation.Equations;
import org.proxmix.input.Words;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;

/** Reads the equations of a model file: one statement a line, in any order. */
final class EquationText {
    private static final Pattern LEFT_SIDE = Pattern.compile(
            "\\s*+(?:d\\s*+/\\s*+dt\\s*+\\((?<state>[^()=]++)\\)|(?<modifier>lag|f|rate|dur)\\s*+\\((?!\\s*+0)(?<dosed>[^()=]++)\\)"
                    + "|(?<name>[^\\s()=]++)(?<start>\\s*+\\(\\s*+0\\s*+\\))?)\\s*+=(?!=)");

    /** As they were checked, before the parameters are defined. */
    final Equations equations;

    /** In an order in which they can run. */
    final List<Statement> statements = new ArrayList<>();

    /** The function gives the place of each line of the text, counted from 0. */
    EquationText(String text, IntFunction<String> placeOfLine) {
        String[] lines = text.split("\\R", -1);
        List<Statement> written = new ArrayList<>();
        for (int i = 0; i < lines.length; i++) {
            if (!lines[i].isBlank() && !lines[i].strip().startsWith("#"))
                written.add(read(lines[i], placeOfLine.apply(i)));
        }
        equations = new Equations(written, List.of());
        for (String name : equations.order())
            statements.add(Statement.assign(
                    name, Objects.requireNonNull(equations.assignments().get(name)), equations.place(name)));
        for (Statement statement : written) {
            if (statement.target() != Statement.Kind.VARIABLE) statements.add(statement);
        }
    }

    private static Statement read(String line, String place) {
        Matcher left = LEFT_SIDE.matcher(line);
        if (!left.lookingAt())
            throw new InputException(
                    place,
                    Words.quote(line.strip()) + " is not an assignment",
                    "Write one a line, as name = ..., d/dt(x) = ..., x(0) = ... or lag(x) = ...");
        Node value = Parser.parse(line.substring(left.end()), place);
        String name = left.group(left.group("state") != null ? "state" : left.group("dosed") != null ? "dosed" : "name")
                .strip();
        if (!Parser.isName(name) || name.equals(Equations.TIME))
            throw new InputException(
                    place,
                    Words.quote(name) + " cannot be assigned",
                    "Use a name other than t that starts with a letter");
        Statement.Target target = left.group("modifier") != null
                ? Statement.Modifier.valueOf(Words.fold(left.group("modifier")))
                : left.group("start") != null
                        ? Statement.Kind.START
                        : left.group("state") != null ? Statement.Kind.DERIVATIVE : Statement.Kind.VARIABLE;
        return new Statement(target, name, value, place);
    }
}
