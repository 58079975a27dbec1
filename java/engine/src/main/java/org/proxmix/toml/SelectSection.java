package org.proxmix.toml;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.proxmix.api.InputException;
import org.proxmix.input.Notes;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.model.Search;
import org.proxmix.model.Start;
import org.tomlj.TomlTable;

/** Reads [select], and the option {@code --search}, which has the same keys. */
public final class SelectSection {
    private static final int MOST_COMPONENTS = 40;
    private static final String OPTION = "--search";
    private static final List<String> LISTS = List.of("candidates", "categorical", "forms", "codings");
    private static final List<String> SINGLES =
            List.of("min_count", "lower", "upper", "ancestry", "first_level", "robust");

    private SelectSection() {}

    static Search read(Section root, ParameterSection parameters, String source) {
        if (!root.has("select")) return Search.usual(source);
        Section select = root.section("select", "[select]").allow(keys("parameters"));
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
        }
        return read(select, Search.usual(source).on(chosen), candidates, root.place("select"));
    }

    /** A search with the settings of {@code --search}, each like {@code categorical=RACE,SITE}, in place of its own. */
    public static Search amended(Search search, List<String> settings) {
        if (settings.isEmpty()) return search;
        Map<String, Object> values = new LinkedHashMap<>();
        for (String setting : settings) {
            int equals = setting.indexOf('=');
            String key = setting.substring(0, Math.max(0, equals)).strip().replace('-', '_');
            String text = setting.substring(equals + 1).strip();
            if (key.isEmpty() || text.isEmpty())
                throw new InputException(
                        OPTION, Words.quote(setting) + " is not KEY=VALUE", "Write it like categorical=RACE,SITE");
            if (key.equals("parameters"))
                throw new InputException(OPTION, "the parameters have an option of their own", "Use --parameters");
            if (LISTS.contains(key)) ModelWriter.list(values, key).addAll(items(text));
            else if (values.put(key, single(text)) != null)
                throw new InputException(OPTION, Words.quote(key) + " is given twice", "Give it once");
        }
        String toml = values.entrySet().stream()
                .map(entry -> ModelWriter.value(entry.getKey()) + " = " + ModelWriter.value(entry.getValue()) + "\n")
                .collect(Collectors.joining());
        Section given = new Section(OPTION, TomlText.parse(OPTION, toml, new Notes()), "a search", 0);
        return read(given.allow(keys()), search, search.candidates(), search.place() + ", with " + OPTION);
    }

    private static String[] keys(String... further) {
        return Stream.of(List.of(further), LISTS, SINGLES).flatMap(List::stream).toArray(String[]::new);
    }

    /** Splits at the commas that are outside brackets, so that an item may be an expression such as max(WT, 50). */
    private static List<String> items(String text) {
        List<String> items = new ArrayList<>();
        for (int start = 0, end = 0, depth = 0; end <= text.length(); end++) {
            if (end < text.length() && (text.charAt(end) != ',' || depth > 0)) {
                depth += text.charAt(end) == '(' ? 1 : text.charAt(end) == ')' ? -1 : 0;
                continue;
            }
            items.add(text.substring(start, end).strip());
            start = end + 1;
        }
        return items;
    }

    private static Object single(String text) {
        if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")) return Boolean.valueOf(text);
        double number = Numbers.parse(text);
        return Double.isFinite(number) ? (Object) number : text;
    }

    /** What the section leaves out is as in the other search, or for the candidates, as in the map. */
    private static Search read(Section select, Search other, Map<String, List<String>> candidates, String place) {
        Start bounds = select.bounded(0, false);
        return new Search(
                other.parameters(),
                select.has("candidates") && !(select.get("candidates") instanceof TomlTable)
                        ? Map.of(Search.ALL, some(select, "candidates"))
                        : candidates,
                select.has("min_count")
                        ? OptionalInt.of((int) Math.ceil(select.positive("min_count")))
                        : other.leastCount(),
                new Start(
                        0,
                        false,
                        (select.has("lower") ? bounds : other.coefficient()).lower(),
                        (select.has("upper") ? bounds : other.coefficient()).upper()),
                select.has("categorical") ? select.texts("categorical") : other.categorical(),
                select.has("forms") ? choices(select, "forms", Search.Form.values()) : other.forms(),
                select.has("codings") ? choices(select, "codings", Search.Coding.values()) : other.codings(),
                select.has("ancestry") ? ancestry(select) : other.ancestry(),
                select.has("first_level") ? Boolean.valueOf(select.flag("first_level", true)) : other.firstLevel(),
                select.flag("robust", other.robust()),
                place);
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
        if ("auto".equals(value)) return OptionalInt.empty();
        if (value instanceof Long count && count >= 0 && count <= MOST_COMPONENTS)
            return OptionalInt.of(count.intValue());
        throw select.invalid(
                "ancestry",
                "is not understood",
                "Write \"auto\", or a number of components from 0 to " + MOST_COMPONENTS);
    }
}
