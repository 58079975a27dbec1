package org.proxmix.reference;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.special.Gamma;

/** Reads an expression of either model language, by recursive descent. */
final class Parser {
    private static final Pattern TOKEN =
            Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eED][-+]?\\d+)?|\\w+|\"[^\"]*\"|[<>=!]=|\\S");
    private static final String[][] FORTRAN = {
        {"**", "^"},
        {"/=", "!="},
        {".EQ.", "=="},
        {".NE.", "!="},
        {".LT.", "<"},
        {".LE.", "<="},
        {".GT.", ">"},
        {".GE.", ">="},
        {".AND.", " and "},
        {".OR.", " or "},
        {".NOT.", " not "}
    };
    private static final Map<String, DoubleUnaryOperator> UNARY = Map.ofEntries(
            Map.entry("exp", Math::exp),
            Map.entry("log", Math::log),
            Map.entry("log10", Math::log10),
            Map.entry("sqrt", Math::sqrt),
            Map.entry("abs", Math::abs),
            Map.entry("floor", Math::floor),
            Map.entry("int", x -> x < 0 ? Math.ceil(x) : Math.floor(x)),
            Map.entry("sin", Math::sin),
            Map.entry("cos", Math::cos),
            Map.entry("tan", Math::tan),
            Map.entry("asin", Math::asin),
            Map.entry("acos", Math::acos),
            Map.entry("atan", Math::atan),
            Map.entry("lgamma", Gamma::logGamma),
            Map.entry("gamln", Gamma::logGamma),
            Map.entry("expit", Parser::expit),
            Map.entry("logit", Parser::logit),
            Map.entry("phi", Parser::phi),
            Map.entry("probit", Parser::probit));
    private static final Map<String, DoubleBinaryOperator> BINARY = Map.ofEntries(
            Map.entry("or", (a, b) -> a != 0 || b != 0 ? 1 : 0),
            Map.entry("and", (a, b) -> a != 0 && b != 0 ? 1 : 0),
            Map.entry("<", (a, b) -> a < b ? 1 : 0),
            Map.entry("<=", (a, b) -> a <= b ? 1 : 0),
            Map.entry(">", (a, b) -> a > b ? 1 : 0),
            Map.entry(">=", (a, b) -> a >= b ? 1 : 0),
            Map.entry("==", (a, b) -> a == b ? 1 : 0),
            Map.entry("!=", (a, b) -> a != b ? 1 : 0),
            Map.entry("^", Math::pow),
            Map.entry("min", Math::min),
            Map.entry("max", Math::max),
            Map.entry("mod", (a, b) -> a % b));

    private final Names names;
    private final List<String> tokens;
    private int next;

    private Parser(String text, Names names) {
        this.names = names;
        this.tokens = tokens(text);
    }

    static Expression parse(String text, Names names) {
        Parser parser = new Parser(text, names);
        Expression expression = parser.either();
        if (parser.next < parser.tokens.size()) throw new IllegalArgumentException("cannot read " + text);
        return expression;
    }

    static List<String> tokens(String text) {
        String plain = text;
        for (String[] spelling : FORTRAN) plain = plain.replace(spelling[0], spelling[1]);
        return TOKEN.matcher(plain).results().map(MatchResult::group).toList();
    }

    static double expit(double x) {
        return 1 / (1 + Math.exp(-x));
    }

    static double logit(double p) {
        return Math.log(p / (1 - p));
    }

    static double phi(double x) {
        return Erf.erfc(-x / Math.sqrt(2)) / 2;
    }

    static double probit(double p) {
        return Math.sqrt(2) * Erf.erfInv(2 * p - 1);
    }

    private Expression either() {
        return chain(() -> chain(this::negation, "and"), "or");
    }

    private Expression negation() {
        if (!take("not")) return chain(this::sum, "<", "<=", ">", ">=", "==", "!=");
        Expression operand = negation();
        return values -> operand.of(values) == 0 ? 1 : 0;
    }

    private Expression sum() {
        return chain(() -> chain(this::signed, "*", "/"), "+", "-");
    }

    /** A power binds more tightly than a sign, and from the right. */
    private Expression signed() {
        if (take("+")) return signed();
        if (take("-")) {
            Expression operand = signed();
            return values -> -operand.of(values);
        }
        Expression base = atom();
        return take("^") ? apply("^", base, signed()) : base;
    }

    private Expression atom() {
        String token = tokens.get(next++);
        if (token.equals("(")) return arguments().get(0);
        if (token.matches("[\\d.\"].*")) {
            double constant = Row.number(token.replace("\"", ""));
            return values -> constant;
        }
        if (!take("(")) return variable(token);
        String function = token.toLowerCase(Locale.ROOT);
        DoubleUnaryOperator unary = UNARY.get(function);
        if (unary != null) {
            Expression operand = arguments().get(0);
            return values -> unary.applyAsDouble(operand.of(values));
        }
        if (BINARY.containsKey(function))
            return arguments().stream().reduce((a, b) -> apply(function, a, b)).orElseThrow();
        if (token.equals("if")) {
            List<Expression> parts = arguments();
            return values -> parts.get(parts.get(0).of(values) != 0 ? 1 : 2).of(values);
        }
        StringBuilder subscripted = new StringBuilder(token + "(");
        while (!take(")")) subscripted.append(tokens.get(next++));
        return variable(subscripted + ")");
    }

    private Expression variable(String name) {
        int place = names.add(name);
        return values -> values[place];
    }

    private List<Expression> arguments() {
        List<Expression> arguments = new ArrayList<>();
        do arguments.add(either());
        while (take(","));
        if (!take(")")) throw new IllegalArgumentException("an open bracket in " + tokens);
        return arguments;
    }

    private Expression chain(Supplier<Expression> operand, String... operators) {
        Expression left = operand.get();
        while (next < tokens.size() && List.of(operators).contains(tokens.get(next)))
            left = apply(tokens.get(next++), left, operand.get());
        return left;
    }

    private static Expression apply(String operator, Expression left, Expression right) {
        return switch (operator) {
            case "+" -> values -> left.of(values) + right.of(values);
            case "-" -> values -> left.of(values) - right.of(values);
            case "*" -> values -> left.of(values) * right.of(values);
            case "/" -> values -> left.of(values) / right.of(values);
            default -> {
                DoubleBinaryOperator function = Objects.requireNonNull(BINARY.get(operator));
                yield values -> function.applyAsDouble(left.of(values), right.of(values));
            }
        };
    }

    private boolean take(String token) {
        boolean found = next < tokens.size() && tokens.get(next).equals(token);
        if (found) next++;
        return found;
    }
}
