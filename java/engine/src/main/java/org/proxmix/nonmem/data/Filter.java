package org.proxmix.nonmem.data;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.api.InputException;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Tokens;

/**
 * One condition of an IGNORE or ACCEPT list. It sees a record's text before any number is read: .EQ. and .NE. compare text, and
 * the others numbers.
 */
record Filter(String label, int position, String operator, String value, Line line) {
    private static final Pattern CONDITION = Pattern.compile(
            "(?i)[\\s,]*+(\\w++)\\s*+(\\.[A-Z]{2,3}\\.|[=/<>]=|[=<>]|(?<=\\s))\\s*+(\"[^\"]*\"|'[^']*'|(?:(?!\\.OR\\.|\\.AND\\.)[^\\s,])++)\\s*+(\\.OR\\.|,|$|(?=\\w))");
    private static final Map<String, String> OPERATORS =
            Map.of("", "EQ", "=", "EQ", "==", "EQ", "/=", "NE", "<", "LT", "<=", "LE", ">", "GT", ">=", "GE");

    static List<Filter> list(String text, InputRecord input, Line line) {
        List<Filter> filters = new ArrayList<>();
        Matcher found = CONDITION.matcher(text);
        for (int at = 0; !text.substring(at).matches("[\\s,]*"); at = found.end()) {
            if (!found.region(at, text.length()).lookingAt())
                throw line.fault(
                        Words.quote(text.substring(at).strip()) + " is not a condition",
                        "Write it like ID.EQ.5, with commas between conditions of which any may hold");
            String label = Words.fold(found.group(1));
            String operator = OPERATORS.getOrDefault(
                    found.group(2), Words.fold(found.group(2)).replace(".", ""));
            if (!operator.matches("(EQ|NE)N?|[LG][TE]"))
                throw line.fault(
                        "there is no operator " + found.group(2),
                        "Use .EQ., .NE., .EQN., .NEN., .LT., .LE., .GT. or .GE.");
            if (input.position(label) < 0)
                throw line.fault("$INPUT has no item " + label, Words.suggest(label, input.labels()));
            Filter filter = new Filter(label, input.position(label), operator, Tokens.unwrapped(found.group(3)), line);
            if (!filter.comparesText() && Double.isNaN(Row.number(filter.value)))
                throw line.fault(Words.quote(filter.value) + " is not a number", "Compare text with .EQ. or .NE.");
            filters.add(filter);
        }
        return filters;
    }

    boolean comparesText() {
        return operator.equals("EQ") || operator.equals("NE");
    }

    /** Whether a field is the value as a number, but not as text. */
    boolean isNearMiss(String field) {
        return comparesText() && !field.equals(value) && Numbers.parse(field) == Numbers.parse(value);
    }

    boolean holds(String field, Supplier<String> place) {
        if (comparesText()) return field.equals(value) == operator.equals("EQ");
        double number = Row.number(field);
        if (Double.isNaN(number))
            throw new InputException(
                    place.get(),
                    label + " is " + Words.quote(field) + ", which $DATA compares as a number",
                    "Exclude such rows first, as with IGNORE=@ for a header");
        double limit = Row.number(value);
        return switch (operator) {
            case "EQN" -> number == limit;
            case "NEN" -> number != limit;
            case "LT" -> number < limit;
            case "LE" -> number <= limit;
            case "GT" -> number > limit;
            default -> number >= limit;
        };
    }
}
