package org.proxmix.nonmem.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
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
        String name = Vocabulary.RECORDS.nameOf(written);
        // A name may also stand in the plural.
        if (name.isEmpty()) name = Vocabulary.RECORDS.nameOf(written.replaceFirst("(?i)S$", ""));
        if (name.isEmpty())
            throw new InputException(
                    place, "there is no record " + Words.quote("$" + written), Vocabulary.RECORDS.suggestion(written));
        return name;
    }

    /** What Proxmix does with a record of this name. */
    public Term term() {
        return Objects.requireNonNull(Vocabulary.RECORDS.find(name));
    }

    public Line first() {
        return lines.get(0);
    }
}
