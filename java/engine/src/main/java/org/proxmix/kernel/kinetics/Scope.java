package org.proxmix.kernel.kinetics;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import org.proxmix.covariate.Covariate;
import org.proxmix.equation.Equations;
import org.proxmix.equation.Evaluator;
import org.proxmix.kernel.Operands;
import org.proxmix.model.Builtin;
import org.proxmix.model.Node;
import org.proxmix.parameter.VarianceStructure;
import org.proxmix.program.Branches;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.study.Study;
import org.proxmix.timeline.Fields;

/** The equations of one slot at one moment: given parameters, time and compartments, on the current row. */
public final class Scope extends Evaluator {
    private final Code code;
    private final Operands operands;
    private final Study study;
    private final Expr[] transformed;
    private final Expr time;
    private final Function<Node, Expr> compartments;

    /** Conditions whose value is given, by the identity of their nodes. */
    private final IdentityHashMap<Node, Expr> settled = new IdentityHashMap<>();

    /** The last argument gives the value of {@code pk(...)}, the amount in a named compartment, its latest dose, and carried values. */
    Scope(Code code, Operands operands, Expr[] transformed, Expr time, Function<Node, Expr> compartments) {
        super(code.graph(), operands.study().model().equations().assignments());
        this.code = code;
        this.operands = operands;
        study = operands.study();
        this.transformed = transformed;
        this.time = time;
        this.compartments = compartments;
    }

    @Override
    protected Expr name(Node.Name name) {
        int parameter = study.model().indexOf(name.name());
        if (parameter >= 0)
            return study.model().parameters().get(parameter).transform().toNatural(onOccasion(parameter));
        if (study.model().equations().compartments().contains(name.name())) return compartments.apply(name);
        return study.isTime(name.name()) ? time : covariate(study.covariates().of(name));
    }

    @Override
    protected Expr level(Node.Level level) {
        return covariate(study.covariates().of(level));
    }

    @Override
    protected Expr kinetics(Node.Kinetics call) {
        return compartments.apply(call);
    }

    @Override
    protected Expr latestDose(Node.LatestDose call) {
        return compartments.apply(call);
    }

    /** From now on, these conditions have the given values. */
    public Scope settle(IdentityHashMap<Node, Expr> conditions) {
        settled.putAll(conditions);
        return this;
    }

    @Override
    protected Expr operation(Node.Call call) {
        Expr given = settled.get(call);
        if (given != null) return given;
        List<Node> arguments = call.arguments();
        // An input is often written twice, for the times before and after a dose.
        if (call.function() == Builtin.IF
                && !settled.isEmpty()
                && study.usesTime(arguments.get(1))
                && study.usesTime(arguments.get(2)))
            return Branches.merged(of(arguments.get(0)), of(arguments.get(1)), of(arguments.get(2)));
        if (call.function() != Builtin.EXP || !hasLogOfAmount(call)) return super.operation(call);
        // A power written as exp(n * log(x)) keeps finite derivatives at x = 0.
        Expr exponent = of(call.arguments().get(0));
        return exponent.equalTo(Double.NEGATIVE_INFINITY).select(0, exponent.exp());
    }

    private boolean hasLogOfAmount(Node.Call call) {
        Equations equations = study.model().equations();
        return equations.usesAmounts(call)
                && equations.operations(List.of(call)).stream()
                        .anyMatch(inner -> inner.function() == Builtin.LOG && equations.usesAmounts(inner));
    }

    @Override
    protected Expr effect(Node node) {
        return node instanceof Node.Subpopulation ? transformed[transformed.length - 1] : compartments.apply(node);
    }

    /** The same moment, at which the function gives the residual effects and their sizes. */
    public Scope withResiduals(Function<Node, Expr> residuals) {
        return new Scope(
                code,
                operands,
                transformed,
                time,
                node -> (node instanceof Node.Residual || node instanceof Node.Fixed ? residuals : compartments)
                        .apply(node));
    }

    private Expr onOccasion(int parameter) {
        VarianceStructure structure = study.structure();
        Expr value = transformed[parameter];
        for (int j = structure.firstOccasionLatent(), occasion = 0; j < structure.latentCount(); j++) {
            if (structure.parameterOf(j) != parameter) continue;
            value = value.plus(operands.field(code, Fields.OCCASION)
                    .equalTo(occasion++)
                    .times(transformed[structure.parameterCount() + j - structure.firstOccasionLatent()]));
        }
        return value;
    }

    private Expr covariate(Covariate covariate) {
        String name = Fields.covariate(covariate);
        Expr value = covariate.varies()
                ? operands.field(code, name)
                : operands.subjectValue(code, name, covariate::bySubject);
        // This changes no value, and shows that a rate which is scaled by it keeps its sign.
        return !study.model().equations().states().isEmpty() && operands.isNeverNegative(covariate)
                ? value.abs()
                : value;
    }

    // A parameter's reciprocal is computed once, outside the rows. Quotients of data, such as t / 24, stay exact.
    @Override
    protected Expr divide(Expr dividend, Expr divisor, Node divisorNode) {
        boolean parameter =
                divisorNode instanceof Node.Name name && study.model().indexOf(name.name()) >= 0;
        return parameter ? dividend.times(divisor.reciprocal()) : dividend.over(divisor);
    }
}
