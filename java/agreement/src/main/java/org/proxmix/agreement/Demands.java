package org.proxmix.agreement;

import org.proxmix.reference.Method;

/**
 * What a check needs of its cases.
 *
 * @param effects the most random effects that a subject may have, unless the model is linear in them
 */
record Demands(Use use, Method method, int effects, Structures structures) {
    enum Structures {
        ANY,
        /** Curves and closed forms, whose fits are quick. */
        CLOSED
    }

    enum Use {
        /** Typical subjects only. */
        PREDICT,
        EVALUATE,
        /** An evaluation of long formulas in which every parameter is random, to reach each rule of differentiation. */
        DIFFERENTIATE,
        /** An evaluation of times to events, mostly under hazards that have a closed integral. */
        SURVIVE,
        /** Enough subjects to determine the few parameters that are free. */
        FIT,
        /** An evaluation with its residuals, and a control stream's $TABLE. */
        TABULATE,
        /** One design, to be copied many times. */
        SIMULATE
    }

    boolean normalOnly() {
        return use == Use.DIFFERENTIATE || method == Method.FO || method == Method.FOCE || method == Method.FOCEI;
    }
}
