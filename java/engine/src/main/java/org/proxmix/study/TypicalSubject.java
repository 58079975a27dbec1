package org.proxmix.study;

import java.util.Map;
import java.util.stream.IntStream;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.equation.Evaluator;
import org.proxmix.math.Matrices;
import org.proxmix.model.Node;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Expr;
import org.proxmix.program.Graph;

/** The equations' values for a subject with average covariates and no random effects, at time 0 and before any dose. */
public final class TypicalSubject extends Evaluator {
    private final Study study;
    private final double[] parameters;
    private final Map<String, Double> amounts;
    private final Graph graph;

    /** The parameters are on their natural scales. */
    public TypicalSubject(Study study, double[] parameters) {
        this(study, parameters, Map.of());
    }

    /** With the given amounts in some compartments, and none in the others. */
    public TypicalSubject(Study study, double[] parameters, Map<String, Double> amounts) {
        this(study, parameters, amounts, new Graph());
    }

    private TypicalSubject(Study study, double[] parameters, Map<String, Double> amounts, Graph graph) {

        super(graph, study.model().equations().assignments());
        this.study = study;
        this.parameters = parameters;
        this.amounts = amounts;
        this.graph = graph;
    }

    /** Each parameter's natural value, at the mean of its linear predictor. */
    public static double[] parameters(Theta theta) {
        double[] values = new double[theta.structure().parameterCount()];
        for (int i : theta.coefficients()) {
            int typical = theta.typical(theta.parameter(i));
            values[theta.parameter(i)] += theta.values()[i] * theta.gram(i, typical) / theta.gram(typical, typical);
        }
        for (int p = 0; p < values.length; p++)
            values[p] = theta.structure().parameters().get(p).transform().toNatural(values[p]);
        return values;
    }

    public double value(Node node) {
        return of(node).evaluate();
    }

    @Override
    protected Expr name(Node.Name name) {
        int parameter = study.model().indexOf(name.name());
        if (parameter >= 0) return graph.constant(parameters[parameter]);
        boolean isColumn = !study.isTime(name.name())
                && !study.model().equations().compartments().contains(name.name());
        return graph.constant(
                isColumn
                        ? Matrices.mean(study.covariates().of(name).bySubject())
                        : amounts.getOrDefault(name.name(), 0.0));
    }

    @Override
    protected Expr effect(Node node) {
        return graph.constant(node instanceof Node.Subpopulation ? 1 : 0);
    }

    @Override
    protected Expr level(Node.Level level) {
        return graph.constant(study.covariates().of(level).bySubject()[0]);
    }

    @Override
    protected Expr kinetics(Node.Kinetics call) {
        return graph.constant(0);
    }

    /** The amount is that of the study's first dose. */
    @Override
    protected Expr latestDose(Node.LatestDose call) {
        Records records = study.records();
        return graph.constant(
                call.isTime()
                        ? 0
                        : IntStream.range(0, records.table().rowCount())
                                .filter(records::doses)
                                .mapToDouble(row -> records.roles().number(Role.AMT, row, 0))
                                .findFirst()
                                .orElse(0));
    }
}
