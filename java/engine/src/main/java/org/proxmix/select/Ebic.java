package org.proxmix.select;

/**
 * The extended BIC (Chen and Chen 2008): -2 log-likelihood + k (log N + 2 gamma log P), for k selected terms, N
 * subjects and P candidates. The chi-squared tail that justifies it is too light in small studies, so by default the
 * charge is multiplied by N / (N - q - k), with q random effects.
 */
record Ebic(int subjects, int randomEffects, long candidates, double gamma, boolean plain) {
    double penalty(int terms) {
        double each = Math.log(subjects) + 2 * gamma * Math.log((double) candidates);
        if (terms == 0 || plain) return terms * each;
        int spare = subjects - randomEffects - terms;
        return spare > 0 ? terms * each * subjects / spare : Double.POSITIVE_INFINITY;
    }
}
