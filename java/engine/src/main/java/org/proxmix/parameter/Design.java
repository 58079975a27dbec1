package org.proxmix.parameter;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.model.Start;

/** The coefficients of the linear predictors, and the distinct terms that they multiply. Term 0 is the constant 1. */
public final class Design {
    /**
     * One coefficient, on its parameter's transformed scale.
     *
     * @param candidate the term's number among the candidates, -1 for a typical value or a listed effect, or {@link #ADJUSTMENT}
     */
    public record Coefficient(String name, int parameter, Term term, Start start, int candidate) {
        /** Marks a coefficient that adjusts for ancestry. */
        public static final int ADJUSTMENT = -2;

        public boolean isAdjustment() {
            return candidate == ADJUSTMENT;
        }

        public boolean fixed() {
            return start.fixed();
        }

        public boolean isTypicalValue() {
            return term.name().isEmpty();
        }

        public boolean isCandidate() {
            return candidate >= 0;
        }
    }

    /** A term repeats others if they leave less than this share of its length; the square of it is near the rounding of the Gram matrix. */
    private static final double LEAST_OWN_SHARE = 1e-5;

    private final List<Coefficient> coefficients;
    private final List<Term> terms = new ArrayList<>();
    private final int[] termOf;
    private final double[][] gram;
    private final Map<String, Integer> positions = new HashMap<>();
    private final List<Integer> typicalValues = new ArrayList<>();

    public Design(List<Coefficient> coefficients) {
        this.coefficients = List.copyOf(coefficients);
        termOf = new int[coefficients.size()];
        Map<String, Integer> numbers = new HashMap<>();
        for (int k = 0; k < termOf.length; k++) {
            Term term = coefficients.get(k).term();
            Integer known = numbers.putIfAbsent(term.name(), terms.size());
            termOf[k] = known == null ? terms.size() : known;
            if (known == null) terms.add(term);
            positions.put(coefficients.get(k).name(), k);
            if (coefficients.get(k).isTypicalValue()) typicalValues.add(k);
        }
        gram = new double[terms.size()][terms.size()];
        for (int t = 0; t < gram.length; t++) {
            for (int s = 0; s <= t; s++) {
                gram[t][s] = Matrices.dot(terms.get(t).values(), terms.get(s).values());
                gram[s][t] = gram[t][s];
            }
        }
    }

    /** The listed coefficients, followed by the given candidates in place of any present ones. */
    public Design withCandidates(Collection<Coefficient> candidates) {
        List<Coefficient> all = new ArrayList<>(coefficients);
        all.removeIf(Coefficient::isCandidate);
        all.addAll(candidates);
        return new Design(all);
    }

    public List<Coefficient> coefficients() {
        return coefficients;
    }

    public List<Coefficient> candidates() {
        return coefficients.stream().filter(Coefficient::isCandidate).toList();
    }

    public List<Term> terms() {
        return Collections.unmodifiableList(terms);
    }

    public int size() {
        return termOf.length;
    }

    /** The position of a parameter's typical value; these come in the order of the parameters. */
    int typical(int parameter) {
        return typicalValues.get(parameter);
    }

    public int termOf(int coefficient) {
        return termOf[coefficient];
    }

    /** The position of the coefficient with this name, or -1. */
    public int find(String name) {
        return positions.getOrDefault(name, -1);
    }

    /** The sum over the subjects of the product of two coefficients' terms. */
    public double gram(int coefficient, int other) {
        return gram[termOf[coefficient]][termOf[other]];
    }

    /** Whether the free coefficients of a parameter can be told apart. */
    public boolean isIdentifiable(int parameter) {
        int[] own = Matrices.indices(
                size(),
                k -> coefficients.get(k).parameter() == parameter
                        && !coefficients.get(k).fixed());
        for (int i = 0; i < own.length; i++) own[i] = termOf[own[i]];
        Cholesky factor = Cholesky.tryOf(Matrices.select(gram, own));
        for (int i = 0; factor != null && i < own.length; i++) {
            if (factor.lower(i, i) < LEAST_OWN_SHARE * Math.sqrt(gram[own[i]][own[i]])) return false;
        }
        return factor != null;
    }

    /** The same coefficients, for some of the subjects. */
    public Design of(int[] subjects) {
        return new Design(coefficients.stream()
                .map(each -> new Coefficient(
                        each.name(),
                        each.parameter(),
                        new Term(each.term().name(), Matrices.select(each.term().values(), subjects)),
                        each.start(),
                        each.candidate()))
                .toList());
    }
}
