package org.proxmix.nonmem.record;

import java.util.Deque;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Term;
import org.proxmix.nonmem.text.Tokens;
import org.proxmix.nonmem.text.Vocabulary;

/** What $THETA, $OMEGA and $SIGMA share: numbers, repeats such as x3, names and comments. */
final class Labels {
    /** Of THETAs, and of the rows of OMEGA or SIGMA, with any that are for priors. */
    static final int MOST_VALUES = 1000;

    private static final int LONGEST = 40;

    private Labels() {}

    static boolean startsValue(String token) {
        return token.matches("(?s)[-+(.\\d].*");
    }

    static double number(String text, Line line) {
        double number = Numbers.parse(text);
        if (Double.isNaN(number))
            throw line.fault(Words.quote(text) + " is not a number", "Correct it, or start a comment with ;");
        return number;
    }

    /** The n of any xn that follows; otherwise 1. */
    static int repeats(Tokens tokens) {
        if (!tokens.peek().matches("X\\d*")) return 1;
        String count = tokens.next().substring(1);
        return tokens.wholeNumber(count.isEmpty() ? tokens.next() : count, 1, MOST_VALUES);
    }

    /** Whether the next word names a value. One that only starts like an option, as COV does, is a name if an = follows. */
    static boolean isName(Tokens tokens, Vocabulary options) {
        Term term = options.find(tokens.peek());
        return term == null
                || (term.value() == Term.Value.NONE && tokens.peekSecond().equals("="));
    }

    /** As in CL=(0, 1). */
    static String name(Tokens tokens) {
        String name = tokens.next();
        if (!tokens.accept("="))
            throw tokens.line()
                    .fault(
                            Words.quote(name) + " is neither a number nor a known option",
                            "Correct it, or start a comment with ;");
        return Words.fold(name);
    }

    static void addNames(Tokens tokens, Deque<String> names) {
        for (Tokens inside = tokens.inside(tokens.value()); inside.hasNext(); ) names.add(Words.fold(inside.next()));
    }

    /** The name, or else the comment's first part, without any number that it starts with. */
    static String of(String name, String comment) {
        if (!name.isEmpty()) return name;
        for (String part : comment.split(";", -1)) {
            String label = part.strip()
                    .replaceFirst("^\\[(?:[A-Za-z]|(.*))]$", "$1")
                    .replaceFirst("(?i)^[-\\s]*((THETA|TH|ETA|EPS|OMEGA|SIGMA)?\\s*\\(?\\d+\\)?([-.:_\\s]+|$))?", "")
                    .replaceAll("\\s+", " ");
            if (!label.isEmpty())
                return label.substring(0, Math.min(LONGEST, label.length())).strip();
        }
        return "";
    }
}
