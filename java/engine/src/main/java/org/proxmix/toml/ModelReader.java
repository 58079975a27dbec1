package org.proxmix.toml;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.proxmix.data.event.Role;
import org.proxmix.equation.Equations;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Limits;
import org.proxmix.input.Notes;
import org.proxmix.input.TextFile;
import org.proxmix.input.Words;
import org.proxmix.model.Analysis;
import org.proxmix.model.Model;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;

/** Reads a model file, and checks it as far as that can be done without its data. */
public final class ModelReader {
    /** The newest version of the format; a file without a {@code format} key is of version 1. */
    private static final int FORMAT = 1;

    private static final int MOST_PENDING = 100;
    private static final String SUBPOPULATION = "subpopulation";

    /** Of the solver. Tighter is lost in rounding, and looser no longer gives a smooth likelihood. */
    private static final double TIGHTEST = 1e-13;

    private static final double LOOSEST = 1e-3;

    private final String source;
    private final Path folder;
    private final String text;
    private final Section root;

    private ModelReader(String source, Path folder, String text, Notes notes) {
        this.source = source;
        this.folder = folder;
        this.text = text.replace('\u00a0', ' ');
        root = new Section(source, TomlText.parse(source, this.text, notes), "the model file", 0);
    }

    public static Analysis read(Path path) {
        Notes notes = new Notes();
        return read(
                TextFile.whole(path, Optional.empty(), Limits.MODEL_CHARACTERS, notes),
                path.toString(),
                InputFiles.name(path),
                path.resolveSibling(""),
                notes);
    }

    /** The text has \n between its lines, and its paths are relative to the folder. */
    public static Analysis read(String text, String source, String name, Path folder, Notes notes) {
        return new ModelReader(source, folder, text, notes).analysis(name);
    }

    private Analysis analysis(String name) {
        if (root.has("format") && root.number("format") != FORMAT)
            throw root.invalid(
                    "format",
                    "is " + Words.number(root.number("format")) + ", but this version reads format " + FORMAT,
                    "Upgrade Proxmix");
        root.allow("format", "data", "model", "parameters", "observations", "priors", "select", "codebook");
        Section section = root.section("model", "[model]")
                .allow("equations", "correlated", "solver", "tolerance", "pending_doses", "adm", "mixture");
        EquationText equations = equations(section);
        ParameterSection parameters = new ParameterSection(root, section, equations.equations);
        ObservationSection observations = new ObservationSection(root);
        Model model = new Model(
                Stream.concat(parameters.fixedEffects.stream(), observations.fixedEffects.stream())
                        .toList(),
                parameters.randomEffects(),
                observations.residualEffects,
                Stream.concat(parameters.statements.stream(), equations.statements.stream())
                        .toList(),
                observations.endpoints,
                solver(section),
                List.of(),
                PriorSection.read(root, parameters));
        if (section.has("mixture")) model = mixed(model, section);
        return new Analysis(
                source,
                name,
                model,
                data(administrations(section, equations.equations)).with(CodebookSection.read(root)),
                SelectSection.read(root, parameters, source));
    }

    /** In a mixture, the name subpopulation has a meaning of its own. */
    private static Model mixed(Model plain, Section section) {
        List<Node> weights = section.list("mixture").stream()
                .map(weight -> Parser.parse(weight.toString(), section.place("mixture")))
                .toList();
        if (weights.size() < 2 || weights.size() > Limits.SUBPOPULATIONS)
            throw section.invalid(
                    "mixture",
                    "must list from 2 to " + Limits.SUBPOPULATIONS + " probabilities",
                    "Write it like mixture = [\"p\", \"1 - p\"]");
        List<Statement> statements = plain.statements().stream()
                .map(statement -> statement.with(withSubpopulation(statement.value())))
                .toList();
        if (statements.stream().anyMatch(statement -> statement.name().equals(SUBPOPULATION)))
            throw section.invalid(
                    "mixture",
                    "gives the name " + SUBPOPULATION + " its value, but the model defines it too",
                    "Rename the model's own");
        if (statements.stream()
                .flatMap(statement -> statement.value().all().stream())
                .noneMatch(Node.Subpopulation.class::isInstance))
            throw section.invalid(
                    "mixture",
                    "has no effect, because the equations do not use " + SUBPOPULATION,
                    "Write, for example, CL = if(subpopulation == 1, CL1, CL2)");
        return new Model(
                plain.fixedEffects(),
                plain.randomEffects(),
                plain.residualEffects(),
                statements,
                plain.endpoints().stream()
                        .map(endpoint -> endpoint.with(withSubpopulation(endpoint.value())))
                        .toList(),
                plain.solver(),
                weights.stream().map(ModelReader::withSubpopulation).toList(),
                plain.priors());
    }

    private static Node withSubpopulation(Node node) {
        return node instanceof Node.Name name && name.name().equals(SUBPOPULATION)
                ? new Node.Subpopulation()
                : node.withArguments(ModelReader::withSubpopulation);
    }

    private Analysis.Data data(Map<String, String> administrations) {
        if (!root.has("data")) return new Analysis.Data(null, List.of(), Map.of(), null, administrations);
        Section data = root.section("data", "[data]").allow("file", "covariates", "columns", "keep");
        Map<Role, String> columns = new EnumMap<>(Role.class);
        if (data.has("columns")) {
            Section names = data.section("columns", "columns")
                    .allow(Arrays.stream(Role.values()).map(Role::key).toArray(String[]::new));
            for (String key : names.keys()) columns.put(Role.valueOf(Words.fold(key)), names.text(key));
        }
        return new Analysis.Data(
                data.has("file") ? file(data, "file", data.text("file")) : null,
                (data.get("covariates") instanceof String one ? List.of(one) : data.texts("covariates"))
                        .stream().map(name -> file(data, "covariates", name)).toList(),
                columns,
                data.has("keep") ? Parser.parse(data.text("keep"), data.place("keep")) : null,
                administrations);
    }

    private Path file(Section data, String key, String name) {
        try {
            if (name.chars().anyMatch(Character::isISOControl))
                throw data.invalid(
                        key, "has a backslash, which TOML reads as an escape", "Write it with / between folders");
            Path written = folder.resolve(name);
            return Files.exists(written) ? written : folder.resolve(name.replace('\\', '/'));
        } catch (InvalidPathException invalid) {
            throw data.invalid(key, "is not a path", "Write it with / between folders");
        }
    }

    private static Model.Solver solver(Section model) {
        Model.Solver usual = Model.Solver.USUAL;
        int pending = model.has("pending_doses")
                ? (int) Math.min(MOST_PENDING, model.positive("pending_doses"))
                : usual.pendingDoses();
        String kind = model.has("solver") ? model.text("solver") : "auto";
        boolean numeric = kind.equals("numeric");
        if (!numeric && !kind.equals("auto"))
            throw model.invalid("solver", "is " + Words.quote(kind), "Use \"auto\" or \"numeric\"");
        if (!model.has("tolerance")) return new Model.Solver(usual.relative(), usual.absolute(), pending, numeric);
        Section given = model.section("tolerance", "tolerance").allow("relative", "absolute");
        double relative = given.has("relative") ? given.positive("relative") : usual.relative();
        if (relative < TIGHTEST || relative > LOOSEST)
            throw given.invalid("relative", "is " + relative, "Give a number from 1e-13 to 1e-3");
        return new Model.Solver(
                relative, given.has("absolute") ? given.positive("absolute") : usual.absolute(), pending, numeric);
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

    private EquationText equations(Section model) {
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
        return new EquationText(equations, line -> source + ", line " + (multiline ? first + line : first));
    }

    /** Has the TOML parser build its tables, which takes far longer than parsing a model. */
    public static void warmUp() {
        TomlText.parse("", "# A sample\n[a]\nb = \"c\"\n\n[d.e]\nf = { g = 0.5, h = 1 }\n", new Notes());
    }
}
