package org.proxmix.nonmem.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;

/** The options of a record, one at a time. Blanks and commas part them; = stands alone, and what is in brackets or quotes is one. */
public final class Tokens {
    private record Token(String text, Line line) {}

    private static final Pattern JOINED = Pattern.compile("([A-Za-z_]+)([-+.\\d]+)");

    private final String record;
    private final List<Token> tokens = new ArrayList<>();
    private Line line;
    private int at;

    public Tokens(ControlRecord record) {
        this.record = "$" + record.name();
        line = record.first();
        StringBuilder open = new StringBuilder();
        int depth = 0;
        for (Line each : record.lines()) {
            String text = each.text().replaceFirst("&\\s*$", "") + " ";
            for (int i = 0; i < text.length(); i++) {
                char c = text.charAt(i);
                int close = depth == 0 && open.isEmpty() && (c == '"' || c == '\'') ? text.indexOf(c, i + 1) : -1;
                // A comma just after an = is a value or starts one, as in DELIM=, and FORMAT=,1PE15.8.
                boolean parts = c <= ' ' || (c == ',' && (i == 0 || text.charAt(i - 1) != '='));
                if (depth == 0 && (parts || c == '=' || c == '(')) end(open, each);
                if (close > 0) {
                    tokens.add(new Token(text.substring(i, close + 1), each));
                    i = close;
                } else if (depth > 0 || !parts) {
                    if (depth == 0 && c == '(') line = each;
                    open.append(c);
                    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
                    if (depth < 0) throw each.fault("a ) has no ( before it", "Remove it");
                    if (depth == 0 && (c == ')' || c == '=')) end(open, each);
                }
            }
        }
        if (depth > 0) throw line.fault("a ( is never closed", "Add its )");
        line = record.first();
    }

    /** Those inside brackets that were just read. */
    public Tokens inside(String group) {
        return new Tokens(new ControlRecord(
                record.substring(1), List.of(new Line(line.place(), unwrapped(group), line.comment()))));
    }

    /** Without its brackets or quotes, if it has any. */
    public static String unwrapped(String token) {
        boolean wrapped = token.length() > 1
                && (token.startsWith("(")
                        || ((token.startsWith("\"") || token.startsWith("'"))
                                && token.endsWith(token.substring(0, 1))));
        return wrapped ? token.substring(1, token.length() - 1) : token;
    }

    private void end(StringBuilder open, Line where) {
        if (!open.isEmpty()) tokens.add(new Token(open.toString(), where));
        open.setLength(0);
    }

    public boolean hasNext() {
        return at < tokens.size();
    }

    /** In capitals; empty at the end. */
    public String peek() {
        return hasNext() ? Words.fold(tokens.get(at).text()) : "";
    }

    /** The one after that. */
    public String peekSecond() {
        return at + 1 < tokens.size() ? Words.fold(tokens.get(at + 1).text()) : "";
    }

    /** As it was written. */
    public String next() {
        if (!hasNext()) throw line.fault(record + " ends where a value should follow", "Add the value");
        line = tokens.get(at).line();
        return tokens.get(at++).text();
    }

    /** That of the last one read. */
    public Line line() {
        return line;
    }

    public boolean accept(String token) {
        if (!peek().equals(token)) return false;
        next();
        return true;
    }

    /** What follows an option, with or without an =. */
    public String value() {
        accept("=");
        return next();
    }

    /** Passes over a value, if one follows. */
    public void skipValue() {
        if (peek().equals("=") || peek().startsWith("(") || !Double.isNaN(Numbers.parse(peek()))) value();
    }

    public int wholeNumber(int least, int most) {
        return wholeNumber(unwrapped(value()).strip(), least, most);
    }

    public int wholeNumber(String text, int least, int most) {
        double number = Numbers.parse(text);
        if (number >= least && number <= most && number == Math.rint(number)) return (int) number;
        throw line.fault(
                Words.quote(text) + " in " + record + " is not a whole number from " + least + " to " + most,
                "Correct it");
    }

    /**
     * Reads an option, which may be cut short, or joined to its number as in TOL9. One that is unknown or refused is an error.
     *
     * @param needless takes the name of an idle option, whose value is passed over
     * @return the name of any other, whose value is still to be read; empty for an idle one
     */
    public String option(Vocabulary known, Set<String> needless) {
        String written = next();
        Term term = known.find(written);
        Matcher joined = JOINED.matcher(written);
        if (term == null && joined.matches()) {
            term = known.find(joined.group(1));
            if (term != null && term.value() == Term.Value.NONE) term = null;
            else tokens.add(at, new Token(joined.group(2), line));
        }
        if (term == null)
            throw line.fault(record + " has no option " + Words.quote(written), known.suggestion(written));
        if (term.use() == Term.Use.REFUSED) throw term.refusal(term.name() + " in " + record, line);
        if (term.use() != Term.Use.IDLE) return term.name();
        if (term.value() == Term.Value.REQUIRED) skipRequiredValue(known);
        else if (term.value() == Term.Value.OPTIONAL) skipValue();
        else if (peek().equals("=")) value();
        needless.add(term.name());
        return "";
    }

    /** A value may have lists in it, as in GRD=TG(1,2):TS(3). Where the = is left out, another option is no value. */
    private void skipRequiredValue(Vocabulary known) {
        if (!accept("=") && (!hasNext() || known.find(peek()) != null)) return;
        next();
        while (peek().startsWith("(") || peek().startsWith(":")) next();
    }
}
