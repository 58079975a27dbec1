package org.proxmix.toml;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import org.proxmix.model.Search;
import org.tomlj.TomlTable;

/** Reads [select]. */
final class SelectSection {
    private static final int MOST_COMPONENTS = 40;

    private SelectSection() {}

    static Search read(Section root, ParameterSection parameters, String source) {
        if (!root.has("select")) return Search.usual(source);
        Section select = root.section("select", "[select]")
                .allow(
                        "parameters",
                        "candidates",
                        "min_count",
                        "lower",
                        "upper",
                        "categorical",
                        "forms",
                        "codings",
                        "ancestry",
                        "first_level",
                        "robust");
        List<String> chosen = some(select, "parameters");
        for (String name : chosen) parameters.requireKnown(select, "parameters", name);
        Map<String, List<String>> candidates = new LinkedHashMap<>();
        if (select.get("candidates") instanceof TomlTable) {
            Section table = select.section("candidates", "candidates");
            for (String name : table.keys()) {
                parameters.requireKnown(select, "candidates", name);
                candidates.put(name, some(table, name));
            }
            if (candidates.isEmpty()
                    || (!chosen.isEmpty() && !Set.copyOf(chosen).equals(candidates.keySet())))
                throw select.invalid(
                        "candidates",
                        candidates.isEmpty() ? "is empty" : "does not have the same parameters as the list of them",
                        "Write it like candidates = { CL = [\"WT\"] }, with no list of parameters");
            chosen = table.keys();
        } else if (select.has("candidates")) {
            candidates.put(Search.ALL, some(select, "candidates"));
        }
        return new Search(
                chosen,
                candidates,
                select.has("min_count")
                        ? OptionalInt.of((int) Math.ceil(select.positive("min_count")))
                        : OptionalInt.empty(),
                select.bounded(0, false),
                select.texts("categorical"),
                choices(select, "forms", Search.Form.values()),
                choices(select, "codings", Search.Coding.values()),
                ancestry(select),
                select.has("first_level") ? select.flag("first_level", true) : null,
                select.flag("robust", true),
                root.place("select"));
    }

    private static List<String> some(Section section, String key) {
        if (section.has(key) && section.list(key).isEmpty())
            throw section.invalid(key, "is empty", "List some, or remove the key for the default");
        return section.texts(key);
    }

    private static <E extends Enum<E>> Set<E> choices(Section select, String key, E[] known) {
        return some(select, key).stream()
                .map(text -> select.choice(key, text, List.of(known)))
                .collect(Collectors.toSet());
    }

    private static OptionalInt ancestry(Section select) {
        Object value = select.get("ancestry");
        if (value == null || value.equals("auto")) return OptionalInt.empty();
        if (value instanceof Long count && count >= 0 && count <= MOST_COMPONENTS)
            return OptionalInt.of(count.intValue());
        throw select.invalid(
                "ancestry",
                "is not understood",
                "Write \"auto\", or a number of components from 0 to " + MOST_COMPONENTS);
    }
}
