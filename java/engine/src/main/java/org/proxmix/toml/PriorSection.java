package org.proxmix.toml;

import java.util.ArrayList;
import java.util.List;
import org.proxmix.input.Words;
import org.proxmix.model.Builtin;
import org.proxmix.model.FixedEffect;
import org.proxmix.model.Node;
import org.proxmix.model.Prior;
import org.proxmix.model.Transform;

/** Reads [priors], whose keys are the names of estimates. */
final class PriorSection {
    private PriorSection() {}

    static List<Prior> read(Section root, ParameterSection parameters) {
        if (!root.has("priors")) return List.of();
        Section section = root.section("priors", "[priors]");
        List<Prior> priors = new ArrayList<>();
        for (String name : section.keys()) {
            Section entry = section.section(name, "the prior of " + Words.printable(name));
            Node value = new Node.Fixed(name);
            if (name.matches("(omega|iov|add|prop|logsd)\\(.*")) {
                entry.allow("mode", "degrees");
                priors.add(new Prior.InverseWishart(
                        List.of(Builtin.MULTIPLY.of(value, value)),
                        List.of(Math.pow(entry.positive("mode"), 2)),
                        entry.positive("degrees"),
                        section.place(name)));
                continue;
            }
            entry.allow("mean", "sd");
            Transform scale = parameters.fixedEffects.stream()
                    .filter(effect -> effect.name().equals(name))
                    .map(FixedEffect::scale)
                    .findFirst()
                    .orElse(Transform.NORMAL);
            double mean = scale.toTransformed(entry.number("mean"));
            if (!Double.isFinite(mean))
                throw entry.invalid("mean", "is not " + scale.range, "Give it on the scale of init");
            priors.add(new Prior.Normal(
                    List.of(scale.link(value)),
                    List.of(mean),
                    List.of(Math.pow(entry.positive("sd"), 2)),
                    section.place(name)));
        }
        return priors;
    }
}
