package org.proxmix.equation;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.proxmix.api.InputException;
import org.proxmix.model.Block;
import org.proxmix.model.Builtin;
import org.proxmix.model.Endpoint;
import org.proxmix.model.FixedEffect;
import org.proxmix.model.Model;
import org.proxmix.model.Node;
import org.proxmix.model.Prior;
import org.proxmix.model.Start;
import org.proxmix.model.Statement;

/** A {@link Model} in the form that programs are built from: individual parameters, and equations in which each name has one value. */
public final class ResolvedModel {
    /**
     * An estimated size of the residual error: a residual effect's standard deviation, or a fixed effect that multiplies one.
     *
     * @param endpoint the first that uses it
     */
    public record ResidualScale(String name, Start start, int endpoint) {}

    private final Model model;
    private final Equations equations;
    private final List<Parameter> parameters;
    private final List<Endpoint> endpoints = new ArrayList<>();
    private final List<Node> logShares = new ArrayList<>();
    private final List<List<Block.Effect>> residualEffects = new ArrayList<>();
    private final Map<String, ResidualScale> residualScales = new LinkedHashMap<>();

    /** The test says whether a name or a level is a data column that is the same on all of each subject's rows, and whether an expression of such columns is finite. */
    public ResolvedModel(Model written, Predicate<Node> isConstantColumn) {
        model = withShares(written);
        for (Block block : Stream.concat(model.randomEffects().stream(), model.residualEffects().stream())
                .toList()) {
            if (block.effects().size() > 1 && block.level() != Block.Level.SUBJECT)
                throw new InputException(
                        block.place(),
                        "only random effects between subjects can be correlated",
                        "Give each of these a block of its own");
        }
        List<Statement> single = SingleAssignment.of(model.statements());
        Set<String> defined = new HashSet<>(Set.of(Equations.TIME));
        for (Statement statement : single) defined.add(statement.name());
        MuReferences found = new MuReferences(
                model,
                single,
                term -> term.all().stream()
                                .allMatch(node -> node instanceof Node.Literal
                                        || node instanceof Node.Call
                                        || ((node instanceof Node.Level
                                                        || (node instanceof Node.Name name
                                                                && !defined.contains(name.name())))
                                                && isConstantColumn.test(node)))
                        && isConstantColumn.test(term));
        List<Node> values = new ArrayList<>();
        for (Endpoint endpoint : model.endpoints()) {
            Node value = found.named(endpoint.value(), true);
            endpoints.add(endpoint.with(value));
            values.add(value);
        }
        for (Node share : model.mixture()) logShares.add(found.named(share, false));
        values.addAll(logShares);
        parameters = List.copyOf(found.parameters());
        equations = new Equations(found.statements(), values);
        for (int e = 0; e < endpoints.size(); e++) findResiduals(e);
    }

    /**
     * Turns a mixture's weights into log probabilities, and adds a placeholder to each. A subject's score for that placeholder is
     * the probability of the subpopulation given its data.
     */
    private static Model withShares(Model model) {
        if (model.mixture().isEmpty()) return model;
        Node total = model.mixture().stream().reduce(Builtin.ADD::of).orElseThrow();
        List<FixedEffect> fixed = new ArrayList<>(model.fixedEffects());
        List<Node> shares = new ArrayList<>();
        for (Node weight : model.mixture()) {
            FixedEffect marker = marker(shares.size());
            fixed.add(marker);
            shares.add(Builtin.ADD.of(Builtin.LOG.of(Builtin.DIVIDE.of(weight, total)), new Node.Fixed(marker.name())));
        }
        return new Model(
                fixed,
                model.randomEffects(),
                model.residualEffects(),
                model.statements(),
                model.endpoints(),
                model.solver(),
                shares,
                model.priors());
    }

    private static FixedEffect marker(int subpopulation) {
        return FixedEffect.placeholder("subpopulation " + (subpopulation + 1), "");
    }

    /** The log probability of each subpopulation; empty without a mixture. */
    public List<Node> logShares() {
        return Collections.unmodifiableList(logShares);
    }

    /** The parameter that is the placeholder in one of those, counted from 0. */
    public int markerOf(int subpopulation) {
        return indexOf(Parameter.nameOf(marker(subpopulation).name()));
    }

    public List<Prior> priors() {
        return model.priors();
    }

    private void findResiduals(int endpoint) {
        Node value = endpoints.get(endpoint).value();
        for (Node node : value.all()) {
            for (FixedEffect effect : model.fixedEffects()) {
                if (node instanceof Node.Fixed scale && scale.name().equals(effect.name()))
                    addScale(effect.name(), effect.start(), endpoint);
            }
        }
        List<Block.Effect> used = new ArrayList<>();
        for (Block block : model.residualEffects()) {
            Block.Effect effect = block.effects().get(0);
            if (!equations.uses(value).residuals().contains(effect.name())) continue;
            used.add(effect);
            if (!effect.deviationName().isEmpty()) addScale(effect.deviationName(), effect.deviation(), endpoint);
        }
        if (used.isEmpty() && endpoints.get(endpoint).response().isContinuous())
            throw new InputException(
                    endpoints.get(endpoint).variable().place(),
                    "the observations have no residual effect",
                    "Add one, or write their likelihood");
        residualEffects.add(List.copyOf(used));
    }

    private void addScale(String name, Start start, int endpoint) {
        residualScales.putIfAbsent(name, new ResidualScale(name, start, endpoint));
    }

    public Equations equations() {
        return equations;
    }

    public List<Parameter> parameters() {
        return parameters;
    }

    /** The parameter's position, or -1. */
    public int indexOf(String parameter) {
        for (int i = 0; i < parameters.size(); i++) {
            if (parameters.get(i).name().equals(parameter)) return i;
        }
        return -1;
    }

    public List<Block> randomEffects() {
        return model.randomEffects();
    }

    public List<Endpoint> endpoints() {
        return Collections.unmodifiableList(endpoints);
    }

    /** Those on which an endpoint's value depends. */
    public List<Block.Effect> residualEffects(int endpoint) {
        return residualEffects.get(endpoint);
    }

    public List<ResidualScale> residualScales() {
        return List.copyOf(residualScales.values());
    }

    public Model.Solver solver() {
        return model.solver();
    }

    /** Whether an expression reads a parameter that has a random effect. */
    public boolean isRandom(Node node) {
        return equations().uses(node).names().keySet().stream()
                .anyMatch(name ->
                        indexOf(name) >= 0 && parameters().get(indexOf(name)).isRandom());
    }

    /** The expressions that some modifiers have, on any compartment. */
    public List<Node> modifiers(Statement.Modifier... kinds) {
        List<Node> found = new ArrayList<>();
        for (String compartment : equations().compartments()) {
            for (Statement.Modifier kind : kinds) {
                Node value = equations().modifier(kind, compartment);
                if (value != null) found.add(value);
            }
        }
        return found;
    }

    /**
     * Whether the parameters can move the time at which a dose starts or ends, or a model time. Two such events at one time then have
     * an interval between them, whose length is 0 but has a derivative.
     */
    public boolean hasMovableEvents() {
        return Stream.concat(timings().stream(), modifiers(Statement.Modifier.F).stream())
                .anyMatch(this::readsParameters);
    }

    /** Whether an expression reads a parameter, or a carried value that may. */
    public boolean readsParameters(Node node) {
        Uses uses = equations.uses(node);
        return !uses.carried().isEmpty() || uses.names().keySet().stream().anyMatch(name -> indexOf(name) >= 0);
    }

    /** The lags, durations and rates of doses, and the model times. */
    public List<Node> timings() {
        List<Node> timings = modifiers(Statement.Modifier.LAG, Statement.Modifier.DUR, Statement.Modifier.RATE);
        timings.addAll(equations.modelTimes().values());
        return timings;
    }
}
