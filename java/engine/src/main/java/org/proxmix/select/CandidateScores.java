package org.proxmix.select;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Penalty;
import org.proxmix.candidate.Candidates;
import org.proxmix.kernel.Workspace;
import org.proxmix.math.Matrices;
import org.proxmix.model.Start;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.Penalization;
import org.proxmix.objective.SubjectResults;
import org.proxmix.parameter.Design;
import org.proxmix.scan.Correlated;
import org.proxmix.scan.SubjectScores;

/** Scores every candidate at once, by one product of the candidates with the subjects' scores. */
final class CandidateScores {
    /** Coefficients that enter together, and the size of their score by some measure. */
    record Ranked(List<Design.Coefficient> coefficients, double size) {}

    /** Additions that may hide each other, and so are tried together. A part's coefficients cannot be separated. */
    record Joint(List<List<Design.Coefficient>> parts) {
        List<Design.Coefficient> coefficients() {
            return parts.stream().flatMap(List::stream).toList();
        }
    }

    /** The largest adaptive weight, which keeps that of a score of 0 finite. */
    private static final double HEAVIEST = 1e6;

    private final Workspace workspace;
    private final Candidates candidates;
    private final Options options;
    private final Set<String> excluded = new HashSet<>();
    private final BitSet notJointly = new BitSet();
    /** The adaptive lasso's weights, as [parameter][term]; empty for other penalties. */
    private double[][] adaptation = {};

    CandidateScores(Workspace workspace, Candidates candidates, Options options) {
        this.workspace = workspace;
        this.candidates = candidates;
        this.options = options;
        Start range = range();
        if (options.penalty() == Penalty.GROUP && (Double.isFinite(range.lower()) || Double.isFinite(range.upper()))) {
            throw new InputException(
                    "--penalty group",
                    "it cannot be combined with bounds on the candidates",
                    "Remove lower and upper, or choose another penalty");
        }
        workspace.setCandidates(candidates);
    }

    private Start range() {
        return workspace.study().analysis().search().coefficient();
    }

    Penalization.Form form() {
        double share = options.penalty() == Penalty.RIDGE
                ? 0
                : options.penalty() == Penalty.ELASTIC_NET ? options.lassoShare() : 1;
        return new Penalization.Form(
                share,
                candidates::spread,
                coefficient -> adaptation(coefficient.parameter(), coefficient.candidate()),
                this::group);
    }

    int group(int term) {
        return options.penalty() == Penalty.GROUP ? candidates.firstOfColumn(term) : term;
    }

    /** Some terms, less one and those that enter with it. */
    List<Design.Coefficient> without(List<Design.Coefficient> terms, Design.Coefficient dropped) {
        return terms.stream()
                .filter(term -> term.parameter() != dropped.parameter()
                        || group(term.candidate()) != group(dropped.candidate()))
                .toList();
    }

    /** Some terms, less several and those that enter with them. */
    List<Design.Coefficient> without(List<Design.Coefficient> terms, List<Design.Coefficient> dropped) {
        List<Design.Coefficient> rest = terms;
        for (Design.Coefficient each : dropped) rest = without(rest, each);
        return rest;
    }

    /** From now on, that term is not proposed for several parameters at once. */
    void excludeJointly(int term) {
        notJointly.set(group(term));
    }

    /** From now on, the coefficient of that name is no candidate. */
    void exclude(String name) {
        excluded.add(name);
    }

    private boolean mayJoin(Design present, Design.Coefficient coefficient) {
        return present.find(coefficient.name()) < 0
                && !excluded.contains(coefficient.name())
                && present.candidates().stream().noneMatch(other -> candidates.areRivals(coefficient, other));
    }

    /** The candidates that change within subjects, and are not in a design. The penalty has no scale for them, so they have no rank. */
    List<Design.Coefficient> varying(Design present) {
        return candidates.varying().stream()
                .filter(each -> mayJoin(present, each))
                .toList();
    }

    private double adaptation(int parameter, int term) {
        return adaptation.length == 0 ? 1 : adaptation[parameter][term];
    }

    /** Weighs each term by the largest score over its own (Huang, Ma and Zhang 2008). */
    void adapt(Evaluation at, IntToDoubleFunction unit) {
        double[][] sizes = scores(at.subjects().get());
        double largest = Double.MIN_NORMAL;
        for (int p : candidates.parameters()) {
            for (int j = 0; j < sizes[p].length; j++) {
                sizes[p][j] = Math.abs(sizes[p][j]) / unit.applyAsDouble(p);
                largest = Math.max(largest, sizes[p][j]);
            }
        }
        for (int p : candidates.parameters()) {
            for (int j = 0; j < sizes[p].length; j++) sizes[p][j] = Math.min(HEAVIEST, largest / sizes[p][j]);
        }
        adaptation = sizes;
    }

    /** The derivatives of the log-likelihood in the standardized coefficients, as [parameter][term]. */
    private double[][] scores(SubjectResults subjects) {
        int[] parameters = candidates.parameters();
        double[][] all = subjects.scores();
        double[][] chosen = new double[parameters.length][];
        for (int r = 0; r < chosen.length; r++) chosen[r] = all[parameters[r]];
        double[][] products = workspace.products(chosen);
        for (int r = 0; r < chosen.length; r++) {
            // A free typical value absorbs the mean of a term; a fixed one does not.
            boolean fixed = workspace
                    .structure()
                    .parameters()
                    .get(parameters[r])
                    .typical()
                    .fixed();
            double total = Matrices.mean(chosen[r]) * chosen[r].length;
            for (int j = 0; fixed && j < products[r].length; j++)
                products[r][j] += total * candidates.terms().get(j).mean() / candidates.spread(j);
            all[parameters[r]] = products[r];
        }
        return all;
    }

    /**
     * The candidates that are not in a design, largest score first. A score toward a bound of zero counts for nothing.
     *
     * @param unit what divides the scores of each parameter
     * @param adapted whether the adaptive lasso's weights divide them too
     */
    List<Ranked> best(Evaluation at, Design present, IntToDoubleFunction unit, boolean adapted, int count) {
        SubjectResults subjects = at.subjects().get();
        double[] found = workspace.summarize(() -> rank(scores(subjects), present, unit, adapted, count));
        List<Ranked> ranked = new ArrayList<>();
        for (int k = 0; k < found.length; k += 4)
            ranked.add(
                    new Ranked(absent(present, (int) found[k + 1], (int) found[k + 2], (int) found[k + 3]), found[k]));
        return ranked;
    }

    /** For each of the best: its size, its parameter, its first term, and the term after its last. */
    private double[] rank(double[][] scores, Design present, IntToDoubleFunction unit, boolean adapted, int count) {
        Start range = range();
        Comparator<double[]> bySize = Comparator.comparingDouble(entry -> entry[0]);
        PriorityQueue<double[]> best = new PriorityQueue<>(bySize);
        for (int p : candidates.parameters()) {
            double divisor = unit.applyAsDouble(p);
            for (int first = 0, end = 0; first < scores[p].length; first = end) {
                double squares = 0;
                for (; end < scores[p].length && group(end) == first; end++) {
                    double score = scores[p][end] / (adapted ? adaptation(p, end) : 1);
                    if (score > 0 ? range.upper() > 0 : range.lower() < 0) squares += score * score;
                }
                double size = Math.sqrt(squares / (end - first)) / divisor;
                if (!(best.size() < count ? size >= 0 : size > best.element()[0])) continue;
                if (!absent(present, p, first, end).isEmpty()) best.add(new double[] {size, p, first, end});
                if (best.size() > count) best.remove();
            }
        }
        return best.stream()
                .sorted(bySize.reversed())
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }

    /**
     * The terms with the largest joint scores on a set of parameters, largest first. Each comes with its coefficients on those of
     * the parameters where a design lacks it, if they are at least two.
     */
    List<Joint> bestJointly(Evaluation at, Design present, Correlated set, int count) {
        SubjectResults subjects = at.subjects().get();
        return Arrays.stream(workspace.summarize(() -> rankJointly(subjects.scores(), present, set, count)))
                .mapToObj(first -> absent(present, set, (int) first))
                .toList();
    }

    /** The first term of each of the best. */
    private double[] rankJointly(double[][] scores, Design present, Correlated set, int count) {
        double[][] along = set.directions(scores).stream()
                .map(direction -> SubjectScores.combined(scores, direction.weights()))
                .toArray(double[][]::new);
        if (along.length < 2) return new double[0];
        double[][] products = workspace.products(along);
        double[] sizes = new double[candidates.terms().size()];
        for (int k = 0; k < along.length; k++) {
            double variance = Matrices.dot(along[k], along[k]);
            for (int j = 0; j < sizes.length; j++) sizes[group(j)] += products[k][j] * products[k][j] / variance;
        }
        return IntStream.range(0, sizes.length)
                .filter(first -> group(first) == first && !notJointly.get(first))
                .boxed()
                .sorted(Comparator.comparingDouble(first -> -sizes[first] / (end(first) - first)))
                .filter(first -> absent(present, set, first).parts().size() > 1)
                .limit(count)
                .mapToDouble(first -> first)
                .toArray();
    }

    /** The term after those that enter with one. */
    private int end(int first) {
        int end = first + 1;
        while (end < candidates.terms().size() && group(end) == first) end++;
        return end;
    }

    private Joint absent(Design present, Correlated set, int first) {
        return new Joint(Arrays.stream(set.parameters())
                .mapToObj(p -> absent(present, p, first, end(first)))
                .filter(part -> !part.isEmpty())
                .toList());
    }

    private List<Design.Coefficient> absent(Design present, int parameter, int first, int end) {
        List<Design.Coefficient> members = new ArrayList<>();
        for (int j = first; j < end; j++) {
            Design.Coefficient coefficient = candidates.coefficient(parameter, j);
            if (coefficient != null && mayJoin(present, coefficient)) members.add(coefficient);
        }
        return members;
    }
}
