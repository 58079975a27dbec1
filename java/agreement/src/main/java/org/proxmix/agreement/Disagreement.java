package org.proxmix.agreement;

/** The product and the second evaluator give different answers. */
final class Disagreement extends RuntimeException {
    private static final long serialVersionUID = 1;

    Disagreement(String message) {
        super(message);
    }

    static void unlessClose(String what, double product, double reference, double tolerance) {
        if (!(Math.abs(product - reference) <= tolerance))
            throw new Disagreement(
                    "%s is %.9g, and should be %.9g within %.2g".formatted(what, product, reference, tolerance));
    }
}
