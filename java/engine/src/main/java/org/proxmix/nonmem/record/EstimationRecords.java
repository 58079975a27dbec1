package org.proxmix.nonmem.record;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.input.Words;
import org.proxmix.model.Plan;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Term;
import org.proxmix.nonmem.text.Tokens;
import org.proxmix.nonmem.text.Vocabulary;

/** $ESTIMATION and $COVARIANCE. As in NONMEM, an option holds for later $ESTIMATION records too. */
public final class EstimationRecords {
    /** What Y is, where F_FLAG does not say. */
    public enum Outcome {
        PREDICTION,
        LIKELIHOOD,
        MINUS_TWO_LOG
    }

    /** More random starts than this find no further modes, since each is climbed to its top. */
    private static final int MOST_STARTS = 10;

    private final Set<String> needless;
    private final List<String> warnings;

    // The options so far, each of which holds until a later record changes it.
    private Outcome outcome = Outcome.PREDICTION;
    private Term method = method("ZERO");
    /** Null until an option or the first step has set it. */
    private @Nullable Boolean interaction;

    private boolean laplace;
    private boolean noEvaluations;
    private boolean noIterations;
    private boolean noBurnIn;
    private boolean expectationOnly;
    private boolean posthoc;
    private boolean noPrior;
    private int starts;

    private Plan.@Nullable Step estimation;
    private Plan.Step evaluation = Plan.Step.of(LikelihoodMethod.FO, 0);
    private boolean ignoresPrior;
    private Plan.@Nullable Errors errors;
    private boolean asksErrors;
    private int count;
    /** What to say if every step is one that is not run. */
    private @Nullable InputException nothingToRun;

    /** The warnings take the steps that are not run. */
    public EstimationRecords(
            List<ControlRecord> steps, List<ControlRecord> covariances, Set<String> needless, List<String> warnings) {
        this.needless = needless;
        this.warnings = warnings;
        for (ControlRecord record : steps) readStep(record);
        if (count == 0 && nothingToRun != null) throw nothingToRun;
        for (ControlRecord record : covariances) readCovariance(new Tokens(record));
    }

    private void readStep(ControlRecord record) {
        boolean omitted = false;
        for (Tokens tokens = new Tokens(record); tokens.hasNext(); ) {
            String option = tokens.option(Vocabulary.ESTIMATION, needless);
            if (option.equals("OMITTED")) omitted = true;
            else if (!option.isEmpty()) read(option, tokens);
        }
        if (omitted) return;
        if (method.use() == Term.Use.SKIPPED) skip(record.first());
        else addStep(record.first());
    }

    private void read(String option, Tokens tokens) {
        switch (option) {
            case "METHOD" -> method = method(tokens);
            case "CONDITIONAL" -> method = method(option);
            case "MAXEVALS" -> noEvaluations = Labels.number(tokens.value(), tokens.line()) == 0;
            case "NITERATIONS" -> noIterations = Labels.number(tokens.value(), tokens.line()) == 0;
            case "NBURN" -> noBurnIn = Labels.number(tokens.value(), tokens.line()) == 0;
            case "INTERACTION", "NOINTERACTION" -> interaction = !option.startsWith("NO");
            case "LAPLACIAN", "NOLAPLACIAN" -> laplace = !option.startsWith("NO");
            case "POSTHOC", "NOPOSTHOC" -> posthoc = !option.startsWith("NO");
            case "PREDICTION", "LIKELIHOOD" -> outcome = Outcome.valueOf(option);
            case "-2LOGLIKELIHOOD" -> outcome = Outcome.MINUS_TWO_LOG;
            case "EONLY" -> expectationOnly = tokens.wholeNumber(0, 4) > 0;
            case "MCETA" -> starts = Math.min(MOST_STARTS, tokens.wholeNumber(0, Integer.MAX_VALUE));
            case "NOPRIOR" -> noPrior = tokens.wholeNumber(0, 1) == 1;
            case "ETADER" -> laplace |= tokens.wholeNumber(0, 3) == 3;
            case "FNLETA" -> {
                if (tokens.wholeNumber(0, 3) == 2)
                    throw tokens.line()
                            .unsupported(
                                    "FNLETA=2, which takes the ETAs from a file,",
                                    "Write MAXEVAL=0 in its place, and they are found at the given parameters");
            }
            default -> throw new IllegalStateException(option);
        }
    }

    private void skip(Line line) {
        String step = "METHOD=" + method.name();
        warnings.add(method.omission("The step " + step));
        nothingToRun = line.fault(
                step + " is the stream's only step, and is not supported: " + method.note(),
                "Add a step such as $ESTIMATION METHOD=IMP. " + method.remedy());
        // The numbers of samples of such a step do not say that a later one only evaluates.
        noIterations = false;
    }

    private void addStep(Line line) {
        String name = method.name();
        boolean classical = name.equals("ZERO") || name.equals("CONDITIONAL");
        // Unless an option says otherwise, the first step's kind decides, and the later ones inherit that.
        if (interaction == null) interaction = !classical;
        boolean interacts = interaction;
        LikelihoodMethod chosen;
        if (!classical && !name.equals("ITS")) chosen = LikelihoodMethod.EXACT;
        else if (laplace || (name.equals("ITS") && outcome != Outcome.PREDICTION)) chosen = LikelihoodMethod.LAPLACE;
        else if (name.equals("ZERO")) chosen = LikelihoodMethod.FO;
        else chosen = interacts ? LikelihoodMethod.FOCEI : LikelihoodMethod.FOCE;
        evaluation = new Plan.Step(chosen, interacts, starts);
        boolean estimates =
                classical ? !noEvaluations : !(expectationOnly || (noIterations && (noBurnIn || !name.equals("SAEM"))));
        if (estimates) estimation = evaluation;
        if (estimates || estimation == null) ignoresPrior = noPrior;
        else if (noPrior != ignoresPrior)
            warnings.add("NOPRIOR changes at " + Words.printable(line.place())
                    + ", but the objective is reported as it was minimized, " + (ignoresPrior ? "without" : "with")
                    + " any prior.");
        count++;
    }

    private static Term method(String name) {
        return Objects.requireNonNull(Vocabulary.METHOD.find(name));
    }

    private static Term method(Tokens tokens) {
        String written = tokens.value();
        Term term = Vocabulary.METHOD.find(written);
        if (term == null)
            throw tokens.line()
                    .fault("there is no METHOD " + Words.quote(written), Vocabulary.METHOD.suggestion(written));
        if (term.use() == Term.Use.REFUSED) throw term.refusal("METHOD=" + term.name(), tokens.line());
        return term;
    }

    private void readCovariance(Tokens tokens) {
        asksErrors = true;
        while (tokens.hasNext()) {
            String option = tokens.option(Vocabulary.COVARIANCE, needless);
            switch (option) {
                case "" -> {}
                case "OMITTED" -> asksErrors = false;
                case "MATRIX" -> errors = errors(tokens);
                case "SIRSAMPLE" -> {
                    if (!tokens.value().matches("-1|0"))
                        warnings.add(Objects.requireNonNull(Vocabulary.COVARIANCE.find(option))
                                .omission("The SIR step of SIRSAMPLE"));
                }
                default -> throw new IllegalStateException(option);
            }
        }
    }

    private static Plan.Errors errors(Tokens tokens) {
        return switch (Words.fold(tokens.value())) {
            case "R" -> Plan.Errors.OBSERVED;
            case "S" -> Plan.Errors.SCORES;
            case "RSR" -> Plan.Errors.SANDWICH;
            default -> throw tokens.line().fault("MATRIX is neither R nor S", "Remove it for the sandwich of both");
        };
    }

    /** Where the data have one subject, there are no scores to square. */
    public Plan plan(boolean oneSubject) {
        boolean exact = (estimation == null ? evaluation : estimation).isExact();
        Plan.Errors kind = oneSubject
                ? Plan.Errors.OBSERVED
                : errors != null ? errors : exact ? Plan.Errors.OBSERVED : Plan.Errors.SANDWICH;
        return new Plan(estimation, evaluation, estimation != null || asksErrors ? kind : null);
    }

    public boolean isEmpty() {
        return count == 0;
    }

    public Outcome outcome() {
        return outcome;
    }

    /** Whether tables are at each subject's own ETAs, even after FO. */
    public boolean posthoc() {
        return posthoc;
    }

    public boolean ignoresPrior() {
        return ignoresPrior;
    }
}
