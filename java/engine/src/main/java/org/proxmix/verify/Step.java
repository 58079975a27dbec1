package org.proxmix.verify;

import java.util.List;
import java.util.Map;
import org.proxmix.api.LikelihoodMethod;

/**
 * One estimation step of a NONMEM run, as its listing or its .ext file tells it.
 *
 * @param table its number in the .ext and .phi files; 0 if unknown
 * @param title NONMEM's name for the method
 * @param approximation the one that the step's options name, which is what ITS reports
 * @param objective NaN if the step did not end
 * @param constant what LNTWOPI and its like added to the objective
 * @param noise the Monte Carlo standard deviation of the objective, as its last iterations show it
 * @param estimates by the names of an .ext file; empty if none were printed
 */
record Step(
        int table,
        String title,
        LikelihoodMethod approximation,
        double objective,
        double constant,
        double noise,
        Map<String, Printed> estimates) {
    /** The iterations from which the noise is taken. */
    private static final int LAST = 6;

    /** What kind of number a step's objective is. */
    enum Kind {
        /** FO, FOCE or Laplace. */
        CLASSICAL,
        TWO_STAGE,
        /** The likelihood itself, by Monte Carlo. */
        SAMPLED,
        /** That of SAEM, BAYES or a design. */
        NO_LIKELIHOOD
    }

    Kind kind() {
        if (title.matches(".*(OPTIMALITY|Bayes|Stochastic Approx|Chain Method).*")) return Kind.NO_LIKELIHOOD;
        if (title.contains("Sampling")) return Kind.SAMPLED;
        return title.contains("Two Stage") ? Kind.TWO_STAGE : Kind.CLASSICAL;
    }

    /** Whether the step left the parameters as it found them. */
    boolean onlyEvaluates() {
        return title.contains("Evaluation");
    }

    /** The field's short name for the method. */
    String method() {
        return switch (kind()) {
            case CLASSICAL -> approximation == LikelihoodMethod.LAPLACE ? "Laplace" : approximation.name();
            case TWO_STAGE -> "ITS";
            case SAMPLED -> title.contains("Direct") ? "DIRECT" : "IMP";
            case NO_LIKELIHOOD ->
                title.contains("OPTIMALITY")
                        ? "DESIGN"
                        : title.contains("Bayes") ? "BAYES" : title.contains("Chain") ? "CHAIN" : "SAEM";
        };
    }

    /** The approximation that a title names, or that is described in its words. */
    static LikelihoodMethod approximation(String words) {
        if (words.contains("Laplacian")) return LikelihoodMethod.LAPLACE;
        if (!words.contains("Conditional") && !words.contains("Two Stage")) return LikelihoodMethod.FO;
        return words.contains("Interaction") ? LikelihoodMethod.FOCEI : LikelihoodMethod.FOCE;
    }

    /** From the differences between the last few iterations' objectives, each of which has twice the variance. */
    static double noise(List<Double> objectives) {
        int first = Math.max(objectives.size() / 2 + 1, objectives.size() - LAST + 1);
        double squares = 0;
        for (int k = first; k < objectives.size(); k++)
            squares += Math.pow(objectives.get(k) - objectives.get(k - 1), 2) / 2 / (objectives.size() - first);
        return Double.isFinite(squares) ? Math.sqrt(squares) : 0;
    }
}
