package org.proxmix.toml;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.input.Words;
import org.proxmix.model.Block;
import org.proxmix.model.Builtin;
import org.proxmix.model.Endpoint;
import org.proxmix.model.FixedEffect;
import org.proxmix.model.Node;
import org.proxmix.model.Response;
import org.proxmix.model.Start;
import org.proxmix.model.Transform;
import org.tomlj.TomlTable;

/** Reads the [observations] sections. A kind of error becomes a function of residual effects, such as f + f * epsilon. */
final class ObservationSection {
    /** The values of the key {@code error}. */
    private enum ErrorModel {
        /** sd = a. */
        CONSTANT,
        /** sd = b |f|. */
        PROPORTIONAL,
        /** sd = a + b |f|. */
        COMBINED,
        /** sd = sqrt(a^2 + b^2 f^2). */
        COMBINED2,
        /** Of log DV about log f. */
        LOGNORMAL;

        /** Those of its standard deviations, which also name their estimates. */
        List<String> keys() {
            return switch (this) {
                case CONSTANT -> List.of("add");
                case PROPORTIONAL -> List.of("prop");
                case COMBINED, COMBINED2 -> List.of("add", "prop");
                case LOGNORMAL -> List.of("logsd");
            };
        }
    }

    private static final int MOST_ENDPOINTS = 100;
    private static final List<String> OWN_KEYS =
            List.of("add", "prop", "logsd", "sd", "thresholds", "levels", "repeated", "entry");

    final List<Endpoint> endpoints = new ArrayList<>();
    final List<FixedEffect> fixedEffects = new ArrayList<>();
    final List<Block> residualEffects = new ArrayList<>();

    ObservationSection(Section root) {
        Section section = root.section("observations", "[observations.NAME]");
        for (String name : section.keys()) {
            if (!(section.get(name) instanceof TomlTable))
                throw section.fault(
                        name, "the section does not say which variable is observed", "Title it like [observations.cp]");
            endpoints.add(endpoint(
                    new Node.Name(name, section.place(name)),
                    section.section(name, "[observations." + Words.printable(name) + "]")));
        }
        if (endpoints.isEmpty())
            throw root.fault("observations", "nothing is observed", "Add a section like [observations.cp]");
        if (endpoints.size() > MOST_ENDPOINTS)
            throw root.fault(
                    "observations", "there are more than " + MOST_ENDPOINTS + " observed variables", "Observe fewer");
        Set<String> dvids = new HashSet<>();
        for (Endpoint each : endpoints) {
            if (endpoints.size() > 1 && (each.dvid() == null || !dvids.add(each.dvid())))
                throw new InputException(
                        each.variable().place(),
                        "several variables are observed, and " + each.variable().name() + " has no dvid of its own",
                        "Add dvid = ... with its value in the DVID column");
        }
    }

    private Endpoint endpoint(Node.Name variable, Section entry) {
        entry.allow(Stream.concat(Stream.of("error", "distribution", "dvid"), OWN_KEYS.stream())
                .toArray(String[]::new));
        if ((entry.has("error") || entry.has("sd")) == entry.has("distribution"))
            throw new InputException(
                    variable.place(),
                    "the observations of " + Words.quote(variable.name()) + " need either an error or a distribution",
                    "Write, for example, error = \"combined\", sd = \"a + b * cp\" or distribution = \"poisson\"");
        String dvid = entry.has("dvid") ? entry.label("dvid") : null;
        if (!entry.has("distribution")) return continuous(variable, dvid, entry);
        Response response = entry.choice("distribution", EnumSet.range(Response.POISSON, Response.LOGLIK));
        allowOnly(
                entry,
                response == Response.ORDINAL
                        ? List.of("thresholds", "levels")
                        : response == Response.EVENT ? List.of("repeated", "entry") : List.of());
        List<Node.Name> thresholds = new ArrayList<>();
        for (String name : entry.texts("thresholds")) thresholds.add(new Node.Name(name, entry.place("thresholds")));
        return new Endpoint(
                variable,
                dvid,
                response,
                variable,
                thresholds,
                response == Response.ORDINAL ? levels(entry, thresholds.size()) : List.of(),
                entry.has("repeated") ? entry.flag("repeated", false) : null,
                entry.has("entry") ? entry.choice("entry", List.of(Endpoint.Entry.values())) : null,
                null);
    }

    private static void allowOnly(Section entry, List<String> own) {
        for (String key : OWN_KEYS) {
            if (entry.has(key) && !own.contains(key))
                throw entry.invalid(key, "is no part of this kind of observation", "Remove it, or choose another kind");
        }
    }

    private Endpoint continuous(Node.Name f, @Nullable String dvid, Section entry) {
        ErrorModel kind =
                entry.has("error") ? entry.choice("error", List.of(ErrorModel.values())) : ErrorModel.CONSTANT;
        boolean own = entry.has("sd");
        if (own && entry.has("error") && kind != ErrorModel.LOGNORMAL)
            throw entry.invalid(
                    "sd",
                    "and error both give the standard deviation",
                    "Remove error; only \"lognormal\" goes with sd, and puts it on the log scale");
        allowOnly(entry, own ? List.of("sd") : kind.keys());
        // The errors start as large as they can be, shared between the parts.
        double share = 1.0 / kind.keys().size();
        Node error = own
                ? Builtin.MULTIPLY.of(
                        entry.get("sd") instanceof Number
                                ? new Node.Literal(entry.positive("sd"))
                                : Parser.parse(entry.text("sd"), entry.place("sd")),
                        standard(f))
                : switch (kind) {
                    case CONSTANT -> residual(f, entry, "add", share);
                    case PROPORTIONAL -> Builtin.MULTIPLY.of(f, residual(f, entry, "prop", share));
                    case COMBINED ->
                        Builtin.MULTIPLY.of(
                                Builtin.ADD.of(
                                        scale(f, entry, "add", share),
                                        Builtin.MULTIPLY.of(scale(f, entry, "prop", share), Builtin.ABS.of(f))),
                                standard(f));
                    case COMBINED2 ->
                        Builtin.ADD.of(
                                residual(f, entry, "add", share),
                                Builtin.MULTIPLY.of(f, residual(f, entry, "prop", share)));
                    case LOGNORMAL -> residual(f, entry, "logsd", share);
                };
        return kind == ErrorModel.LOGNORMAL
                ? new Endpoint(f, dvid, Response.LOGNORMAL, Builtin.ADD.of(Builtin.LOG.of(f), error))
                : new Endpoint(f, dvid, Response.NORMAL, Builtin.ADD.of(f, error));
    }

    private static Start start(Section entry, String key, double share) {
        return entry.deviation(key, key.equals("add") ? Start.ofSpread(share) : new Start(share, false));
    }

    private Node residual(Node.Name variable, Section entry, String key, double share) {
        String name = key + "(" + variable.name() + ")";
        return residual(new Block.Effect(name, name, start(entry, key, share)), variable.place());
    }

    /** A residual effect of standard deviation 1. */
    private Node standard(Node.Name variable) {
        return residual(new Block.Effect(variable.name(), "", new Start(1, true)), variable.place());
    }

    private Node residual(Block.Effect effect, String place) {
        residualEffects.add(Block.of(Block.Level.OBSERVATION, effect, place));
        return new Node.Residual(effect.name());
    }

    private Node scale(Node.Name variable, Section entry, String key, double share) {
        String name = key + "(" + variable.name() + ")";
        fixedEffects.add(new FixedEffect(name, Transform.LOGNORMAL, start(entry, key, share), variable.place()));
        return new Node.Fixed(name);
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
        List<Double> levels = entry.numbers("levels").stream().distinct().toList();
        if (levels.size() != thresholds + 1)
            throw entry.invalid(
                    "levels",
                    "must be " + (thresholds + 1) + " different numbers",
                    "List the values of DV in order, one more than the thresholds");
        return levels;
    }
}
