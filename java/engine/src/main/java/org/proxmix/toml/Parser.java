package org.proxmix.toml;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.api.InputException;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.model.Builtin;
import org.proxmix.model.Node;

/** Parses one expression by recursive descent. From loosest to tightest: or, and, not, comparisons, + -, * /, -, ^. */
public final class Parser {
    static final int DEEPEST_NESTING = 100;
    static final int MOST_OPERATIONS = 400;

    private static final Map<String, Builtin> FUNCTIONS = Builtin.functions();
    private static final List<Builtin> COMPARISONS =
            List.of(Builtin.AT_MOST, Builtin.AT_LEAST, Builtin.LESS, Builtin.GREATER, Builtin.EQUAL, Builtin.UNEQUAL);

    /** Straight, and as word processors curl them. */
    private static final String QUOTES = "\"“”„'‘’";

    private static final int DOUBLE_QUOTES = 4;

    /** A variant that is named by its place, such as 1:12345 or chrX:500:A:G. */
    private static final Pattern LOCUS = Pattern.compile("[\\w.]++(?::[\\w.]++)++");

    private final String text;
    private final String place;
    private int at;
    private int nesting;
    private int operations;

    private Parser(String text, String place) {
        this.text = text;
        this.place = place;
    }

    /** The place is the file and line that messages name. */
    public static Node parse(String text, String place) {
        Parser parser = new Parser(text, place);
        Node node = parser.disjunction();
        if (parser.peek() != 0 || parser.at < text.length())
            throw parser.expected(
                    "an operator or the end of the line; a column with an unusual name goes in backticks, as in `body weight`");
        return node;
    }

    /** A column's name as an expression writes it. */
    public static String written(String column) {
        return isName(column) || LOCUS.matcher(column).matches() ? column : "`" + column + "`";
    }

    static boolean isName(String word) {
        Parser parser = new Parser(word, "");
        return !word.isEmpty()
                && parser.word().equals(word)
                && !Set.of("and", "or", "not").contains(word);
    }

    private Node disjunction() {
        Node left = conjunction();
        while (accept("or")) left = call(Builtin.OR, left, conjunction());
        return left;
    }

    private Node conjunction() {
        Node left = negation();
        while (accept("and")) left = call(Builtin.AND, left, negation());
        return left;
    }

    private Node negation() {
        return accept("not") ? call(Builtin.NOT, nested(this::negation)) : comparison();
    }

    private Node comparison() {
        Node left = sum();
        for (Builtin comparison : COMPARISONS) {
            if (!accept(comparison.spelling)) continue;
            boolean equality = comparison == Builtin.EQUAL || comparison == Builtin.UNEQUAL;
            if (equality && left instanceof Node.Name column && QUOTES.indexOf(peek()) >= 0) {
                String closers = QUOTES.indexOf(peek()) < DOUBLE_QUOTES
                        ? QUOTES.substring(0, DOUBLE_QUOTES)
                        : QUOTES.substring(DOUBLE_QUOTES);
                Node level =
                        new Node.Level(column.name(), quoted(peek() < 0x80 ? String.valueOf(peek()) : closers), place);
                return comparison == Builtin.EQUAL ? level : call(Builtin.NOT, level);
            }
            return call(comparison, left, sum());
        }
        return left;
    }

    private Node sum() {
        Node left = product();
        while (peek() == '+' || peek() == '-')
            left = call(text.charAt(at++) == '+' ? Builtin.ADD : Builtin.SUBTRACT, left, product());
        return left;
    }

    private Node product() {
        Node left = signed();
        while (peek() == '*' || peek() == '/')
            left = call(text.charAt(at++) == '*' ? Builtin.MULTIPLY : Builtin.DIVIDE, left, signed());
        return left;
    }

    private Node signed() {
        if (accept("-")) return call(Builtin.NEGATE, nested(this::signed));
        if (accept("+")) return nested(this::signed);
        Node base = atom();
        return accept("^") || accept("**") ? call(Builtin.POWER, base, nested(this::signed)) : base;
    }

    private Node atom() {
        if (accept("(")) {
            Node inner = nested(this::disjunction);
            if (!accept(")")) throw expected("')'");
            return inner;
        }
        if (peek() == '`') return new Node.Name(quoted("`"), place);
        if (text.indexOf(':', at) > 0) {
            Matcher locus = LOCUS.matcher(text).region(at, text.length());
            if (locus.lookingAt()) {
                at = locus.end();
                return new Node.Name(locus.group(), place);
            }
        }
        if (isDigit(peek()) || peek() == '.') return number();
        String name = word();
        if (name.isEmpty()) throw expected("a number, a name or '('");
        if (!accept("(")) return new Node.Name(name, place);
        if (name.equals("tad") || name.equals("lastdose")) return latestDose(name);
        return name.equals("pk") ? kinetics() : function(name);
    }

    private Node latestDose(String function) {
        String compartment = word();
        if (compartment.isEmpty() || !accept(")")) throw expected("one compartment, as in " + function + "(depot)");
        return new Node.LatestDose(compartment, function.equals("tad"), place);
    }

    private Node function(String name) {
        Builtin function = FUNCTIONS.get(name);
        if (function == null)
            throw new InputException(
                    place, "there is no function " + Words.quote(name), Words.suggest(name, FUNCTIONS.keySet()));
        List<Node> arguments = new ArrayList<>();
        do {
            arguments.add(nested(this::disjunction));
        } while (accept(","));
        if (!accept(")")) throw expected("',' or ')'");
        if (arguments.size() != function.arity) {
            throw new InputException(
                    place,
                    name + "(...) has " + Words.count(arguments.size(), "argument"),
                    "Give it " + function.arity);
        }
        return call(function, arguments.toArray(new Node[0]));
    }

    private Node kinetics() {
        Map<String, Node> arguments = new LinkedHashMap<>();
        do {
            String name = word();
            if (name.isEmpty()) throw expected("the name of an argument, such as V");
            if (arguments.put(name, accept("=") ? nested(this::disjunction) : new Node.Name(name, place)) != null) {
                throw new InputException(place, "pk(...) has " + Words.quote(name) + " twice", "Remove one");
            }
        } while (accept(","));
        if (!accept(")")) throw expected("',' or ')'; an expression needs its argument's name, as in V = 2 * V1");
        return new Node.Kinetics(arguments, place);
    }

    private Node number() {
        int start = at;
        while (isDigit(current()) || current() == '.') at++;
        if (current() == 'e' || current() == 'E') {
            at++;
            if (current() == '+' || current() == '-') at++;
            while (isDigit(current())) at++;
        }
        double value = Numbers.parse(text.substring(start, at));
        if (Double.isNaN(value))
            throw new InputException(
                    place, Words.quote(text.substring(start, at)) + " is not a number", "Write it like 1.5 or 2e-3");
        return new Node.Literal(value);
    }

    private String quoted(String closers) {
        int end = at + 1;
        while (end < text.length() && closers.indexOf(text.charAt(end)) < 0) end++;
        if (end == text.length()) throw expected("text that ends with its quote");
        String inside = text.substring(at + 1, end);
        at = end + 1;
        return inside;
    }

    private String word() {
        if (!Character.isLetter(peek()) && peek() != '_') return "";
        int start = at;
        while (isWordPart(current())) at++;
        return text.substring(start, at);
    }

    private Node nested(Supplier<Node> rule) {
        if (++nesting > DEEPEST_NESTING) {
            throw new InputException(
                    place,
                    "the expression is nested more than " + DEEPEST_NESTING + " deep",
                    "Split it into several assignments");
        }
        Node node = rule.get();
        nesting--;
        return node;
    }

    private Node call(Builtin function, Node... arguments) {
        if (++operations > MOST_OPERATIONS) {
            throw new InputException(
                    place,
                    "the expression has more than " + MOST_OPERATIONS + " operations",
                    "Split it into several assignments");
        }
        return new Node.Call(function, List.of(arguments));
    }

    private boolean accept(String token) {
        if (peek() == 0 || !text.startsWith(token, at)) return false;
        int end = at + token.length();
        if (Character.isLetter(token.charAt(0)) && end < text.length() && isWordPart(text.charAt(end))) return false;
        at = end;
        return true;
    }

    /** Skips spaces and any comment, and returns the next character, or 0 at the end. */
    private char peek() {
        while (Character.isWhitespace(current()) || Character.isSpaceChar(current())) at++;
        if (current() == '#') at = text.length();
        return current();
    }

    private char current() {
        return at < text.length() ? text.charAt(at) : 0;
    }

    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }

    private static boolean isWordPart(char c) {
        return Character.isLetterOrDigit(c) || c == '_' || c == '.';
    }

    private InputException expected(String what) {
        String found = at < text.length()
                ? "unexpected " + Words.quote(text.substring(at))
                : "the expression " + Words.quote(text.strip()) + " ends too early";
        return new InputException(place, found, "Expected " + what);
    }
}
