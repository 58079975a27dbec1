package org.proxmix.study;

import java.util.Arrays;
import org.proxmix.api.InputException;
import org.proxmix.equation.ResolvedModel;
import org.proxmix.equation.Uses;
import org.proxmix.input.Words;
import org.proxmix.model.Node;
import org.proxmix.model.Prior;
import org.proxmix.parameter.Theta;

/** Checks a model's mixture and priors against its parameters and data. */
final class ModelAudit {
    private final Study study;
    private final ResolvedModel model;

    ModelAudit(Study study) {
        this.study = study;
        model = study.model();
    }

    void run() {
        for (Node share : model.logShares()) requireConstant(share);
        for (Prior prior : model.priors()) requireEstimates(prior);
    }

    private void requireConstant(Node share) {
        Uses uses = model.equations().uses(share);
        String changing = model.equations().usesAmounts(share) || uses.subpopulation()
                ? "the compartments, earlier records or the subpopulation"
                : "";
        for (Node.Name name : uses.names().values()) {
            int parameter = model.indexOf(name.name());
            if (parameter >= 0
                    ? model.parameters().get(parameter).isRandom()
                    : study.isTime(name.name()) || !study.covariates().isConstant(name)) changing = name.name();
        }
        for (Node.Level level : uses.levels()) {
            if (!study.covariates().isConstant(level)) changing = level.column();
        }
        if (!changing.isEmpty())
            throw new InputException(
                    study.analysis().source(),
                    "the probability of a subpopulation depends on " + Words.printable(changing),
                    "Write it with parameters that have no random effect, and with columns that do not change within a subject");
    }

    private void requireEstimates(Prior prior) {
        Theta start = study.start();
        for (Node value : prior.values()) {
            for (Node node : value.all()) {
                if (!(node instanceof Node.Fixed estimate) || start.indexOf(estimate.name()) >= 0) continue;
                throw new InputException(
                        prior.place(),
                        "there is no estimate " + Words.quote(estimate.name()) + " to put a prior on",
                        Words.suggest(
                                estimate.name(),
                                Arrays.stream(start.free())
                                        .mapToObj(start::name)
                                        .toList()));
            }
        }
    }
}
