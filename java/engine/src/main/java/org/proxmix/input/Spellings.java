package org.proxmix.input;

import java.text.Normalizer;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Finds names that differ only as two people's typing does: in letter case, spaces or full stops. */
public final class Spellings {
    private static final Pattern IDLE = Pattern.compile("[.\\s]");

    private static final int MOST_PAIRS = 5;

    private Spellings() {}

    public static boolean areAlike(String first, String second) {
        return loosely(first).equals(loosely(second));
    }

    private static String loosely(String name) {
        return IDLE.matcher(Words.fold(Normalizer.normalize(name, Normalizer.Form.NFKC)))
                .replaceAll("");
    }

    /** Of the first few pairs among distinct names. The warning begins with the opening, as in "SEX has the levels". */
    public static void warnOfTwins(String opening, Collection<String> names, Notes notes) {
        Map<String, String> spellings = new HashMap<>();
        int left = MOST_PAIRS;
        for (String name : names) {
            String other = Double.isNaN(Numbers.parse(name)) ? spellings.put(loosely(name), name) : null;
            if (other != null && left-- > 0)
                notes.warn(opening + " " + Words.quote(other) + " and " + Words.quote(name)
                        + ", which count as different. If they are the same, spell them alike.");
        }
    }
}
