package org.proxmix.covariate;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.proxmix.api.InputException;
import org.proxmix.input.Words;
import org.proxmix.model.Builtin;
import org.proxmix.model.FixedEffect;
import org.proxmix.model.Model;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;
import org.proxmix.model.Transform;

/**
 * Effects of terms that change within a subject. They cannot be part of a parameter's linear predictor, which has one value for
 * each subject, so they act on each row's copy of the parameter: CL by row = exp(log(CL) + coefficient * term).
 */
public final class VaryingEffects {
    private static final String BY_ROW = " by row";

    private VaryingEffects() {}

    /** The variable that holds a parameter with the effects that change within subjects. */
    public static String byRow(String parameter) {
        return parameter + BY_ROW;
    }

    /** The same model, with such effects moved out of the parameters. */
    public static Model separated(Model model, Covariates covariates) {
        Effects effects = new Effects(covariates, covariates.subjects());
        Model result = model;
        for (Statement statement : model.statements()) {
            for (Node node : statement.value().all()) {
                if (node instanceof Node.Call product
                        && product.function() == Builtin.MULTIPLY
                        && product.arguments().get(0) instanceof Node.Fixed coefficient
                        && product.arguments().get(1) instanceof Node.Term term
                        && new Formula(effects.expression(term)).inputs.stream().anyMatch(covariates::varies)) {
                    for (String column : new Formula(effects.expression(term)).columns())
                        covariates.requireCovariate(column, term.place());
                    result = separate(result, statement.name(), product, coefficient.name(), term, effects);
                }
            }
        }
        return result;
    }

    private static Model separate(
            Model model, String parameter, Node product, String name, Node.Term term, Effects effects) {
        if (!Double.isNaN(term.missing()))
            throw new InputException(
                    term.place(),
                    Words.quote(term.text()) + " changes within subjects, so a gap in it takes the previous value",
                    "Remove missing");
        FixedEffect own = model.fixedEffects().stream()
                .filter(effect -> effect.name().equals(name))
                .findFirst()
                .orElseThrow();
        Model result = model.with(
                model.fixedEffects().stream()
                        .filter(effect -> !effect.name().equals(name))
                        .toList(),
                model.statements().stream()
                        .map(statement -> statement.with(without(statement.value(), product)))
                        .toList(),
                output -> output);
        if (!effects.isCategorical(term)) return with(result, parameter, own, effects.expression(term));
        for (Node.Level level : effects.contrasts(term))
            result = with(
                    result,
                    parameter,
                    new FixedEffect(name + "=" + level.text(), own.scale(), own.start(), own.place()),
                    level);
        return result;
    }

    private static Node without(Node node, Node addend) {
        return node instanceof Node.Call sum
                        && sum.function() == Builtin.ADD
                        && sum.arguments().get(1).equals(addend)
                ? sum.arguments().get(0)
                : node.withArguments(argument -> without(argument, addend));
    }

    /** The model with a new fixed effect, which multiplies an expression of columns and acts on a parameter. */
    public static Model with(Model model, String parameter, FixedEffect coefficient, Node term) {
        requireUnshadowed(model, term);
        String byRow = byRow(parameter);
        List<Statement> statements = new ArrayList<>(model.statements());
        int own = statements.stream().map(Statement::name).toList().indexOf(parameter);
        Node addend = Builtin.MULTIPLY.of(new Node.Fixed(coefficient.name()), term);
        List<FixedEffect> fixed = new ArrayList<>(model.fixedEffects());
        fixed.add(coefficient);
        if (own < 0) {
            // The parameter is named by its random effect, which the term shifts wherever it is read.
            statements.replaceAll(statement -> statement.with(shifted(statement.value(), parameter, addend)));
            return model.with(fixed, statements, output -> output);
        }
        Transform transform = transformOf(statements.get(own).value());
        UnaryOperator<Node> rename = node -> renamed(node, parameter, byRow);
        if (statements.stream().noneMatch(statement -> statement.name().equals(byRow))) {
            statements.replaceAll(statement -> statement.with(rename.apply(statement.value())));
            statements.add(
                    own + 1,
                    Statement.assign(
                            byRow,
                            transform.inverseLink(transform.link(new Node.Name(parameter, coefficient.place()))),
                            coefficient.place()));
        }
        Node before = statements.get(own + 1).value();
        statements.set(
                own + 1,
                statements
                        .get(own + 1)
                        .with(
                                transform == Transform.NORMAL
                                        ? Builtin.ADD.of(before, addend)
                                        : before.withArguments(sum -> Builtin.ADD.of(sum, addend))));
        return model.with(fixed, statements, rename);
    }

    private static Node shifted(Node node, String effect, Node addend) {
        return node instanceof Node.Random random && random.name().equals(effect)
                ? Builtin.ADD.of(node, addend)
                : node.withArguments(argument -> shifted(argument, effect, addend));
    }

    /** In a statement, a variable of the model would win over the column. */
    private static void requireUnshadowed(Model model, Node term) {
        for (Node node : term.all()) {
            if (node instanceof Node.Name column
                    && model.statements().stream()
                            .anyMatch(statement -> statement.name().equals(column.name())))
                throw new InputException(
                        column.place(),
                        Words.quote(column.name())
                                + " is both a variable of the model and a column that changes within subjects",
                        "Rename one");
        }
    }

    private static Transform transformOf(Node value) {
        for (Transform transform : Transform.values()) {
            if (value instanceof Node.Call call
                    && transform.inverseLink(value) instanceof Node.Call inverse
                    && transform != Transform.NORMAL
                    && inverse.function() == call.function()) return transform;
        }
        return Transform.NORMAL;
    }

    private static Node renamed(Node node, String from, String to) {
        return node instanceof Node.Name name && name.name().equals(from)
                ? new Node.Name(to, name.place())
                : node.withArguments(argument -> renamed(argument, from, to));
    }
}
