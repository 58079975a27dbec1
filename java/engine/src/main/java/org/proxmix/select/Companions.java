package org.proxmix.select;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.proxmix.candidate.Candidates;
import org.proxmix.parameter.Design;
import org.proxmix.scan.Correlated;

/** Says which coefficients are companions: those of one term on correlated parameters, which may enter and leave a model together. */
record Companions(Candidates candidates, List<Correlated> sets) {
    /** Null if the coefficient's parameter is in none. */
    @Nullable
    Correlated setOf(Design.Coefficient coefficient) {
        int parameter = candidates.target(coefficient);
        return sets.stream().filter(set -> set.has(parameter)).findFirst().orElse(null);
    }

    /** Among some coefficients, one and its companions. */
    List<Design.Coefficient> of(Design.Coefficient one, List<Design.Coefficient> among) {
        Correlated set = setOf(one);
        return set == null
                ? List.of(one)
                : among.stream()
                        .filter(other -> other.candidate() == one.candidate() && set.has(candidates.target(other)))
                        .toList();
    }

    /** The groups of two or more companions among some coefficients. */
    List<List<Design.Coefficient>> groups(List<Design.Coefficient> among) {
        List<List<Design.Coefficient>> groups = new ArrayList<>();
        for (Design.Coefficient each : among) {
            List<Design.Coefficient> group = of(each, among);
            if (group.size() > 1 && group.get(0).name().equals(each.name())) groups.add(group);
        }
        return groups;
    }

    Criterion.Size size(List<Design.Coefficient> terms) {
        int extensions = 0;
        int openings = 0;
        for (Design.Coefficient each : terms) {
            Correlated set = setOf(each);
            if (set == null) continue;
            if (of(each, terms).get(0).name().equals(each.name())) openings += set.parameters().length - 1;
            else extensions++;
        }
        return new Criterion.Size(terms.size(), extensions, openings);
    }
}
