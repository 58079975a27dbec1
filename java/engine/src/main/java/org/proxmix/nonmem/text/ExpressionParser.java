package org.proxmix.nonmem.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.api.InputException;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.model.Builtin;

/** Reads Fortran's expressions from one statement, which is in capitals. */
final class ExpressionParser {
    /** Of brackets and signs within each other, and of operations in a statement. Both are followed by recursion. */
    static final int MOST_DEPTH = 100;

    static final int MOST_OPERATIONS = 1000;

    /** In 1.EQ.X, the point is not the number's. */
    private static final Pattern NUMBER =
            Pattern.compile("(\\d++(\\.(?![A-Z]{2,5}\\.)\\d*+)?|\\.\\d++)([ED][-+]?\\d++)?");

    private static final Pattern NAME = Pattern.compile("[A-Z][A-Z0-9_]*+");
    private static final List<Map.Entry<String, Builtin>> RELATIONS = List.of(
            Map.entry(".EQ.", Builtin.EQUAL),
            Map.entry(".EQN.", Builtin.EQUAL),
            Map.entry("==", Builtin.EQUAL),
            Map.entry(".NE.", Builtin.UNEQUAL),
            Map.entry(".NEN.", Builtin.UNEQUAL),
            Map.entry("/=", Builtin.UNEQUAL),
            Map.entry(".LE.", Builtin.AT_MOST),
            Map.entry("<=", Builtin.AT_MOST),
            Map.entry(".LT.", Builtin.LESS),
            Map.entry("<", Builtin.LESS),
            Map.entry(".GE.", Builtin.AT_LEAST),
            Map.entry(">=", Builtin.AT_LEAST),
            Map.entry(".GT.", Builtin.GREATER),
            Map.entry(">", Builtin.GREATER));

    private final String text;
    private final Line line;
    private final Function<Expression.Symbol, Expression> meanings;
    private int at;
    private int depth;
    private int operations;

    ExpressionParser(String text, Line line) {
        this(text, line, symbol -> symbol);
    }

    /** The function gives what a symbol in an expression stands for. */
    ExpressionParser(String text, Line line, Function<Expression.Symbol, Expression> meanings) {
        this.meanings = meanings;
        this.text = text;
        this.line = line;
    }

    private boolean sees(String token) {
        while (at < text.length() && text.charAt(at) <= ' ') at++;
        return text.startsWith(token, at);
    }

    boolean accept(String token) {
        if (!sees(token)) return false;
        at += token.length();
        return true;
    }

    void expect(String token) {
        if (!accept(token)) throw unexpected(token);
    }

    /** What has not been read. */
    String rest() {
        return text.substring(at).strip();
    }

    void expectEnd() {
        if (!rest().isEmpty()) throw unexpected("an operator or the end of the statement");
    }

    private InputException unexpected(String wanted) {
        return line.fault(
                (rest().isEmpty() ? "the statement ends" : Words.quote(rest()) + " stands") + " where " + wanted
                        + " should",
                "Correct it; a statement goes on to the next line only after an &");
    }

    private String match(Pattern pattern) {
        sees("");
        Matcher matcher = pattern.matcher(text).region(at, text.length());
        if (!matcher.lookingAt()) return "";
        at = matcher.end();
        return matcher.group();
    }

    private Expression of(Builtin operator, Expression... operands) {
        if (++operations > MOST_OPERATIONS)
            throw line.fault("the statement has more than " + MOST_OPERATIONS + " operations", "Split it");
        return new Expression.Operation(operator, List.of(operands));
    }

    private Expression nested(Supplier<Expression> part) {
        if (++depth > MOST_DEPTH)
            throw line.fault("the statement is nested more than " + MOST_DEPTH + " levels deep", "Split it");
        Expression found = part.get();
        depth--;
        return found;
    }

    Expression expression() {
        Expression value = conjunction();
        while (accept(".OR.")) value = of(Builtin.OR, value, conjunction());
        return value;
    }

    private Expression conjunction() {
        Expression value = relation();
        while (accept(".AND.")) value = of(Builtin.AND, value, relation());
        return value;
    }

    private Expression relation() {
        if (accept(".NOT.")) return of(Builtin.NOT, nested(this::relation));
        Expression left = sum();
        for (Map.Entry<String, Builtin> relation : RELATIONS) {
            if (accept(relation.getKey())) return of(relation.getValue(), left, sum());
        }
        return left;
    }

    private Expression sum() {
        Expression value = product();
        while (sees("+") || sees("-"))
            value = of(text.charAt(at++) == '+' ? Builtin.ADD : Builtin.SUBTRACT, value, product());
        return value;
    }

    private Expression product() {
        Expression value = signed();
        while (sees("*") || (sees("/") && !sees("/=")))
            value = of(text.charAt(at++) == '*' ? Builtin.MULTIPLY : Builtin.DIVIDE, value, signed());
        return value;
    }

    /** A power binds more tightly than a sign, and to the right. */
    private Expression signed() {
        if (accept("-")) return of(Builtin.NEGATE, nested(this::signed));
        if (accept("+")) return nested(this::signed);
        Expression base = primary();
        return accept("**") ? of(Builtin.POWER, base, nested(this::signed)) : base;
    }

    private Expression primary() {
        if (accept("(")) {
            Expression inner = nested(this::expression);
            expect(")");
            return inner;
        }
        if (accept(".TRUE.")) return new Expression.Constant(1);
        if (accept(".FALSE.")) return new Expression.Constant(0);
        String number = match(NUMBER);
        if (number.isEmpty()) return meanings.apply(symbol());
        if (Double.isNaN(Numbers.parse(number)))
            throw line.fault(Words.quote(number) + " is too large a number", "Correct it");
        return new Expression.Constant(Numbers.parse(number));
    }

    Expression.Symbol symbol() {
        String name = match(NAME);
        if (name.isEmpty()) throw unexpected("a name or a number");
        List<Expression> arguments = new ArrayList<>();
        if (accept("(") && !accept(")")) {
            do arguments.add(nested(this::expression));
            while (accept(","));
            expect(")");
        }
        return new Expression.Symbol(name, List.copyOf(arguments));
    }
}
