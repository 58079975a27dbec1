package org.proxmix.language;

import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.data.Limits;
import org.proxmix.data.Notes;
import org.proxmix.data.Role;
import org.proxmix.data.TextFile;
import org.proxmix.data.Words;
import org.tomlj.TomlArray;
import org.tomlj.TomlTable;

/** Reads a model file. */
public final class ModelReader {
    private static final ModelFile.Start OURS_TO_CHOOSE = new ModelFile.Start(Double.NaN, false);

    private static final int MOST_PENDING = 100;
    private static final int MOST_ENDPOINTS = 100;
    private static final double USUAL_TOLERANCE = 1e-6;

    private final Path path;
    private final String text;
    private final Section root;

    private ModelReader(Path path, String text, Notes notes) {
        this.path = path;
        this.text = text;
        root = new Section(path.toString(), TomlText.parse(path.toString(), text, notes), "the model file", 0);
    }

    public static ModelFile read(Path path) {
        return read(path, Optional.empty(), new Notes());
    }

    /** The legacy encoding is for a file that is neither UTF-8 nor marked. */
    public static ModelFile read(Path path, Optional<Charset> legacy, Notes notes) {
        return new ModelReader(
                        path,
                        TextFile.whole(path, legacy, Limits.MODEL_CHARACTERS, notes)
                                .replace('\u00a0', ' '),
                        notes)
                .model();
    }

    private ModelFile model() {
        if (root.has("format") && root.number("format") != ModelFile.FORMAT) {
            throw root.invalid(
                    "format",
                    "is " + Words.number(root.number("format")) + ", but this version reads format " + ModelFile.FORMAT,
                    "Upgrade Proxmix");
        }
        root.allow("format", "data", "model", "parameters", "observations", "select");
        Section model =
                root.section("model", "[model]").allow("equations", "correlated", "tolerance", "pending_doses", "adm");
        Equations equations = equations(model);
        Map<String, ModelFile.Parameter> parameters = parameters(root.section("parameters", "[parameters]"), equations);
        return new ModelFile(
                path,
                data(),
                equations,
                tolerances(model),
                model.has("pending_doses") ? (int) Math.min(MOST_PENDING, model.positive("pending_doses")) : 1,
                administrations(model, equations),
                List.copyOf(parameters.values()),
                correlated(model, parameters),
                observations(root.section("observations", "[observations.NAME]")),
                selection(parameters));
    }

    private ModelFile.Data data() {
        if (!root.has("data")) return new ModelFile.Data(null, null, Map.of(), null);
        Section data = root.section("data", "[data]").allow("file", "covariates", "columns", "keep");
        Map<Role, String> columns = new EnumMap<>(Role.class);
        if (data.has("columns")) {
            Section names = data.section("columns", "columns")
                    .allow(Arrays.stream(Role.values()).map(Role::key).toArray(String[]::new));
            for (String key : names.keys()) columns.put(Role.valueOf(Words.fold(key)), names.text(key));
        }
        return new ModelFile.Data(
                file(data, "file"),
                file(data, "covariates"),
                columns,
                data.has("keep") ? Parser.parse(data.text("keep"), data.place("keep")) : null);
    }

    private @Nullable Path file(Section data, String key) {
        try {
            if (!data.has(key)) return null;
            if (data.text(key).chars().anyMatch(Character::isISOControl))
                throw data.invalid(
                        key, "has a backslash, which TOML reads as an escape", "Write it with / between folders");
            Path written = path.resolveSibling(data.text(key));
            return Files.exists(written)
                    ? written
                    : path.resolveSibling(data.text(key).replace('\\', '/'));
        } catch (InvalidPathException invalid) {
            throw data.invalid(key, "is not a path", "Write it with / between folders");
        }
    }

    private static ModelFile.Tolerances tolerances(Section model) {
        if (!model.has("tolerance")) return new ModelFile.Tolerances(USUAL_TOLERANCE, Double.NaN);
        Section given = model.section("tolerance", "tolerance").allow("relative", "absolute");
        double relative = given.has("relative") ? given.positive("relative") : USUAL_TOLERANCE;
        if (relative < 1e-13 || relative > 1e-3)
            throw given.invalid("relative", "is " + relative, "Give a number from 1e-13 to 1e-3");
        return new ModelFile.Tolerances(relative, given.has("absolute") ? given.positive("absolute") : Double.NaN);
    }

    private static Map<String, String> administrations(Section model, Equations equations) {
        Map<String, String> routes = new LinkedHashMap<>();
        if (!model.has("adm")) return routes;
        Section given = model.section("adm", "adm");
        for (String key : given.keys()) {
            String compartment = given.text(key);
            if (!equations.compartments().contains(compartment))
                throw given.invalid(
                        key,
                        "names " + Words.quote(compartment) + ", which is no compartment",
                        Words.suggest(compartment, equations.compartments()));
            routes.put(key, compartment);
        }
        return routes;
    }

    private Equations equations(Section model) {
        String equations = model.text("equations");
        int keyLine = model.line("equations");
        // TOML drops a line break that follows the opening quotes.
        String opening = text.lines()
                .skip(Math.max(0, keyLine - 1))
                .findFirst()
                .orElse("")
                .strip();
        boolean multiline = opening.contains("\"\"\"") || opening.contains("'''");
        int first = opening.matches("[^\"']*(\"\"\"|''')") ? keyLine + 1 : keyLine;
        return new Equations(equations, line -> path + ", line " + (multiline ? first + line : first));
    }

    private Map<String, ModelFile.Parameter> parameters(Section section, Equations equations) {
        Map<String, ModelFile.Parameter> parameters = new LinkedHashMap<>();
        for (String name : section.keys()) {
            if (!Parser.isName(name)
                    || name.equals(Equations.TIME)
                    || equations.assignments().containsKey(name)
                    || equations.compartments().contains(name)) {
                throw section.fault(
                        name,
                        Words.quote(name) + " cannot name a parameter",
                        "Use a name that starts with a letter, and that is not t, a compartment or assigned in the equations");
            }
            if (section.get(name) instanceof Number)
                throw section.invalid(
                        name, "is a bare number", "Write " + name + " = { init = " + section.get(name) + " }");
            parameters.put(name, parameter(name, section.section(name, "parameter " + name), section.place(name)));
        }
        Limits.require(root.place("parameters"), parameters.size(), Limits.PARAMETERS, "parameters");
        Limits.require(
                root.place("parameters"),
                parameters.values().stream()
                        .filter(ModelFile.Parameter::isRandom)
                        .count(),
                Limits.RANDOM_EFFECTS,
                "parameters with random effects");
        if (parameters.isEmpty())
            throw root.fault("parameters", "there are no parameters", "Add one, as in V = { init = 10 }");
        return parameters;
    }

    private ModelFile.Parameter parameter(String name, Section entry, String place) {
        entry.allow("init", "fixed", "distribution", "random", "omega", "iov", "effects", "lower", "upper");
        Transform transform = entry.has("distribution")
                ? entry.choice("distribution", List.of(Transform.values()))
                : Transform.LOGNORMAL;
        double init = entry.number("init");
        if (!Double.isFinite(transform.toTransformed(init))) {
            throw entry.fault(
                    "init",
                    name + " starts at " + Words.number(init) + ", but its distribution keeps it " + transform.range,
                    "Start it inside that range, or set distribution = \"normal\"");
        }
        boolean random = entry.flag("random", true);
        if (!random && entry.has("omega"))
            throw entry.invalid("omega", "contradicts random = false", "Remove one of them");
        if (entry.get("omega") instanceof Number omega && omega.doubleValue() == 0)
            throw entry.invalid("omega", "is 0", "For no random effect, write random = false");
        List<ModelFile.Effect> effects = new ArrayList<>();
        for (Object effect : entry.list("effects")) effects.add(effect(name, entry, effect));
        return new ModelFile.Parameter(
                name,
                transform,
                bounded(entry, init, entry.flag("fixed", false)),
                random ? scale(entry, "omega") : null,
                entry.has("iov") ? scale(entry, "iov") : null,
                effects,
                place);
    }

    private ModelFile.Effect effect(String parameter, Section entry, Object effect) {
        String place = entry.place("effects");
        if (effect instanceof String term)
            return new ModelFile.Effect(
                    term.strip(), Parser.parse(term, place), false, new ModelFile.Start(0, false), place);
        if (!(effect instanceof TomlTable table))
            throw entry.invalid(
                    "effects", "holds something other than terms", "Write it like effects = [\"log(WT/70)\"]");
        Section fields = entry.nested("effects", table, "an effect on " + parameter)
                .allow("term", "init", "fixed", "categorical", "lower", "upper");
        boolean fixed = fields.flag("fixed", false);
        return new ModelFile.Effect(
                fields.text("term").strip(),
                Parser.parse(fields.text("term"), place),
                fields.flag("categorical", false),
                bounded(fields, fixed || fields.has("init") ? fields.number("init") : 0, fixed),
                place);
    }

    private static ModelFile.Start bounded(Section entry, double init, boolean fixed) {
        double lower = entry.has("lower") ? entry.number("lower") : Double.NEGATIVE_INFINITY;
        double upper = entry.has("upper") ? entry.number("upper") : Double.POSITIVE_INFINITY;
        if (init < lower || init > upper)
            throw entry.invalid(
                    init < lower ? "lower" : "upper",
                    "excludes the start, " + Words.number(init),
                    "Choose bounds on either side of it");
        return new ModelFile.Start(init, fixed, lower, upper);
    }

    /** A standard deviation, given as a start or as { init, fixed }. */
    private static ModelFile.Start scale(Section entry, String key) {
        if (!entry.has(key)) return OURS_TO_CHOOSE;
        if (!(entry.get(key) instanceof TomlTable)) return new ModelFile.Start(entry.positive(key), false);
        Section fields = entry.section(key, key).allow("init", "fixed");
        return new ModelFile.Start(fields.positive("init"), fields.flag("fixed", false));
    }

    private static List<List<String>> correlated(Section model, Map<String, ModelFile.Parameter> parameters) {
        List<List<String>> blocks = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (Object item : model.list("correlated")) {
            if (!(item instanceof TomlArray block) || block.size() < 2) {
                throw model.invalid(
                        "correlated",
                        "must list blocks of two or more parameters",
                        "Write it like correlated = [[\"V\", \"CL\"]]");
            }
            blocks.add(model.texts("correlated", block.toList()));
            for (String name : blocks.get(blocks.size() - 1)) {
                if (known(model, "correlated", name, parameters).omega() == null)
                    throw model.invalid(
                            "correlated", "names " + name + ", which has no random effect", "Remove it from the block");
                if (!seen.add(name))
                    throw model.invalid("correlated", "names " + name + " twice", "Merge its blocks into one");
            }
        }
        return blocks;
    }

    private static ModelFile.Parameter known(
            Section section, String key, String name, Map<String, ModelFile.Parameter> parameters) {
        ModelFile.Parameter parameter = parameters.get(name);
        if (parameter == null)
            throw section.invalid(
                    key,
                    "names " + Words.quote(name) + ", which is no parameter",
                    Words.suggest(name, parameters.keySet()));
        return parameter;
    }

    private List<ModelFile.Observation> observations(Section section) {
        List<ModelFile.Observation> observations = new ArrayList<>();
        for (String name : section.keys()) {
            if (!(section.get(name) instanceof TomlTable))
                throw section.fault(
                        name, "the section does not say which variable is observed", "Title it like [observations.cp]");
            observations.add(observation(
                    new Node.Name(name, section.place(name)),
                    section.section(name, "[observations." + Words.printable(name) + "]")));
        }
        if (observations.isEmpty())
            throw root.fault("observations", "nothing is observed", "Add a section like [observations.cp]");
        if (observations.size() > MOST_ENDPOINTS)
            throw root.fault(
                    "observations", "there are more than " + MOST_ENDPOINTS + " observed variables", "Observe fewer");
        Set<String> dvids = new HashSet<>();
        for (ModelFile.Observation each : observations) {
            if (observations.size() > 1 && (each.dvid() == null || !dvids.add(each.dvid()))) {
                throw new InputException(
                        each.variable().place(),
                        "several variables are observed, and " + each.variable().name() + " has no dvid of its own",
                        "Add dvid = ... with its value in the DVID column");
            }
        }
        return observations;
    }

    private ModelFile.Observation observation(Node.Name variable, Section entry) {
        entry.allow(
                "error", "distribution", "dvid", "add", "prop", "logsd", "thresholds", "levels", "repeated", "entry");
        if (entry.has("error") == entry.has("distribution")) {
            throw new InputException(
                    variable.place(),
                    "the observations of " + Words.quote(variable.name()) + " need either an error or a distribution",
                    "Write, for example, error = \"combined\" or distribution = \"poisson\"");
        }
        Response response = entry.has("error")
                ? entry.choice("error", EnumSet.range(Response.CONSTANT, Response.LOGNORMAL))
                : entry.choice("distribution", EnumSet.range(Response.POISSON, Response.LOGLIK));
        List<String> own = response == Response.ORDINAL
                ? List.of("thresholds", "levels")
                : response == Response.EVENT ? List.of("repeated", "entry") : response.scaleKeys();
        for (String key : List.of("add", "prop", "logsd", "thresholds", "levels", "repeated", "entry")) {
            if (entry.has(key) && !own.contains(key))
                throw entry.invalid(key, "is no part of this kind of observation", "Remove it, or choose another kind");
        }
        List<ModelFile.Start> scales = new ArrayList<>();
        for (String key : response.scaleKeys()) scales.add(scale(entry, key));
        String dvid = entry.get("dvid") instanceof Number
                ? Words.number(entry.number("dvid"))
                : entry.has("dvid") ? entry.text("dvid") : null;
        List<Node.Name> thresholds = new ArrayList<>();
        for (String name : entry.texts("thresholds")) thresholds.add(new Node.Name(name, entry.place("thresholds")));
        return new ModelFile.Observation(
                variable,
                dvid,
                response,
                scales,
                thresholds,
                response == Response.ORDINAL ? levels(entry, thresholds.size()) : List.of(),
                entry.has("repeated") ? entry.flag("repeated", false) : null,
                entry.has("entry") ? entry.choice("entry", List.of(ModelFile.Entry.values())) : null);
    }

    private static List<Double> levels(Section entry, int thresholds) {
        if (thresholds == 0)
            throw entry.invalid(
                    "thresholds",
                    "is missing",
                    "Name the variables that separate the levels, as in thresholds = [\"c1\", \"c2\"]");
        if (!entry.has("levels"))
            return IntStream.rangeClosed(0, thresholds)
                    .mapToObj(level -> (double) level)
                    .toList();
        List<Double> levels = entry.list("levels").stream()
                .map(level -> level instanceof Number number ? number.doubleValue() : Double.NaN)
                .filter(Double::isFinite)
                .distinct()
                .toList();
        if (levels.size() != thresholds + 1)
            throw entry.invalid(
                    "levels",
                    "must be " + (thresholds + 1) + " different numbers",
                    "List the values of DV in order, one more than the thresholds");
        return levels;
    }

    private ModelFile.Selection selection(Map<String, ModelFile.Parameter> parameters) {
        if (!root.has("select"))
            return new ModelFile.Selection(
                    List.of(), List.of(), OptionalInt.empty(), new ModelFile.Start(0, false), path.toString());
        Section select =
                root.section("select", "[select]").allow("parameters", "candidates", "min_count", "lower", "upper");
        for (String key : List.of("parameters", "candidates")) {
            if (select.has(key) && select.list(key).isEmpty())
                throw select.invalid(key, "is empty", "List some, or remove the key for the default");
        }
        for (String name : select.texts("parameters")) known(select, "parameters", name, parameters);
        return new ModelFile.Selection(
                select.texts("parameters"),
                select.texts("candidates"),
                select.has("min_count")
                        ? OptionalInt.of((int) Math.ceil(select.positive("min_count")))
                        : OptionalInt.empty(),
                bounded(select, 0, false),
                root.place("select"));
    }
}
