package org.proxmix.nonmem.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.api.InputException;
import org.proxmix.input.Words;

/**
 * One record of a control stream.
 *
 * @param name in full and without its $, as in ESTIMATION
 */
public record ControlRecord(String name, List<Line> lines) {
    private static final Pattern PROBLEM = Pattern.compile("(?im)^[ \\t]*\\$PRO(B|BL|BLE|BLEM)?\\b");
    private static final Pattern START = Pattern.compile("\\s*\\$([A-Za-z]*)(.*)", Pattern.DOTALL);
    /** A name may be cut to three letters or more; the first that fits is meant. */
    private static final List<String> NAMES =
            List.of(("PROBLEM INPUT DATA SUBROUTINES ABBREVIATED MODEL PK PRED ERROR DES MIX INFN THETA OMEGA SIGMA"
                            + " THETAP THETAPV OMEGAP OMEGAPD SIGMAP SIGMAPD PRIOR ESTIMATION COVARIANCE SIMULATION TABLE SCATTERPLOT SIZES WARNINGS TOL"
                            + " CONTR ANNEAL AES AESINITIAL BIND CHAIN DEFAULT DESIGN ETAS PHIS INCLUDE INDEX LEVEL MSFI NONPARAMETRIC OLKJDF OMIT OVARF"
                            + " RCOV RCOVI SLKJDF SUPER SVARF THETAI THETAR TTDF")
                    .split(" "));

    private static final Map<String, String> OTHER_NAMES = Map.of(
            "ESTM",
            "ESTIMATION",
            "ESTIMATE",
            "ESTIMATION",
            "COVR",
            "COVARIANCE",
            "SIML",
            "SIMULATION",
            "SIMULATE",
            "SIMULATION",
            "SUBS",
            "SUBROUTINES",
            "THTA",
            "THETA",
            "INFILE",
            "DATA",
            "SCATTERS",
            "SCATTERPLOT",
            "INPT",
            "INPUT");

    /** Whether a text has a $PROBLEM record. */
    public static boolean isStream(String text) {
        return text.indexOf('$') >= 0 && PROBLEM.matcher(text).find();
    }

    /** The text has \n between its lines. */
    public static List<ControlRecord> split(String text, String source) {
        List<ControlRecord> records = new ArrayList<>();
        String[] lines = text.replace('\u00a0', ' ').replace('\032', ' ').split("\n", -1);
        for (int i = 0; i < lines.length; i++) {
            String place = source + ", line " + (i + 1);
            Matcher start = START.matcher(lines[i]);
            boolean starts = start.matches();
            if (starts) records.add(new ControlRecord(fullName(start.group(1), place), new ArrayList<>()));
            Line line = line(place, starts ? start.group(2) : lines[i]);
            if (!records.isEmpty()) records.get(records.size() - 1).lines.add(line);
            else if (!line.text().isBlank())
                throw line.fault(
                        Words.quote(line.text().strip()) + " stands before the first record", "Start a comment with ;");
        }
        return records;
    }

    private static Line line(String place, String text) {
        int at = text.indexOf(';');
        // As in IGNORE=';'.
        if (at > 0 && (text.startsWith("';'", at - 1) || text.startsWith("\";\"", at - 1)))
            at = text.indexOf(';', at + 1);
        return at < 0 ? new Line(place, text, "") : new Line(place, text.substring(0, at), text.substring(at + 1));
    }

    private static String fullName(String written, String place) {
        String name = Words.fold(written);
        if (NAMES.contains(name)) return name;
        if (OTHER_NAMES.containsKey(name)) return OTHER_NAMES.get(name);
        for (String known : NAMES) {
            if (name.length() >= 3 && (known.startsWith(name) || name.equals(known + "S"))) return known;
        }
        throw new InputException(place, "there is no record " + Words.quote("$" + written), Words.suggest(name, NAMES));
    }

    public Line first() {
        return lines.get(0);
    }
}
