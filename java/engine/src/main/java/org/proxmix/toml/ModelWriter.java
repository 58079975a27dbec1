package org.proxmix.toml;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.proxmix.input.Notes;
import org.proxmix.input.TextFile;
import org.proxmix.input.Words;
import org.tomlj.TomlArray;
import org.tomlj.TomlTable;

/** A model file as nested maps and lists that can be changed, and written again. Its comments are lost. */
public final class ModelWriter {
    private final Map<String, Object> root;

    /** The text has been read as a model before. */
    public ModelWriter(String text) {
        root = copy(TomlText.parse("the model", TextFile.normalized(text).replace('\u00a0', ' '), new Notes()));
    }

    private static Map<String, Object> copy(TomlTable table) {
        Map<String, Object> map = new LinkedHashMap<>();
        for (String key : table.keySet()) map.put(key, plain(Objects.requireNonNull(table.get(List.of(key)))));
        return map;
    }

    private static Object plain(Object value) {
        if (value instanceof TomlArray array)
            return new ArrayList<>(
                    array.toList().stream().map(ModelWriter::plain).toList());
        return value instanceof TomlTable table ? copy(table) : value;
    }

    /** The table under some keys, which is made if need be. */
    @SuppressWarnings("unchecked")
    public Map<String, Object> table(String... keys) {
        Map<String, Object> table = root;
        for (String key : keys)
            table = (Map<String, Object>) table.computeIfAbsent(key, unused -> new LinkedHashMap<>());
        return table;
    }

    /** The list under a key, likewise. */
    @SuppressWarnings("unchecked")
    public static List<Object> list(Map<String, Object> table, String key) {
        return (List<Object>) table.computeIfAbsent(key, unused -> new ArrayList<>());
    }

    /** With every key that it has. */
    public String text() {
        StringBuilder text = new StringBuilder();
        root.forEach((name, value) -> {
            if (!(value instanceof Map)) text.append(key(name) + " = " + value(value) + "\n");
        });
        root.forEach((name, value) -> {
            if (name.equals("observations"))
                table(name).keySet().forEach(each -> section(text, name + "." + key(each), table(name, each)));
            else if (value instanceof Map && !table(name).isEmpty()) section(text, key(name), table(name));
        });
        return text.toString();
    }

    private static void section(StringBuilder text, String title, Map<String, Object> table) {
        text.append("\n[").append(title).append("]\n");
        table.forEach((key, value) ->
                text.append(key(key)).append(" = ").append(value(value)).append('\n'));
    }

    private static String key(String key) {
        return key.matches("[A-Za-z0-9_-]+") ? key : quoted(key);
    }

    private static String quoted(String text) {
        return "\"" + escaped(text) + "\"";
    }

    private static String escaped(String text) {
        return text.chars()
                .mapToObj(c -> c == '"' || c == '\\'
                        ? "\\" + (char) c
                        : Character.isISOControl(c)
                                ? String.format(Locale.ROOT, "\\u%04x", c)
                                : String.valueOf((char) c))
                .collect(Collectors.joining());
    }

    /** Text, a number, a list or a map, as TOML. */
    public static String value(Object value) {
        if (value instanceof String text)
            return text.contains("\n")
                    ? text.lines().map(ModelWriter::escaped).collect(Collectors.joining("\n", "\"\"\"\n", "\n\"\"\""))
                    : quoted(text);
        if (value instanceof List<?> list) {
            boolean tall = list.size() > 1 && list.stream().anyMatch(Map.class::isInstance);
            return list.stream()
                    .map(ModelWriter::value)
                    .collect(Collectors.joining(tall ? ",\n  " : ", ", tall ? "[\n  " : "[", tall ? ",\n]" : "]"));
        }
        if (value instanceof Map<?, ?> table)
            return table.entrySet().stream()
                    .map(entry -> key(entry.getKey().toString()) + " = " + value(entry.getValue()))
                    .collect(Collectors.joining(", ", "{ ", " }"));
        return value instanceof Double number ? Words.number(number) : value.toString();
    }
}
