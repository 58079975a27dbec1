package org.proxmix.nonmem.record;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.input.Words;
import org.proxmix.model.Plan;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.nonmem.text.Tokens;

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

    private static final String MEANINGFUL =
            "METHOD MAXEVALS INTERACTION NOINTERACTION LAPLACIAN LAPLACE NOLAPLACIAN NOLAPLACE LIKELIHOOD -2LL -2LOGLIKELIHOOD -2LLIKELIHOOD"
                    + " PREDICTION EONLY MCETA POSTHOC NOPOSTHOC NOPRIOR OMITTED CONDITIONAL";
    /** These change nothing at 0 or 1, or at 0. */
    private static final String AT_MOST_ONE = "FNLETA ETASTYPE";

    private static final String ZERO = "BOOTDATA ETASAMPLES";
    /** They tune NONMEM's own search, or its listing. */
    private static final String TUNING =
            "PRINT SIGDIGITS NSIGDIGITS SIGL SIGLO NOABORT NOHABORT ABORT MSFO MSFOUTFILE FILE FORMAT DELIM NOTITLE NOLABEL ORDER"
                    + " SLOW NOSLOW FAST NOFAST NUMERICAL NONUMERICAL NOCENTERING SORT NOSORT REPEAT NOREPEAT REPEAT1 NOREPEAT1 REPEAT2 NOREPEAT2 ETABARCHECK NOETABARCHECK"
                    + " THETABOUNDTEST NOTHETABOUNDTEST OMEGABOUNDTEST NOOMEGABOUNDTEST SIGMABOUNDTEST NOSIGMABOUNDTEST NOTBT NOOBT NOSBT TBT OBT SBT"
                    + " NITERATIONS NSAMPLE NBURN ISAMPLE ISAMPEND ISAMPLE_M1 ISAMPLE_M1A ISAMPLE_M1B ISAMPLE_M2 ISAMPLE_M3 IACCEPT IACCEPTL ISCALE_MIN ISCALE_MAX IKAPPA"
                    + " SEED CLOCKSEED RANMETHOD AUTO CTYPE CITER CNSAMP CINTERVAL CALPHA CONSTRAIN DF GRD GRDQ MUM MAPITER MAPITERS MAPINTER MAPCOV STDOBJ MASSRESET"
                    + " NOCOV NONINFETA OPTMAP ETADER NUMDER DERCONT ATOL SADDLE_RESET SADDLE_HESS PARAFILE PARAFPRINT FPARAFILE PHITYPE NOSUB EVALSHRINK THIN"
                    + " OSAMPLE_M1 OSAMPLE_M2 OSAMPLE_M3 OACCEPT PSAMPLE_M1 PSAMPLE_M2 PSAMPLE_M3 PACCEPT PSCALE_MIN PSCALE_MAX";

    private static final String COVARIANCE_TUNING =
            "PRINT UNCONDITIONAL CONDITIONAL COMPRESS SLOW NOSLOW FAST SIGL SIGLO TOL ATOL SPECIAL PRECOND PRECONDS PRETYPE PFCOND"
                    + " FPOSDEF POSDEF CHOLROFF KNUTHSUMOFF THBND RESUME NOFCOV PARAFILE PARAFPRINT FILE FORMAT";

    private final Set<String> needless;
    private Outcome outcome = Outcome.PREDICTION;
    private String method = "ZERO";
    private boolean interaction;
    private boolean laplace;
    private boolean noEvaluations;
    private boolean expectationOnly;
    private boolean posthoc;
    private boolean ignoresPrior;
    private int starts;
    private Plan.@Nullable Step estimation;
    private Plan.Step evaluation = Plan.Step.of(LikelihoodMethod.FO, 0);
    private Plan.@Nullable Errors errors;
    private boolean asksErrors;
    private int count;

    public EstimationRecords(List<ControlRecord> steps, List<ControlRecord> covariances, Set<String> needless) {
        this.needless = needless;
        for (ControlRecord record : steps) readStep(new Tokens(record));
        for (ControlRecord record : covariances) readCovariance(new Tokens(record));
    }

    private void readStep(Tokens tokens) {
        boolean omitted = false;
        while (tokens.hasNext()) {
            String option = tokens.option(String.join(" ", "PRINT", MEANINGFUL, TUNING, AT_MOST_ONE, ZERO));
            switch (option) {
                case "METHOD" -> method = method(tokens);
                case "CONDITIONAL" -> method = option;
                case "MAXEVALS" -> noEvaluations = Labels.number(tokens.value(), tokens.line()) == 0;
                case "INTERACTION", "NOINTERACTION" -> interaction = !option.startsWith("NO");
                case "LAPLACIAN", "LAPLACE", "NOLAPLACIAN", "NOLAPLACE" -> laplace = !option.startsWith("NO");
                case "POSTHOC", "NOPOSTHOC" -> posthoc = !option.startsWith("NO");
                case "PREDICTION", "LIKELIHOOD" -> outcome = Outcome.valueOf(option);
                case "-2LL", "-2LOGLIKELIHOOD", "-2LLIKELIHOOD" -> outcome = Outcome.MINUS_TWO_LOG;
                case "EONLY" -> expectationOnly = tokens.wholeNumber(0, 4) > 0;
                case "MCETA" -> starts = Math.min(MOST_STARTS, tokens.wholeNumber(0, Integer.MAX_VALUE));
                case "NOPRIOR" -> ignoresPrior = tokens.wholeNumber(0, 1) == 1;
                case "OMITTED" -> omitted = true;
                case "FNLETA", "ETASTYPE", "BOOTDATA", "ETASAMPLES" -> {
                    int value = tokens.wholeNumber(0, Integer.MAX_VALUE);
                    if (value > (AT_MOST_ONE.contains(option) ? 1 : 0))
                        throw tokens.line().unsupported(option + "=" + value);
                    needless.add(option);
                }
                default -> {
                    tokens.skipValue();
                    needless.add(option);
                }
            }
        }
        if (omitted) return;
        count++;
        boolean classical = method.equals("ZERO") || method.equals("CONDITIONAL");

        LikelihoodMethod chosen = !classical
                ? LikelihoodMethod.EXACT
                : laplace
                        ? LikelihoodMethod.LAPLACE
                        : method.equals("ZERO")
                                ? LikelihoodMethod.FO
                                : interaction ? LikelihoodMethod.FOCEI : LikelihoodMethod.FOCE;
        evaluation = new Plan.Step(chosen, interaction || !classical, starts);
        if (!(classical ? noEvaluations : expectationOnly)) estimation = evaluation;
    }

    private static String method(Tokens tokens) {
        String written = tokens.value();
        String name = written.equals("0")
                ? "ZERO"
                : written.equals("1")
                        ? "CONDITIONAL"
                        : Tokens.fullName(written, "ZERO CONDITIONAL SAEM IMPORTANCE IMPMAP ITS ITERATIVE DIRECT");
        if (name.isEmpty())
            throw tokens.line().unsupported("METHOD=" + Words.printable(written), "Use 0, 1, SAEM, IMP or ITS");
        return name;
    }

    private void readCovariance(Tokens tokens) {
        asksErrors = true;
        while (tokens.hasNext()) {
            String option = tokens.option("MATRIX OMITTED " + COVARIANCE_TUNING);
            if (option.equals("OMITTED")) {
                asksErrors = false;
            } else if (option.equals("MATRIX")) {
                errors = switch (Words.fold(tokens.value())) {
                    case "R" -> Plan.Errors.OBSERVED;
                    case "S" -> Plan.Errors.SCORES;
                    case "RSR" -> Plan.Errors.SANDWICH;
                    default ->
                        throw tokens.line().fault("MATRIX is neither R nor S", "Remove it for the sandwich of both");
                };
            } else {
                tokens.skipValue();
                needless.add(option);
            }
        }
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
