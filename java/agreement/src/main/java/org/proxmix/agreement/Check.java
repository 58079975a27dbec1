package org.proxmix.agreement;

import java.util.function.Consumer;
import org.proxmix.agreement.Demands.Use;
import org.proxmix.reference.Method;

/** What is compared. */
public enum Check {
    PREDICTIONS(Use.PREDICT, Method.FOCEI, 4),
    FO(Use.EVALUATE, Method.FO, 6),
    FOCE(Use.EVALUATE, Method.FOCE, 4),
    FOCEI(Use.EVALUATE, Method.FOCEI, 4),
    LAPLACE(Use.EVALUATE, Method.LAPLACE, 4),
    LAPLACE_WITHOUT_INTERACTION(Use.EVALUATE, Method.LAPLACE_WITHOUT_INTERACTION, 3),
    EXACT(Use.EVALUATE, Method.EXACT, 3);

    private final Use use;
    private final Method method;
    private final int effects;

    Check(Use use, Method method, int effects) {
        this.use = use;
        this.method = method;
        this.effects = effects;
    }

    Demands demands() {
        return new Demands(use, method, effects);
    }

    /** Works out what is right, and returns a test that throws {@link Disagreement} if a product gives something else. */
    Consumer<Product> prepare(Case sample) {
        return switch (use) {
            case PREDICT -> Predictions.of(sample);
            default -> Objectives.of(sample);
        };
    }
}
