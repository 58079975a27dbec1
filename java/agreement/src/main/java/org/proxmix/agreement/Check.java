package org.proxmix.agreement;

import java.util.List;
import java.util.function.Consumer;
import org.proxmix.agreement.Demands.Structures;
import org.proxmix.agreement.Demands.Use;
import org.proxmix.api.Backend;
import org.proxmix.reference.Method;

/** What is compared: by which command and method, with at most how many random effects, and on how many seeds in the tests. */
public enum Check {
    PREDICTIONS(Use.PREDICT, Method.FOCEI, 4, 100),
    FO(Use.EVALUATE, Method.FO, 6, 20),
    FOCE(Use.EVALUATE, Method.FOCE, 4, 4),
    FOCEI(Use.EVALUATE, Method.FOCEI, 4, 8),
    LAPLACE(Use.EVALUATE, Method.LAPLACE, 4, 12),
    LAPLACE_WITHOUT_INTERACTION(Use.EVALUATE, Method.LAPLACE_WITHOUT_INTERACTION, 3, 3),
    EXACT(Use.EVALUATE, Method.EXACT, 2, 4),
    EXACT_IN_THREE(Use.EVALUATE, Method.EXACT, 3, 2),
    DERIVATIVES(Use.DIFFERENTIATE, Method.LAPLACE, 5, 20),
    EVENTS(Use.SURVIVE, Method.LAPLACE, 2, 20),
    FIT_FO(Use.FIT, Method.FO, 3, 4),
    FIT_FOCE(Use.FIT, Method.FOCE, 2, 2),
    FIT_FOCEI(Use.FIT, Method.FOCEI, 2, 4),
    FIT_LAPLACE(Use.FIT, Method.LAPLACE, 2, 3),
    FIT_ODE(Use.FIT, Method.FOCEI, 2, 1),
    FIT_EXACT(Use.FIT, Method.EXACT, 1, 2),
    TABLES_FOCE(Use.TABULATE, Method.FOCE, 3, 6),
    TABLES_FOCEI(Use.TABULATE, Method.FOCEI, 3, 3),
    SIMULATION(Use.SIMULATE, Method.EXACT, 3, 5);

    private final Use use;
    private final Method method;
    private final int effects;
    private final int testedSeeds;

    Check(Use use, Method method, int effects, int testedSeeds) {
        this.use = use;
        this.method = method;
        this.effects = effects;
        this.testedSeeds = testedSeeds;
    }

    /** The tests run the seeds from 1 to this. */
    public int testedSeeds() {
        return testedSeeds;
    }

    /** A model file has only one kind of Laplace's approximation. */
    Demands demands(Language language) {
        boolean closed = use == Use.FIT && this != FIT_ODE;
        boolean lacking = language == Language.TOML && method == Method.LAPLACE_WITHOUT_INTERACTION;
        return new Demands(
                use, lacking ? Method.LAPLACE : method, effects, closed ? Structures.CLOSED : Structures.ANY);
    }

    /**
     * Predictions are cheap enough to repeat on every back end. For the other checks, the cases take turns. Java and CUDA's stand-in are
     * several times slower than the native one, so among the tested seeds they take only the first few, and no exact evaluation.
     *
     * @param available the fastest first
     */
    List<Backend> backends(long seed, Language language, List<Backend> available) {
        boolean slow = seed > 1 + testedSeeds / 10 || (method == Method.EXACT && use == Use.EVALUATE);
        if (seed <= testedSeeds && slow) return available.subList(0, 1);
        return use == Use.PREDICT
                ? available
                : List.of(available.get(Math.floorMod(seed + 1 - language.ordinal(), available.size())));
    }

    /** Works out what is right, and returns a test that throws {@link Disagreement} if a product gives something else. */
    Consumer<Product> prepare(Case sample) {
        return switch (use) {
            case PREDICT -> Predictions.of(sample);
            case EVALUATE, DIFFERENTIATE, SURVIVE -> Objectives.of(sample);
            case FIT -> Maxima.of(sample);
            case TABULATE -> Tables.of(sample);
            case SIMULATE -> Simulations.of(sample);
        };
    }
}
