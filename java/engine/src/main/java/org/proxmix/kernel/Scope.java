package org.proxmix.kernel;

import java.util.function.Function;
import org.proxmix.language.Evaluation;
import org.proxmix.language.Node;
import org.proxmix.model.Feature;
import org.proxmix.model.Fields;
import org.proxmix.model.Structure;
import org.proxmix.model.Study;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;

/** The equations of one slot at one moment: given parameters, time and compartments, on the current row. */
final class Scope extends Evaluation {
    private final Code code;
    private final Workspace workspace;
    private final Study study;
    private final Expr[] transformed;
    private final Expr time;
    private final Function<Node, Expr> compartments;

    /** The last argument gives the value of {@code pk(...)}, and the amount in a named compartment. */
    Scope(Code code, Workspace workspace, Expr[] transformed, Expr time, Function<Node, Expr> compartments) {
        super(code.graph(), workspace.study().model().equations().assignments());
        this.code = code;
        this.workspace = workspace;
        study = workspace.study();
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
        return study.isTime(name.name()) ? time : feature(study.features().of(name));
    }

    @Override
    protected Expr level(Node.Level level) {
        return feature(study.features().of(level));
    }

    @Override
    protected Expr kinetics(Node.Kinetics call) {
        return compartments.apply(call);
    }

    private Expr onOccasion(int parameter) {
        Structure structure = study.structure();
        Expr value = transformed[parameter];
        for (int j = structure.firstOccasionLatent(), occasion = 0; j < structure.latentCount(); j++) {
            if (structure.parameterOf(j) != parameter) continue;
            value = value.plus(workspace
                    .field(code, Fields.OCCASION)
                    .equalTo(occasion++)
                    .times(transformed[structure.parameterCount() + j - structure.firstOccasionLatent()]));
        }
        return value;
    }

    private Expr feature(Feature feature) {
        String name = Fields.covariate(feature);
        return feature.varies() ? workspace.field(code, name) : workspace.subjectValue(code, name, feature::bySubject);
    }

    // A parameter's reciprocal is computed once, outside the rows. Quotients of data, such as t / 24, stay exact.
    @Override
    protected Expr divide(Expr dividend, Expr divisor, Node divisorNode) {
        boolean parameter =
                divisorNode instanceof Node.Name name && study.model().indexOf(name.name()) >= 0;
        return parameter ? dividend.times(divisor.reciprocal()) : dividend.over(divisor);
    }
}
