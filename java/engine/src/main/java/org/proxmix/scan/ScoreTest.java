package org.proxmix.scan;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Normal;
import org.proxmix.parameter.Theta;

/**
 * Rao's test of any term g on one parameter. With u the subjects' scores and w their information, the score is g'u and its variance
 * is sum(w g^2) - |Q g|^2, where the rows of Q project out the fitted coefficients. The p-value takes rank-based normal scores in place of
 * u, so that it holds for rare variants whatever the tails of the random effects.
 */
final class ScoreTest implements Serializable {
    /** The effect and its error are those of one Newton step from 0; z is the normal deviate of the p-value. */
    record Result(double effect, double error, double z) {
        static final Result NONE = new Result(Double.NaN, Double.NaN, Double.NaN);

        static Result of(double score, double variance) {
            return new Result(score / variance, 1 / Math.sqrt(variance), score / Math.sqrt(variance));
        }
    }

    private static final long serialVersionUID = 1;

    /** A subject with less than this share of the mean information has no residual to rank. */
    private static final double INFORMED = 1e-3;

    /** A term whose variance the fitted ones leave less than this share of repeats them. */
    private static final double LEAST_OWN = 1e-9;

    /** The scores, the normal scores, and then the rows of Q; the first two are orthogonal to the fitted terms. */
    final double[][] vectors;

    final double[] weights;
    final int parameter;

    /** Whether a free typical value absorbs a term's mean. */
    final boolean centres;

    /** The informed subjects, less the coefficients fitted to them. */
    private final int freedom;

    ScoreTest(SubjectScores at, int parameter) {
        this.parameter = parameter;
        Theta theta = at.theta();
        boolean borrows = borrowsTypicalValue(at, parameter);
        centres = borrows || !theta.isFixed(theta.typical(parameter));
        int[] fitted = borrows ? besideTypicalValue(theta, parameter) : fitted(theta, parameter);
        double[][] terms = new double[theta.size()][];
        for (int k : fitted) {
            double[] values = theta.coefficient(k).term().values();
            terms[k] = borrows && !theta.isTypicalValue(k) ? centred(values) : values;
        }
        double[] own = at.information(parameter, parameter);
        // Without a random effect a subject's observed information is mostly noise, so its mean stands in.
        boolean averages = centres && theta.structure().latentOf(parameter) < 0;
        BiFunction<Integer, Integer, double[]> information = (p, q) -> {
            double[] values = at.information(p, q).clone();
            double mean = Matrices.mean(values);
            Arrays.setAll(
                    values,
                    i -> averages ? mean : centres && own[i] < 0 && (p == parameter || q == parameter) ? 0 : values[i]);
            return values;
        };
        weights = information.apply(parameter, parameter);
        double[][] matrix = new double[fitted.length][fitted.length];
        double[][] coupling = new double[fitted.length][];
        double[] diagonal = new double[fitted.length];
        for (int k = 0; k < fitted.length; k++) {
            coupling[k] = product(information.apply(parameter, theta.parameter(fitted[k])), terms[fitted[k]]);
            for (int l = 0; l <= k; l++)
                matrix[k][l] = Matrices.dot(
                        product(
                                information.apply(theta.parameter(fitted[k]), theta.parameter(fitted[l])),
                                terms[fitted[k]]),
                        terms[fitted[l]]);
            diagonal[k] = Math.abs(matrix[k][k]) + Matrices.TINY;
        }
        Cholesky factor = Cholesky.damped(matrix, diagonal, 0);
        double[][] bySubject = Matrices.transposed(coupling);
        Arrays.setAll(bySubject, i -> factor.whiten(bySubject[i]));
        double[][] basis = Matrices.transposed(bySubject);
        Function<IntFunction<double[]>, double[]> projected = scores -> {
            double[] gradient = Arrays.stream(fitted)
                    .mapToDouble(k -> Matrices.dot(scores.apply(theta.parameter(k)), terms[k]))
                    .toArray();
            double[] steps = factor.whiten(gradient);
            double[] rest = scores.apply(parameter);
            for (int k = 0; k < basis.length; k++) rest = Matrices.plus(rest, -steps[k], basis[k]);
            return rest;
        };
        vectors = new double[2 + basis.length][];
        System.arraycopy(basis, 0, vectors, 2, basis.length);
        vectors[0] = projected.apply(p -> at.scores()[p]);
        freedom = informed().length
                - (int) Arrays.stream(fitted)
                        .filter(k -> theta.parameter(k) == parameter)
                        .count();
        double[] normal = normalScores();
        double[] ranked = projected.apply(p -> p == parameter ? normal : new double[normal.length]);
        vectors[1] = Matrices.plus(new double[ranked.length], 1 / Math.sqrt(dispersion(ranked)), ranked);
    }

    /**
     * The free coefficients that a term could be confused with: the parameter's own, and those of any other with a term that it lacks. A term
     * that is orthogonal to the parameter's own terms is nearly so to the same terms elsewhere.
     */
    private int[] fitted(Theta theta, int parameter) {
        int[] free = Arrays.stream(theta.coefficients())
                .filter(k -> !theta.isFixed(k))
                .toArray();
        BitSet terms = new BitSet();
        BitSet others = new BitSet();
        for (int k : free) {
            if (theta.parameter(k) == parameter) terms.set(theta.term(k));
        }
        for (int k : free) {
            if (!terms.get(theta.term(k))) others.set(theta.parameter(k));
        }
        return Arrays.stream(free)
                .filter(k -> theta.parameter(k) == parameter
                        || (others.get(theta.parameter(k))
                                && !(centres && theta.coefficient(k).isAdjustment() && terms.get(theta.term(k)))))
                .toArray();
    }

    /** Whether a parameter is fixed and has no random effect, and yet others' typical values absorb the mean of a term on it. */
    private static boolean borrowsTypicalValue(SubjectScores at, int parameter) {
        Theta theta = at.theta();
        return theta.structure().latentOf(parameter) < 0
                && theta.isFixed(theta.typical(parameter))
                && !theta.structure().parameters().get(parameter).isPlaceholder()
                && at.isMimicked(
                        parameter, Matrices.indices(at.scores().length, p -> !theta.isFixed(theta.typical(p))));
    }

    /** A parameter's typical value, which stands for all that it borrows, and the free effects. Centred, those are orthogonal to the constant. */
    private static int[] besideTypicalValue(Theta theta, int parameter) {
        return Arrays.stream(theta.coefficients())
                .filter(k -> theta.isTypicalValue(k) ? theta.parameter(k) == parameter : !theta.isFixed(k))
                .toArray();
    }

    private static double[] centred(double[] term) {
        double mean = Matrices.mean(term);
        return Arrays.stream(term).map(value -> value - mean).toArray();
    }

    /** The scores that the p-values come from. */
    double[] tested() {
        return vectors[centres ? 1 : 0];
    }

    private static double[] product(double[] first, double[] second) {
        double[] product = new double[first.length];
        Arrays.setAll(product, i -> first[i] * second[i]);
        return product;
    }

    private int[] informed() {
        double least = INFORMED * Math.abs(Matrices.mean(weights));
        return Matrices.indices(weights.length, i -> weights[i] > least);
    }

    /** A subject's score in its own standard deviations. */
    private double residual(int subject) {
        return vectors[0][subject] / Math.sqrt(weights[subject]);
    }

    /** Normal scores of the residuals, on the scale of the scores. Each subject counts in the ranks by its information, and equal residuals share a rank. */
    private double[] normalScores() {
        int[] order = Arrays.stream(informed())
                .boxed()
                .sorted(Comparator.comparingDouble(this::residual))
                .mapToInt(i -> i)
                .toArray();
        double total = Arrays.stream(Matrices.select(weights, order)).sum();
        double[] scores = new double[weights.length];
        double below = 0;
        for (int first = 0, end = 0; first < order.length; first = end) {
            double tied = 0;
            for (; end < order.length && (end == first || residual(order[end]) == residual(order[first])); end++)
                tied += weights[order[end]];
            for (int k = first; k < end; k++)
                scores[order[k]] = Normal.quantile((below + tied / 2) / total) * Math.sqrt(weights[order[k]]);
            below += tied;
        }
        return scores;
    }

    /** The variance of some scores, as a multiple of what the information says. */
    double dispersion(double[] scores) {
        int[] informed = informed();
        double[] own = Matrices.select(scores, informed);
        return Matrices.dot(own, own) / Matrices.mean(Matrices.select(weights, informed)) / freedom;
    }

    Result of(double[] term) {
        double[] centred = centres ? centred(term) : term;
        return of(Matrices.times(vectors, centred), 0, Matrices.dot(product(centred, centred), weights));
    }

    /** From the term's products with the vectors, which start at some place, and sum(w g^2). */
    Result of(double[] products, int first, double squares) {
        double variance = squares;
        for (int k = 2; k < vectors.length; k++) variance -= products[first + k] * products[first + k];
        if (!(variance > LEAST_OWN * squares)) return Result.NONE;
        double error = 1 / Math.sqrt(variance);
        if (!centres || freedom < 2) return Result.of(products[first], variance);
        // z^2 / freedom is a squared partial correlation; this is Bartlett's chi-squared for it.
        double share = Math.min(products[first + 1] * products[first + 1] / variance / freedom, 1 - LEAST_OWN);
        return new Result(
                products[first] / variance,
                error,
                Math.copySign(Math.sqrt(-(freedom - 1.5) * Math.log(1 - share)), products[first + 1]));
    }
}
