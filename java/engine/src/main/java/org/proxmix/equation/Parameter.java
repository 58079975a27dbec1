package org.proxmix.equation;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.proxmix.model.Block;
import org.proxmix.model.FixedEffect;
import org.proxmix.model.Node;
import org.proxmix.model.Start;
import org.proxmix.model.Transform;

/**
 * An individual parameter that is normal on some scale, around a typical value plus coefficients times terms. That is
 * NONMEM's mu-referenced form, for which SAEM has sufficient statistics.
 *
 * @param typicalName what its typical value is reported as; empty where that is 0 by the model's form
 * @param omega its random effect between subjects, or null
 * @param iov the same, between occasions
 */
public record Parameter(
        String name,
        Transform transform,
        String typicalName,
        Start typical,
        Block.@Nullable Effect omega,
        Block.@Nullable Effect iov,
        List<Effect> effects,
        String place) {
    /** A coefficient of that name, times a term. */
    public record Effect(String name, Node.Term term, Start coefficient) {}

    public boolean isRandom() {
        return omega != null || iov != null;
    }

    /** That of a fixed effect which is a parameter by itself. */
    public static String nameOf(String fixedEffect) {
        return "theta(" + fixedEffect + ")";
    }

    /** Whether it is only such a fixed effect, and so the same for all subjects. */
    public boolean isCoefficient() {
        return name.startsWith("theta(");
    }

    /** Whether it only keeps a place for a coefficient; see {@link FixedEffect#placeholder}. */
    public boolean isPlaceholder() {
        return isCoefficient() && typicalName.isEmpty();
    }
}
