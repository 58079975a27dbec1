package org.proxmix.toml;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.proxmix.equation.Equations;
import org.proxmix.input.Limits;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.model.Block;
import org.proxmix.model.Builtin;
import org.proxmix.model.FixedEffect;
import org.proxmix.model.Node;
import org.proxmix.model.Start;
import org.proxmix.model.Statement;
import org.proxmix.model.Transform;
import org.tomlj.TomlArray;
import org.tomlj.TomlTable;

/**
 * Reads [parameters] and the blocks of {@code correlated}. Each parameter becomes a statement such as
 * V = exp(log(typical) + coefficient * term + eta + kappa), with the effects that it names.
 */
final class ParameterSection {
    final List<FixedEffect> fixedEffects = new ArrayList<>();
    final List<Statement> statements = new ArrayList<>();

    /** Of each parameter that has one, its effect between subjects. Those that join a block leave. */
    private final Map<String, Block> alone = new LinkedHashMap<>();

    private final List<Block> others = new ArrayList<>();
    private final List<String> names;

    ParameterSection(Section root, Section model, Equations equations) {
        Section section = root.section("parameters", "[parameters]");
        names = section.keys();
        int random = 0;
        for (String name : names) {
            if (!Parser.isName(name)
                    || name.equals(Equations.TIME)
                    || equations.assignments().containsKey(name)
                    || equations.compartments().contains(name))
                throw section.fault(
                        name,
                        Words.quote(name) + " cannot name a parameter",
                        "Use a name that starts with a letter, and that is not t, a compartment or assigned in the equations");
            if (section.get(name) instanceof Number)
                throw section.invalid(
                        name, "is a bare number", "Write " + name + " = { init = " + section.get(name) + " }");
            random += read(name, section.section(name, "parameter " + name), section.place(name)) ? 1 : 0;
        }
        Limits.require(root.place("parameters"), names.size(), Limits.PARAMETERS, "parameters");
        Limits.require(root.place("parameters"), random, Limits.RANDOM_EFFECTS, "parameters with random effects");
        if (names.isEmpty())
            throw root.fault("parameters", "there are no parameters", "Add one, as in V = { init = 10 }");
        for (Object block : model.list("correlated")) join(model, block);
    }

    List<Block> randomEffects() {
        List<Block> all = new ArrayList<>(alone.values());
        all.addAll(others);
        return all;
    }

    /** Says whether it has any random effect. */
    private boolean read(String name, Section entry, String place) {
        entry.allow("init", "fixed", "distribution", "random", "omega", "iov", "effects", "lower", "upper");
        Transform transform = entry.has("distribution")
                ? entry.choice("distribution", List.of(Transform.values()))
                : Transform.LOGNORMAL;
        double init = entry.number("init");
        if (!Double.isFinite(transform.toTransformed(init)))
            throw entry.fault(
                    "init",
                    name + " starts at " + Words.number(init) + ", but its distribution keeps it " + transform.range,
                    "Start it inside that range, or set distribution = \"normal\"");
        boolean random = entry.flag("random", true);
        if (!random && entry.has("omega"))
            throw entry.invalid("omega", "contradicts random = false", "Remove one of them");
        if (entry.get("omega") instanceof Number omega && omega.doubleValue() == 0)
            throw entry.invalid("omega", "is 0", "For no random effect, write random = false");
        fixedEffects.add(new FixedEffect(name, transform, entry.bounded(init, entry.flag("fixed", false)), place));
        Node sum = transform.link(new Node.Fixed(name));
        for (Object effect : entry.list("effects")) sum = Builtin.ADD.of(sum, effect(name, entry, effect));
        // A wide start lets the chains find their subjects' data.
        double usual = transform == Transform.NORMAL && init != 0 ? Math.abs(init) : 1;
        if (random) {
            Block.Effect effect =
                    new Block.Effect(name, "omega(" + name + ")", entry.deviation("omega", new Start(usual, false)));
            alone.put(name, Block.of(Block.Level.SUBJECT, effect, place));
            sum = Builtin.ADD.of(sum, new Node.Random(effect.name()));
        }
        if (entry.has("iov")) {
            Block.Effect effect = new Block.Effect(
                    "kappa(" + name + ")", "iov(" + name + ")", entry.deviation("iov", new Start(usual / 2, false)));
            others.add(Block.of(Block.Level.OCCASION, effect, place));
            sum = Builtin.ADD.of(sum, new Node.Random(effect.name()));
        }
        statements.add(Statement.assign(name, transform.inverseLink(sum), place));
        return random || entry.has("iov");
    }

    /** A coefficient times its term. */
    private Node effect(String parameter, Section entry, Object effect) {
        if (effect instanceof String text)
            return effect(parameter, term(text, entry.place("effects")), new Start(0, false));

        if (!(effect instanceof TomlTable table))
            throw entry.invalid(
                    "effects", "holds something other than terms", "Write it like effects = [\"log(WT/70)\"]");
        Section fields = entry.nested("effects", table, "an effect on " + parameter)
                .allow("term", "init", "fixed", "categorical", "reference", "level", "missing", "lower", "upper");
        boolean fixed = fields.flag("fixed", false);
        Start start = fields.bounded(fixed || fields.has("init") ? fields.number("init") : 0, fixed);
        Node.Term term = term(fields.text("term"), entry.place("effects"));
        boolean categorical = fields.flag("categorical", fields.has("reference"));
        if (fields.has("reference") && (!categorical || fields.has("level")))
            throw fields.invalid(
                    "reference",
                    "contradicts " + (categorical ? "level" : "categorical = false"),
                    "Remove one of them");
        double missing = fields.has("missing") ? fields.number("missing") : Double.NaN;
        if (!fields.has("level"))
            return effect(
                    parameter,
                    new Node.Term(
                            term.text(),
                            term.value(),
                            categorical,
                            fields.has("reference") ? fields.label("reference") : null,
                            missing,
                            term.place()),
                    start);
        Node.Level level = new Node.Level(term.text(), fields.label("level"), term.place());
        return effect(
                parameter,
                new Node.Term(term.text() + "=" + level.text(), level, false, null, missing, term.place()),
                start);
    }

    private static Node.Term term(String written, String place) {
        Node value = Parser.parse(written, place);
        return new Node.Term(value instanceof Node.Name column ? column.name() : written.strip(), value, place);
    }

    private Node effect(String parameter, Node.Term term, Start start) {
        FixedEffect coefficient = new FixedEffect(parameter + "~" + term.text(), Transform.NORMAL, start, term.place());
        fixedEffects.add(coefficient);
        return Builtin.MULTIPLY.of(new Node.Fixed(coefficient.name()), term);
    }

    /** A block is a list of names, or a table of them with the starts of their correlations. */
    private void join(Section model, Object item) {
        Section table = item instanceof TomlTable fields
                ? model.nested("correlated", fields, "a block of correlated").allow("parameters", "init", "fixed")
                : null;
        List<String> members = table != null
                ? table.texts("parameters")
                : item instanceof TomlArray list ? model.texts("correlated", list.toList()) : List.of();
        if (members.size() < 2)
            throw model.invalid(
                    "correlated",
                    "must list blocks of two or more parameters",
                    "Write it like correlated = [[\"V\", \"CL\"]], or [{ parameters = [\"V\", \"CL\"], init = [0.5] }]");
        List<Block.Effect> effects = new ArrayList<>();
        for (String name : members) {
            requireKnown(model, "correlated", name);
            Block own = alone.remove(name);
            if (own != null) {
                effects.add(own.effects().get(0));
                continue;
            }
            boolean taken = Stream.concat(effects.stream(), others.stream().flatMap(block -> block.effects().stream()))
                    .anyMatch(effect -> effect.name().equals(name));
            throw taken
                    ? model.invalid("correlated", "names " + name + " twice", "Merge its blocks into one")
                    : model.invalid(
                            "correlated", "names " + name + ", which has no random effect", "Remove it from the block");
        }
        boolean fixed = table != null && table.flag("fixed", false);
        List<Double> correlations = table != null && (fixed || table.has("init"))
                ? correlations(table, members.size())
                : Collections.nCopies(Matrices.packedLength(members.size() - 1), 0.0);
        others.add(new Block(Block.Level.SUBJECT, effects, correlations, fixed, false, model.place("correlated")));
    }

    /** The lower triangle by rows, which may be written with its diagonal of ones. */
    private static List<Double> correlations(Section table, int size) {
        List<Double> values = new ArrayList<>(
                table.get("init") instanceof Number ? List.of(table.number("init")) : table.numbers("init"));
        if (values.size() == Matrices.packedLength(size)
                && IntStream.range(0, size).allMatch(i -> values.get(Matrices.packedIndex(i, i)) == 1)) {
            for (int i = size - 1; i >= 0; i--) values.remove(Matrices.packedIndex(i, i));
        }
        int count = Matrices.packedLength(size - 1);
        if (values.size() != count || !values.stream().allMatch(value -> Math.abs(value) < 1))
            throw table.invalid(
                    "init",
                    "must be " + Words.count(count, "correlation") + ", each between -1 and 1",
                    "List the lower triangle by rows, without its diagonal; for a, b and c, that is (a,b), (a,c), (b,c)");
        return values;
    }

    void requireKnown(Section section, String key, String name) {
        if (!names.contains(name))
            throw section.invalid(
                    key, "names " + Words.quote(name) + ", which is no parameter", Words.suggest(name, names));
    }
}
