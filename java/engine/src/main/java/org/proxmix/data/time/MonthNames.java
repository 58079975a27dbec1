package org.proxmix.data.time;

import java.time.Month;
import java.time.format.TextStyle;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.proxmix.input.Words;

/** The names of months, whole or shortened, in English and the usual languages of Western Europe. */
final class MonthNames {
    private static final List<String> OTHER_LANGUAGES = List.of("de", "fr", "es", "it", "nl", "pt", "sv", "da");

    private MonthNames() {}

    /** From 1 to 12, or 0 if the word names no month, or could name several. */
    static int number(String word) {
        String folded = Words.fold(word);
        if (folded.length() < 3) return 0;
        for (Month month : Month.values()) {
            if (month.name().startsWith(folded)) return month.getValue();
        }
        // Java loads other languages only when they are asked for.
        Set<Integer> found = new HashSet<>();
        for (String language : OTHER_LANGUAGES) {
            for (Month month : Month.values()) {
                for (TextStyle style : List.of(TextStyle.FULL, TextStyle.SHORT)) {
                    if (Words.fold(month.getDisplayName(style, Locale.forLanguageTag(language)))
                            .startsWith(folded)) found.add(month.getValue());
                }
            }
        }
        return found.size() == 1 ? found.iterator().next() : 0;
    }
}
