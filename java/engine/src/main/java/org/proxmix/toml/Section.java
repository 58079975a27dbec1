package org.proxmix.toml;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.input.Words;
import org.proxmix.model.Start;
import org.tomlj.TomlArray;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/** A table of a model file, whose accessors check types and name the line of any fault. */
final class Section {
    private final String file;
    private final TomlTable table;
    private final String title;
    private final int line;

    Section(String file, TomlTable table, String title, int line) {
        this.file = file;
        this.table = table;
        this.title = title;
        this.line = line;
    }

    /** Refuses any other key. */
    Section allow(String... known) {
        for (String key : table.keySet()) {
            if (!List.of(known).contains(key))
                throw fault(
                        key,
                        "there is no key " + Words.quote(key) + " in " + title,
                        Words.suggest(key, List.of(known)));
        }
        return this;
    }

    /** In the order of the file. */
    List<String> keys() {
        return new ArrayList<>(table.keySet());
    }

    boolean has(String key) {
        return get(key) != null;
    }

    @Nullable
    Object get(String key) {
        return table.get(List.of(key));
    }

    int line(String key) {
        TomlPosition position = table.inputPositionOf(List.of(key));
        return position == null ? line : position.line();
    }

    String place(String key) {
        return line(key) == 0 || file.startsWith("--") ? file : file + ", line " + line(key);
    }

    InputException fault(String key, String cause, String remedy) {
        return new InputException(place(key), cause, remedy);
    }

    /** An error that begins with the key and its table. */
    InputException invalid(String key, String problem, String remedy) {
        return fault(key, Words.quote(key) + " in " + title + " " + problem, remedy);
    }

    private <T> T typed(String key, Class<T> type, String example) {
        Object value = get(key);
        if (!type.isInstance(value))
            throw invalid(
                    key,
                    value == null ? "is missing" : "has the wrong kind of value",
                    "Write it like " + Words.printable(key) + " = " + example);
        return type.cast(value);
    }

    String text(String key) {
        return typed(key, String.class, "\"text\"");
    }

    /** Text, or a number as text. */
    String label(String key) {
        return get(key) instanceof Number ? Words.number(number(key)) : text(key);
    }

    double number(String key) {
        double value = typed(key, Number.class, "1.5").doubleValue();
        if (!Double.isFinite(value)) throw invalid(key, "is not finite", "Give a finite number");
        return value;
    }

    double positive(String key) {
        if (number(key) <= 0) throw invalid(key, "is " + Words.number(number(key)), "Give a number above 0");
        return number(key);
    }

    boolean flag(String key, boolean fallback) {
        return has(key) ? typed(key, Boolean.class, "true") : fallback;
    }

    /** One of an enum's constants, written in lower case and with hyphens. */
    <E extends Enum<E>> E choice(String key, Collection<E> choices) {
        return choice(key, text(key), choices);
    }

    <E extends Enum<E>> E choice(String key, String text, Collection<E> choices) {
        Map<String, E> byName = new LinkedHashMap<>();
        for (E choice : choices)
            byName.put(choice.name().toLowerCase(Locale.ROOT).replace('_', '-'), choice);
        E chosen = byName.get(text);
        if (chosen == null)
            throw invalid(
                    key, "is " + Words.quote(text) + ", which is not known", Words.suggest(text, byName.keySet()));
        return chosen;
    }

    Section section(String key, String sectionTitle) {
        if (!has(key))
            throw new InputException(file, "there is no " + sectionTitle + " section", "Add it, as in the examples");
        return nested(key, typed(key, TomlTable.class, "{ ... }"), sectionTitle);
    }

    Section nested(String key, TomlTable inner, String innerTitle) {
        return new Section(file, inner, innerTitle, line(key));
    }

    /** Empty if the key is absent. */
    List<Object> list(String key) {
        return has(key) ? typed(key, TomlArray.class, "[\"a\", \"b\"]").toList() : List.of();
    }

    List<Double> numbers(String key) {
        List<Double> numbers = new ArrayList<>();
        for (Object item : list(key)) {
            if (!(item instanceof Number number) || !Double.isFinite(number.doubleValue()))
                throw invalid(key, "holds something other than numbers", "Write it like " + key + " = [0.1, 0.2]");
            numbers.add(number.doubleValue());
        }
        return numbers;
    }

    /** A start, within this table's {@code lower} and {@code upper}. */
    Start bounded(double init, boolean fixed) {
        double lower = has("lower") ? number("lower") : Double.NEGATIVE_INFINITY;
        double upper = has("upper") ? number("upper") : Double.POSITIVE_INFINITY;
        if (init < lower || init > upper)
            throw invalid(
                    init < lower ? "lower" : "upper",
                    "excludes the start, " + Words.number(init),
                    "Choose bounds on either side of it");
        return new Start(init, fixed, lower, upper);
    }

    /** A standard deviation, given as a start or as { init, fixed }. */
    Start deviation(String key, Start usual) {
        if (!has(key)) return usual;
        if (!(get(key) instanceof TomlTable)) return new Start(positive(key), false);
        Section fields = section(key, key).allow("init", "fixed");
        return new Start(fields.positive("init"), fields.flag("fixed", false));
    }

    List<String> texts(String key) {
        return texts(key, list(key));
    }

    List<String> texts(String key, List<Object> items) {
        List<String> texts = new ArrayList<>();
        for (Object item : items) {
            if (!(item instanceof String text))
                throw invalid(key, "holds something other than names", "Put each name in quotes");
            texts.add(text);
        }
        return texts;
    }
}
