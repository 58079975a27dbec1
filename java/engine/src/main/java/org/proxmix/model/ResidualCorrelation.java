package org.proxmix.model;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Residuals that are correlated within groups of a subject's adjacent observations. With h the slopes of an observation in its
 * residual effects, scaled by their deviations, two observations of a group have the covariance sum of h h' rho over the effects.
 *
 * @param opens 1 on the first observation of a group, and 0 on the others
 * @param largest the most observations that a group has
 * @param correlations by residual effect, its rho between this observation and the first, second and so on of the group. An effect
 *     without an entry has the same value throughout a group.
 */
public record ResidualCorrelation(Node.Name opens, int largest, Map<String, List<Node.Name>> correlations) {
    Stream<Node.Name> names() {
        return Stream.concat(Stream.of(opens), correlations.values().stream().flatMap(List::stream));
    }

    ResidualCorrelation with(UnaryOperator<Node> change) {
        Map<String, List<Node.Name>> changed = new LinkedHashMap<>();
        correlations.forEach((effect, names) -> changed.put(
                effect,
                names.stream().map(name -> (Node.Name) change.apply(name)).toList()));
        return new ResidualCorrelation((Node.Name) change.apply(opens), largest, changed);
    }
}
