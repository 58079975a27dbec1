package org.proxmix.agreement;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.proxmix.agreement.Draft.Parameter;
import org.proxmix.agreement.Draft.Scale;

/** Draws how subjects differ: subpopulations, covariates, and random effects between subjects and between occasions. */
final class Variability {
    /** Each effect between occasions counts this many times. */
    static final int OCCASIONS = 2;

    private Variability() {}

    static void drawMixture(Draft draft) {
        boolean likelihood = draft.demands.use() == Demands.Use.EVALUATE
                || draft.demands.use() == Demands.Use.FIT
                || draft.demands.use() == Demands.Use.SIMULATE;
        if (!likelihood || !draft.choices.chance("mixture", 0.15)) return;
        String share = draft.shared("SHARE", Scale.LOGIT, 0.5, 0.3, 0.9);
        draft.mixture.addAll(
                draft.choices.chance("mixture.three", 0.3)
                        ? List.of(share + " / 2", "1 - " + share, share + " / 2")
                        : List.of(share, "1 - " + share));
    }

    static void drawEffects(Draft draft) {
        Choices choices = draft.choices;
        List<Parameter> varying = new ArrayList<>(draft.parameters.values());
        varying.removeIf(parameter -> parameter.shared);
        varying.sort(Comparator.comparingLong(
                parameter -> choices.noise("order." + parameter.name).nextLong()));
        int room = draft.demands.effects()
                - (int) varying.stream()
                        .filter(parameter -> parameter.omega > 0)
                        .count();
        for (Parameter parameter : varying) {
            String name = parameter.name;
            if (parameter.omega == 0
                    && room > 0
                    && (room == draft.demands.effects()
                            || draft.demands.use() == Demands.Use.DIFFERENTIATE
                            || choices.chance("random." + name, 0.6))) {
                parameter.omega = choices.number("omega." + name, 0.3, 0.2, 0.1, 0.5);
                room--;
            }
            if (parameter.changes && room >= OCCASIONS && choices.chance("iov." + name, 0.12)) {
                parameter.iov = 0.2;
                room -= OCCASIONS;
            }
            if (parameter.changes && choices.chance("effect." + name, 0.15))
                parameter.effects.put("log(WT/70)", choices.number("effect." + name + ".size", 0.75, 1, 0, -1));
            if (choices.chance("level." + name, 0.06)) parameter.effects.put("ARM", 0.4);
            if (choices.chance("contrast." + name, 0.1))
                parameter.effects.put("SEX", choices.number("contrast." + name + ".size", 0.3, 0, -0.5));
        }
        List<String> random = draft.parameters.values().stream()
                .filter(parameter -> parameter.omega > 0)
                .map(parameter -> parameter.name)
                .toList();
        if (random.size() < 2 || !choices.chance("correlated", 0.4)) return;
        draft.correlated.addAll(random.subList(0, Math.min(random.size(), 2 + choices.below("correlated.more", 2))));
        for (int i = 0; i < (draft.correlated.size() == 2 ? 1 : 3); i++)
            draft.correlations.add(choices.number("correlation." + i, 0.5, -0.3, 0.1));
    }
}
