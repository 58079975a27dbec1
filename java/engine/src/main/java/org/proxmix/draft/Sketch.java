package org.proxmix.draft;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.Words;
import org.proxmix.toml.ModelWriter;

/** The parts of a model file after its {@code [data]}, with a comment on each choice. */
final class Sketch {
    private static final int DIGITS = 2;

    private record Entry(String name, Map<Object, Object> keys, String comment) {}

    private final String description;
    private final List<String> equations;
    private final String variable;
    private final List<String> model = new ArrayList<>();
    private final List<Entry> parameters = new ArrayList<>();
    private final List<String> observation = new ArrayList<>();

    /** The first equation gives the observed variable. */
    Sketch(String description, List<String> equations) {
        this.description = description;
        this.equations = equations;
        variable = equations.get(0).substring(0, equations.get(0).indexOf(' '));
    }

    private static String line(String key, Object value, String comment) {
        return key + " = " + ModelWriter.value(value) + (comment.isEmpty() ? "" : "   # " + comment);
    }

    Sketch setting(String key, Object value, String comment) {
        model.add(line(key, value, comment));
        return this;
    }

    /** Further keys and their values alternate. */
    Sketch parameter(String name, double start, String comment, Object... more) {
        Map<Object, Object> keys = new LinkedHashMap<>(Map.of("init", Words.rounded(start, DIGITS)));
        for (int i = 0; i < more.length; i += 2)
            keys.put(more[i], more[i + 1] instanceof Double number ? Words.rounded(number, DIGITS) : more[i + 1]);
        parameters.add(new Entry(name, keys, comment));
        return this;
    }

    Sketch observed(String key, Object value, String comment) {
        observation.add(line(key, value, comment));
        return this;
    }

    /** Null where the data have one kind of observation. */
    Sketch of(@Nullable String dvid) {
        return dvid == null
                ? this
                : observed("dvid", dvid.matches("[1-9]\\d{0,8}") ? (Object) Integer.valueOf(dvid) : dvid, "");
    }

    /** Takes away the random effects, which one subject cannot show. */
    void forOneSubject() {
        for (Entry parameter : parameters) {
            parameter.keys().remove("omega");
            parameter.keys().put("random", false);
        }
    }

    String text() {
        return "[model]\n# " + description + "\n" + line("equations", String.join("\n", equations), "") + "\n"
                + model.stream().map(each -> each + "\n").collect(Collectors.joining())
                + "\n[parameters]\n"
                + parameters.stream()
                        .map(each -> line(each.name(), each.keys(), each.comment()))
                        .collect(Collectors.joining("\n"))
                + "\n\n[observations." + variable + "]\n" + String.join("\n", observation) + "\n";
    }
}
