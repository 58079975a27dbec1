package org.proxmix.loop;

import org.proxmix.api.Algorithm;

/** An algorithm, as a row of the loop's table. */
public record Recipe(Approximation approximation, Update update) {
    public enum Approximation {
        STOCHASTIC,
        MONTE_CARLO,
        EXACT
    }

    public enum Update {
        MAXIMIZE,
        PROXIMAL,
        /** A proximal step from an extrapolated point. */
        ACCELERATED,
        /** Maximize what is explicit, and take normalized proximal steps in the rest. */
        NORMALIZED
    }

    public static Recipe of(Algorithm algorithm) {
        return switch (algorithm) {
            case SAEM, FSAEM -> new Recipe(Approximation.STOCHASTIC, Update.MAXIMIZE);
            case MCEM -> new Recipe(Approximation.MONTE_CARLO, Update.MAXIMIZE);
            case EM -> new Recipe(Approximation.EXACT, Update.MAXIMIZE);
            case PG -> new Recipe(Approximation.EXACT, Update.PROXIMAL);
            case MCPG -> new Recipe(Approximation.MONTE_CARLO, Update.PROXIMAL);
            case SAPG -> new Recipe(Approximation.STOCHASTIC, Update.PROXIMAL);
            case FISTA -> new Recipe(Approximation.MONTE_CARLO, Update.ACCELERATED);
            case SAEGDM -> new Recipe(Approximation.STOCHASTIC, Update.NORMALIZED);
        };
    }

    public boolean isExact() {
        return approximation == Approximation.EXACT;
    }
}
