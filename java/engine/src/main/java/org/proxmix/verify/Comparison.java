package org.proxmix.verify;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.proxmix.api.InputException;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.model.Node;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.data.DataReader;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.ControlStream;
import org.proxmix.nonmem.record.TableRecord;
import org.proxmix.output.TextTable;
import org.proxmix.run.Inputs;
import org.proxmix.run.Provenance;
import org.proxmix.study.Study;

/** Evaluates one run at NONMEM's estimates, and judges what differs. */
final class Comparison {
    /** How far objectives may lie apart. NONMEM's Laplace often takes its second derivatives by differences. */
    private static final double FIRST_ORDER = 0.05;

    private static final double LAPLACE = 0.3;
    /** That of IMP or ITS belongs to the iteration before the estimates, and three times any Monte Carlo error is added. */
    private static final double ITERATED = 1.5;

    /** A relative slack in the estimates from which on subjects and predictions are not worth comparing: fewer than four digits. */
    private static final double ROUGH = 5e-4;
    /** Rounding is not tried as the cause of a difference of more than this many times the estimates' relative slack. */
    private static final double FARTHEST = 1e5;

    private final Folder folder;
    private final NonmemRun run;
    private final Verdict verdict;
    private final BooleanSupplier hasTime;
    private final Step step;
    private final Map<String, Printed> estimates = new LinkedHashMap<>();
    private Options options;

    /** The last argument says whether there is time for work that is not needed for a verdict. */
    Comparison(Folder folder, NonmemRun run, Options options, Verdict verdict, BooleanSupplier hasTime) {
        this.folder = folder;
        this.run = run;
        this.verdict = verdict;
        this.hasTime = hasTime;
        step = run.step;
        this.options = options;
    }

    /** A guess at the stream or the data can show that a run agrees, but not that it differs. */
    void carryOut() {
        verdict.method = step.method();
        verdict.nonmem = step.objective() - step.constant();
        verdict.stream = folder.name(Path.of(run.stream.source()));
        verdict.estimates = folder.name(run.estimates);
        run.notes.forEach(verdict::note);
        ControlStream stream = new ControlStream(run.stream.text(options), run.stream.source());
        takeEstimates(stream);
        String written = DataSearch.written(run.stream.text(options));
        InputException missing = stream.data.line.fault(
                "there is no data file " + Words.quote(written), "Put it beside the run, or anywhere under the folder");
        Found found = findData(stream, DataSearch.candidates(folder, run.file, written), missing);
        Evaluated ours = found.ours();
        options = options.withData(found.candidate().file());
        compareObjectives(ours);
        boolean agrees = verdict.status == Verdict.Status.AGREES;
        if (!agrees && found.candidate().ground() == DataSearch.Ground.RENAMED) throw missing;
        if (!agrees && run.isStreamGuessed) throw run.noStream();
        verdict.data = folder.name(found.candidate().file());
        if (found.candidate().ground() != DataSearch.Ground.NAMED && !agrees)
            verdict.note("The data were taken from " + verdict.data);
        if (step.kind() == Step.Kind.CLASSICAL && roughness() < ROUGH)
            new SubjectComparison(run.subjects(), ours, verdict).compare(options);
        if (run.isLast && !run.isOverwritten && roughness() < ROUGH && agrees)
            new TableComparison(folder, run, ours.stream, this::isCompared).compare(ours, verdict);
        if (verdict.status == Verdict.Status.AGREES) return;
        if (!verdict.stream.equals(verdict.run)) verdict.note(verdict.stream + " may have changed since the run");
        ours.warnings().forEach(verdict::note);
    }

    /** After sampling, NONMEM's individual predictions may be at the subjects' means, and not at their modes. After FO, its CIPRED is PRED. */
    private boolean isCompared(String item) {
        return item.equals("PRED")
                || (step.kind() == Step.Kind.CLASSICAL
                        && item.matches(step.approximation() == LikelihoodMethod.FO ? "IPRED?" : "IPRED?|CIPREDI?"));
    }

    /** A value that was never estimated is known in full from the stream, unless that has changed since. */
    private void takeEstimates(ControlStream stream) {
        Map<String, Double> initial = stream.parameters.values();
        if (step.estimates().isEmpty() && !run.keepsInitialValues)
            throw new InputException(
                    run.file.toString(), "the run has no final estimates", "There is nothing to compare");
        if (step.estimates().isEmpty()) return;
        for (Map.Entry<String, Double> entry : initial.entrySet()) {
            String name = entry.getKey();
            Printed printed = step.estimates().get(name);
            if (printed == null) throw otherStream("NONMEM's estimates lack " + name);
            boolean kept = run.keepsInitialValues
                    || Translation.constants(stream.parameters).apply(new Node.Fixed(name)) instanceof Node.Literal;
            estimates.put(name, kept && printed.covers(entry.getValue()) ? new Printed(entry.getValue(), 0) : printed);
        }
        // NONMEM lists the values of a prior after the model's own.
        step.estimates().forEach((name, printed) -> {
            if (!initial.containsKey(name) && printed.value() != 0 && !run.hasPrior)
                throw otherStream("NONMEM's estimates have " + Words.printable(name) + " as well");
        });
        if (roughness() >= ROUGH) verdict.note("Some estimates have only three digits");
    }

    private InputException otherStream(String sign) {
        return new InputException(
                run.stream.source(), sign + ", so this is not the stream that ran", "Put that one beside the listing");
    }

    private double roughness() {
        return estimates.values().stream()
                .mapToDouble(Printed::relativeSlack)
                .max()
                .orElse(0);
    }

    private Map<String, Double> values() {
        Map<String, Double> values = new HashMap<>();
        estimates.forEach((name, printed) -> values.put(name, printed.value()));
        return values;
    }

    private Study read(Map<String, Double> values, Options with) {
        return Inputs.read(run.stream, values, with, Study.Purpose.FIT, new Provenance(with));
    }

    private record Found(DataSearch.Candidate candidate, Evaluated ours) {}

    /**
     * The file that the stream names, if it has as many records and observations as NONMEM read. Otherwise, of the others that have, the
     * one that comes nearest to NONMEM's objective; and if there is none, the named one after all.
     */
    private Found findData(ControlStream stream, List<DataSearch.Candidate> candidates, InputException missing) {
        InputException failure = null;
        Study named = null;
        Found best = null;
        Set<String> digests = new HashSet<>();
        for (DataSearch.Candidate candidate : candidates) {
            boolean isNamed = candidate.ground() == DataSearch.Ground.NAMED;
            boolean isRenamed = candidate.ground() == DataSearch.Ground.RENAMED;
            if (isRenamed && (named != null || failure != null || best != null)) continue;
            try {
                if (!digests.add(InputFiles.sha256(candidate.file())) || !(isNamed || mayBe(stream, candidate.file())))
                    continue;
                Study study = read(values(), options.withData(candidate.file()));
                if (isNamed) named = study;
                if (!otherCounts(Evaluated.stream(study)).isEmpty()) continue;
                Found found = new Found(candidate, new Evaluated(study, options));
                if (isNamed || gap(found.ours()) <= tolerance(found.ours())) return found;
                if (best == null || gap(found.ours()) < gap(best.ours())) best = found;
            } catch (InputException refusal) {
                if (isNamed && named != null) throw refusal;
                if (failure == null && !isRenamed) failure = refusal;
            }
        }
        if (best != null) return best;
        if (named != null) return new Found(candidates.get(0), new Evaluated(named, options));
        throw Objects.requireNonNullElse(failure, missing);
    }

    /** Whether a file that the stream does not name reads as so many records as NONMEM's did. */
    private boolean mayBe(ControlStream stream, Path file) {
        int records = run.listing == null ? -1 : run.listing.records();
        try {
            Dataset data = DataReader.read(stream.input, stream.data, file, options.encoding());
            return records < 0 || TableRecord.lines(data).length == records;
        } catch (InputException unfit) {
            return false;
        }
    }

    /** Empty if the listing's numbers of records and observations are Proxmix's. */
    private String otherCounts(Translation stream) {
        Listing listing = run.listing;
        int records = TableRecord.lines(stream.events.data).length;
        int observations = stream.events.observations.cardinality();
        if (listing == null
                || listing.records() < 0
                || listing.observations() < 0
                || (listing.records() == records && listing.observations() == observations)) return "";
        return "The data have " + Words.count(observations, "observation") + " in " + Words.count(records, "record")
                + ", and NONMEM read " + listing.observations() + " in " + listing.records();
    }

    private double gap(Evaluated ours) {
        return Math.abs(ours.objective - verdict.nonmem);
    }

    private double tolerance(Evaluated ours) {
        if (step.kind() == Step.Kind.CLASSICAL)
            return step.approximation() == LikelihoodMethod.LAPLACE ? LAPLACE : FIRST_ORDER;
        return ITERATED + 3 * Math.hypot(step.noise(), ours.inference.deviance().error());
    }

    private void compareObjectives(Evaluated ours) {
        verdict.compared.add("objective");
        verdict.proxmix = ours.objective;
        verdict.tolerance = tolerance(ours);
        double gap = gap(ours);
        String counts = otherCounts(ours.stream);
        if (gap > verdict.tolerance && gap < FARTHEST * roughness() && counts.isEmpty()) allowForRounding(ours, gap);
        if (!(gap <= verdict.tolerance))
            verdict.differs(
                    Double.isFinite(gap)
                            ? "The objectives are " + TextTable.significant(gap, 3) + " apart"
                            : "Proxmix has no objective at these estimates");
        if (!counts.isEmpty()) verdict.note(counts);
    }

    /**
     * Widens the tolerance by what each estimate's last digit can do to the objective, until it covers a gap. A sampled objective is
     * too noisy to show that, so Laplace's stands in for it.
     */
    private void allowForRounding(Evaluated ours, double gap) {
        boolean sampled = step.kind() == Step.Kind.SAMPLED;
        Options plain = sampled ? options.withLikelihood(LikelihoodMethod.LAPLACE) : options;
        double centre = sampled ? objectiveAt(values(), plain) : ours.objective;
        for (Map.Entry<String, Printed> entry : estimates.entrySet()) {
            if (verdict.tolerance >= gap || !hasTime.getAsBoolean()) break;
            if (entry.getValue().slack() == 0) continue;
            double[] changes = new double[2];
            for (int side = 0; side < 2; side++) {
                Map<String, Double> moved = values();
                moved.merge(entry.getKey(), (2 * side - 1) * entry.getValue().slack(), Double::sum);
                changes[side] = objectiveAt(moved, plain) - centre;
            }
            // A convex objective falls by no more than its slope says, and rises most at an end.
            double change = !Matrices.allFinite(changes)
                    ? Math.abs(Double.isFinite(changes[0]) ? changes[0] : changes[1])
                    : ours.objective > verdict.nonmem
                            ? Math.abs(changes[1] - changes[0]) / 2
                            : Math.max(0, Math.max(changes[0], changes[1]));
            if (Double.isFinite(change)) verdict.tolerance += change;
        }
        if (verdict.tolerance >= gap) verdict.note("The rounding of the estimates accounts for the difference");
    }

    /** NaN where there is none, as beyond a bound. */
    private double objectiveAt(Map<String, Double> values, Options with) {
        try {
            return new Evaluated(read(values, with), with).objective;
        } catch (InputException none) {
            return Double.NaN;
        }
    }
}
