package org.proxmix.nonmem.text;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.Words;

/** The sections of {@link TermTable}: the words that may stand in one place of a control stream. */
public enum Vocabulary {
    RECORDS("Records"),
    ITEMS("Data items"),
    DATA("$DATA"),
    SUBROUTINES("$SUBROUTINES"),
    MODEL("$MODEL"),
    COMPARTMENT("Attributes of a compartment"),
    ABBREVIATED("$ABBREVIATED"),
    THETA("$THETA"),
    OMEGA("$OMEGA and $SIGMA"),
    PRIOR("$PRIOR"),
    ESTIMATION("$ESTIMATION"),
    METHOD("Values of METHOD"),
    COVARIANCE("$COVARIANCE"),
    SIMULATION("$SIMULATION"),
    SOURCE("Attributes of a random source"),
    TABLE("$TABLE"),
    TABLE_ITEMS("Items that NONMEM computes for tables"),
    READ("Variables that code reads"),
    SET("Variables that code sets"),
    READ_WITH_PREDPP("Variables that code reads, with PREDPP"),
    SET_WITH_PREDPP("Variables that code sets, with PREDPP"),
    READ_IF_INCLUDED("Variables that code reads, after INCLUDE nonmem_reserved_general"),
    SET_IF_INCLUDED("Variables that code sets, after INCLUDE nonmem_reserved_general");

    /** NM-TRAN takes this many of an option's first letters for the whole. */
    private static final int SHORTEST = 3;

    /** Each section is parsed when it is first asked for, since a stream uses few. */
    private static final Section[] PARSED = new Section[values().length];

    private record Section(List<Term> terms, Map<String, Term> bySpelling) {}

    public final String title;

    Vocabulary(String title) {
        this.title = title;
    }

    /** In the table's order. */
    public List<Term> terms() {
        return section().terms();
    }

    /**
     * The term that is spelled just so, in capitals; null if there is none. S2 finds the term Sn, and an element such as A(2) finds A().
     */
    public @Nullable Term exactly(String word) {
        int bracket = word.indexOf('(');
        String key = bracket < 0 ? word : word.substring(0, bracket) + "()";
        Term term = section().bySpelling().get(key);
        return term != null ? term : section().bySpelling().get(withoutNumbers(key));
    }

    /** The term that a word spells, or else the first that it is a short form of; null if there is none. */
    public @Nullable Term find(String written) {
        String word = Words.fold(written);
        Term exact = section().bySpelling().get(word);
        if (exact != null || word.length() < SHORTEST) return exact;
        for (Term term : terms()) {
            for (String spelling : term.spellings()) {
                if (spelling.startsWith(word)) return term;
            }
        }
        return null;
    }

    /** The name of what {@link #find} finds; empty for nothing. */
    public String nameOf(String written) {
        Term term = find(written);
        return term == null ? "" : term.name();
    }

    /** The remedy for a word that is not found. */
    public String suggestion(String written) {
        return Words.suggest(
                Words.fold(written), terms().stream().map(Term::name).toList());
    }

    private static String withoutNumbers(String word) {
        StringBuilder pattern = new StringBuilder();
        for (int i = 0; i < word.length(); i++) {
            if (!Character.isDigit(word.charAt(i))) pattern.append(word.charAt(i));
            else if (i == 0 || !Character.isDigit(word.charAt(i - 1))) pattern.append('n');
        }
        return pattern.toString();
    }

    private Section section() {
        synchronized (PARSED) {
            if (PARSED[ordinal()] == null) PARSED[ordinal()] = parse();
            return PARSED[ordinal()];
        }
    }

    private Section parse() {
        String heading = "[" + name() + "]\n";
        int start = TermTable.TEXT.indexOf(heading) + heading.length();
        String rows = TermTable.TEXT.substring(start, TermTable.TEXT.indexOf("\n\n", start));
        List<Term> terms = new ArrayList<>();
        Map<String, Term> bySpelling = new HashMap<>();
        for (String row : rows.replace("\n    ", " ").split("\n", -1)) {
            String[] cells = row.split("\\|", -1);
            Term.Use use = Term.Use.valueOf(Words.fold(cells[0].strip()));
            for (String word : cells[1].strip().split(" ", -1))
                terms.add(term(word, use, cells[2].strip(), cells.length > 3 ? cells[3].strip() : ""));
        }
        for (Term term : terms) {
            for (String spelling : term.spellings()) {
                if (bySpelling.put(spelling, term) != null)
                    throw new IllegalStateException(spelling + " stands twice under " + this);
            }
        }
        return new Section(List.copyOf(terms), bySpelling);
    }

    private static Term term(String word, Term.Use use, String note, String remedy) {
        int colon = word.indexOf(':');
        Term.Value value =
                word.endsWith("=") ? Term.Value.REQUIRED : word.endsWith("?") ? Term.Value.OPTIONAL : Term.Value.NONE;
        int end = colon >= 0 ? colon : word.length() - (value == Term.Value.NONE ? 0 : 1);
        return new Term(
                List.of(word.substring(0, end).split("/", -1)),
                use,
                value,
                colon < 0 ? OptionalDouble.empty() : OptionalDouble.of(Double.parseDouble(word.substring(colon + 1))),
                note,
                remedy);
    }
}
