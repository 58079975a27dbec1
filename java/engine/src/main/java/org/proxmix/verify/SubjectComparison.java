package org.proxmix.verify;

import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.VarianceBlock;
import org.proxmix.output.TextTable;

/** Compares each subject's objective with that in a run's .phi file, once the whole objectives have been compared. */
final class SubjectComparison {
    private final Map<String, double[]> phi;
    private final double[] theirs;
    private final Evaluated ours;
    private final Verdict verdict;

    /** The file's columns are by label and subject. */
    SubjectComparison(Map<String, double[]> phi, Evaluated ours, Verdict verdict) {
        this.phi = phi;
        this.ours = ours;
        this.verdict = verdict;
        theirs = phi.getOrDefault("OBJ", new double[0]);
    }

    void compare(Options options) {
        if (theirs.length != ours.bySubject.length) return;
        int[] differing = differing(ours);
        double total = Arrays.stream(theirs).sum() + ours.inference.deviance().prior();
        boolean addsUp = Math.abs(total - verdict.nonmem) <= verdict.tolerance;
        boolean agrees = verdict.status == Verdict.Status.AGREES;
        if (differing.length > 0 && agrees && !addsUp) {
            verdict.note("The subjects could not be compared, since the .phi file does not add up to the objective");
            return;
        }
        verdict.compared.add("subjects");
        if (differing.length == 0) {
            if (!agrees && !addsUp)
                verdict.note(
                        "Every subject agrees, but NONMEM's own subjects add up to " + TextTable.decimals(total, 3));
            return;
        }
        Dataset data = ours.stream.events.data;
        int first = differing[0];
        String id = Words.number(data.get("ID")[Matrices.indices(data.size(), data::startsSubject)[first]]);
        verdict.differs(
                id,
                "The first subject that differs, of " + differing.length + " among " + theirs.length + ", is ID " + id
                        + ", with " + TextTable.decimals(ours.bySubject[first], 3) + " against NONMEM's "
                        + TextTable.decimals(theirs[first], 3));
        if (agreesFromTheirModes(options))
            verdict.note(
                    "All agree when Proxmix starts from NONMEM's ETAs, so the two found different modes of the same function");
    }

    private int[] differing(Evaluated evaluated) {
        return Matrices.indices(
                theirs.length, i -> !(Math.abs(theirs[i] - evaluated.bySubject[i]) <= verdict.tolerance));
    }

    private boolean agreesFromTheirModes(Options options) {
        int count = VarianceBlock.rows(ours.stream.parameters.omega());
        if (ours.inference.deviance().step().method() == LikelihoodMethod.FO
                || ours.stream.stream.isSingleSubject()
                || !phi.containsKey("ETA(" + count + ")")) return false;
        double[][] etas = IntStream.rangeClosed(1, count)
                .mapToObj(eta -> Objects.requireNonNullElse(phi.get("ETA(" + eta + ")"), new double[theirs.length]))
                .toArray(double[][]::new);
        try {
            return differing(ours.from(etas, options)).length == 0;
        } catch (InputException noMode) {
            return false;
        }
    }
}
