package org.proxmix.verify;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.nonmem.TableFile;
import org.proxmix.nonmem.record.Parameters;

/**
 * What the listing of a NONMEM run, of version V to 7, says about its first problem. The first character of a line is a printer's
 * control, which some tools strip.
 */
final class Listing {
    private static final String BANNER = "NONLINEAR MIXED EFFECTS MODEL PROGRAM";
    /** A run that NM-TRAN refused has no banner. */
    private static final Pattern MARK =
            Pattern.compile("(?m)^[1 \\f]{0,2}(" + BANNER + " \\(NONMEM\\)|NM-TRAN MESSAGES)");

    private static final Pattern OWN = Pattern.compile(BANNER + ".*\\R?.*Proxmix");
    private static final Pattern FIRST_RECORD = Pattern.compile("(?m)^[ \\t]*\\$[A-Za-z]{2}");
    private static final Pattern AFTER_ECHO = Pattern.compile(
            "(?m)^[1 \\f]*(NM-TRAN MESSAGES|WARNINGS AND ERRORS|License Registered|AN ERROR WAS FOUND|Note: Analytical|"
                    + BANNER + ")");
    private static final Pattern LATER_PROBLEM = Pattern.compile("(?m)^ ?PROBLEM NO\\.: +2\\b");
    private static final Pattern METHOD = Pattern.compile("(?m)(?:^ ?#TBLN: *(\\d{1,9})\\s+)?^ ?#METH:(.*)");
    private static final Pattern OBJECTIVE = Pattern.compile("(?m)^ ?(?:#OBJV:)?\\*{30,}+ +([^\\s*]+) +\\*{30}");
    private static final Pattern ITERATION = Pattern.compile("(?m)^ ?iteration +\\d+ +OBJ= *(\\S+)");
    private static final Pattern SEARCHED = Pattern.compile("(?m)^ ?NPARAMETR:((?:\\s++[-\\d.]++E?[-+]\\d++)++)");
    private static final Pattern ENTRY = Pattern.compile("-?\\d\\.\\d+E?[-+]\\d+|\\.{9}");

    private final String text;
    /** From NONMEM's banner to the end of the first problem; empty if NONMEM never started. */
    private final String body;

    /** The text has \n between its lines. */
    Listing(String text) {
        this.text = text;
        int start = text.indexOf(BANNER);
        Matcher later = LATER_PROBLEM.matcher(text);
        body = start < 0 ? "" : text.substring(start, later.find(start) ? later.start() : text.length());
    }

    /** Whether the beginning of a file is that of a listing. */
    static boolean isListing(String beginning) {
        return (beginning.contains(BANNER) || beginning.contains("NM-TRAN"))
                && MARK.matcher(beginning).find();
    }

    static boolean isProxmixs(String beginning) {
        return OWN.matcher(beginning).find();
    }

    /** The control stream that the listing repeats, after as many empty lines as keep their numbers. Empty if it has none. */
    String echo() {
        Matcher end = AFTER_ECHO.matcher(text);
        Matcher start = FIRST_RECORD.matcher(text);
        if (!end.find() || !start.region(0, end.start()).find()) return "";
        return text.substring(0, start.start()).replaceAll("[^\\n]", "") + text.substring(start.start(), end.start());
    }

    boolean started() {
        return !body.isEmpty();
    }

    /** The beginning of the text of $PROBLEM. */
    String title() {
        Matcher found = Pattern.compile("PROBLEM NO\\.: +1 *\\n(.*)").matcher(body);
        return found.find() ? found.group(1).strip() : "";
    }

    /** How many records NONMEM read; -1 if it does not say. */
    int records() {
        return count("NO. OF DATA RECS IN DATA SET");
    }

    int observations() {
        return count("TOT. NO. OF OBS RECS");
    }

    private int count(String label) {
        Matcher found = Pattern.compile(Pattern.quote(label) + ": *(\\d{1,9})").matcher(body);
        return found.find() ? Integer.parseInt(found.group(1)) : -1;
    }

    /** The names that $ESTIMATION gave the .ext file. */
    List<String> rawFiles() {
        return Pattern.compile("RAW OUTPUT FILE \\(FILE\\): *(\\S.*)")
                .matcher(body)
                .results()
                .map(found -> found.group(1).strip())
                .distinct()
                .toList();
    }

    /** One for each $ESTIMATION that began. Before NONMEM 7 there is at most one, and it has no title. */
    List<Step> steps() {
        List<MatchResult> heads = METHOD.matcher(body).results().toList();
        if (heads.isEmpty()) {
            boolean omitted = says(body, "ESTIMATION STEP OMITTED") || !body.contains("ESTIMATION STEP OMITTED");
            return OBJECTIVE.matcher(body).find() ? List.of(step(0, omitted ? "Evaluation" : "", body)) : List.of();
        }
        List<Step> steps = new ArrayList<>();
        for (int k = 0; k < heads.size(); k++) {
            MatchResult head = heads.get(k);
            // SIR belongs to $COVARIANCE.
            if (head.group(2).contains("(SIR)")) continue;
            steps.add(step(
                    head.group(1) == null ? 0 : Integer.parseInt(head.group(1)),
                    head.group(2).strip(),
                    body.substring(
                            head.end(), k + 1 < heads.size() ? heads.get(k + 1).start() : body.length())));
        }
        return steps;
    }

    private static boolean says(String part, String label) {
        return Pattern.compile(Pattern.quote(label) + ": *YES").matcher(part).find();
    }

    private static Step step(int table, String title, String part) {
        Matcher shown = OBJECTIVE.matcher(part);
        double objective = shown.find() ? TableFile.number(shown.group(1)) : Double.NaN;
        Matcher plain =
                Pattern.compile("FUNCTION VALUE WITHOUT CONSTANT: *(\\S+)").matcher(part);
        boolean hasConstant =
                (says(part, "LNTWOPI") || says(part, "(OLNTWOPI)") || says(part, "(PRIORC)")) && plain.find();
        return new Step(
                table,
                title,
                Step.approximation(title
                        + (says(part, "LAPLACIAN OBJ. FUNC.") ? " Laplacian" : "")
                        + (says(part, "CONDITIONAL ESTIMATES USED") ? " Conditional" : "")
                        + (says(part, "EPS-ETA INTERACTION") ? " Interaction" : "")),
                objective,
                hasConstant ? objective - TableFile.number(plain.group(1)) : 0,
                Step.noise(ITERATION
                        .matcher(part)
                        .results()
                        .map(found -> TableFile.number(found.group(1)))
                        .toList()),
                sharpened(estimates(part), part));
    }

    /** THETA is printed as a vector, and OMEGA and SIGMA by the rows of their lower triangles, with three digits each. */
    private static Map<String, Printed> estimates(String part) {
        Map<String, Printed> estimates = new LinkedHashMap<>();
        int start = part.indexOf("FINAL PARAMETER ESTIMATE");
        if (start < 0) return estimates;
        String array = "";
        int row = 0;
        int column = 0;
        for (String line : (Iterable<String>) part.substring(start).lines()::iterator) {
            if (line.contains(" - VECTOR OF FIXED") || line.contains(" - COV MATRIX FOR")) {
                array = line.replaceFirst(".*(THETA|OMEGA|SIGMA) - .*", "$1");
                row = 0;
                column = 0;
            } else if (line.contains("***") && !array.isEmpty()) {
                break;
            } else if (!array.isEmpty() && ENTRY.matcher(line).replaceAll("").matches("\\s*(\\+|E[\\w()]+)?\\s*")) {
                for (MatchResult entry : ENTRY.matcher(line).results().toList()) {
                    estimates.put(
                            array.equals("THETA")
                                    ? Parameters.thetaName(row++)
                                    : Parameters.entryName(array, row, column++),
                            entry.group().startsWith(".") ? new Printed(0, 0) : Printed.of(entry.group()));
                    if (column > row) {
                        row++;
                        column = 0;
                    }
                }
            }
        }
        return estimates;
    }

    /**
     * From version 7.2, the last iteration shows what was searched for with five digits, but without names. An estimate takes the one
     * such number that rounds to it, where that rounds to no other estimate; THETAs that round alike take theirs in order.
     */
    private static Map<String, Printed> sharpened(Map<String, Printed> rough, String part) {
        List<Printed> fine = SEARCHED.matcher(part)
                .results()
                .reduce((earlier, later) -> later)
                .map(last -> ENTRY.matcher(last.group(1))
                        .results()
                        .map(entry -> Printed.of(entry.group()))
                        .toList())
                .orElse(List.of());
        Map<String, Printed> sharp = new LinkedHashMap<>(rough);
        rough.forEach((name, estimate) -> {
            List<Printed> offered = fine.stream().filter(estimate::overlaps).toList();
            List<String> alike = rough.keySet().stream()
                    .filter(other -> estimate.equals(rough.get(other)))
                    .toList();
            boolean repeats = offered.size() == 1 && alike.stream().allMatch(Listing::isVariance);
            if (repeats || offered.size() == alike.size())
                sharp.put(name, offered.get(repeats ? 0 : alike.indexOf(name)));
        });
        return sharp;
    }

    /** A block that is the SAME as another repeats its entries, and is searched for once. */
    private static boolean isVariance(String name) {
        return name.startsWith(Parameters.OMEGA);
    }
}
