package org.proxmix.nonmem.text;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.input.Words;

/**
 * $THETAI and $THETAR, where the second undoes the first. NONMEM then reads and reports a THETA on one scale, and gives the code
 * another, as with THETA=LOG(THETAI). Proxmix estimates it on the first scale, and puts the transform wherever the code reads it.
 */
public final class ThetaTransforms {
    private static final Pattern STATEMENT =
            Pattern.compile("(THETAR?)(\\((\\d{1,4})(?::(\\d{1,4}|NTHETA))?\\))?=(.+)");
    /** In a formula, the THETA that it transforms. */
    private static final Expression.Symbol OWN = new Expression.Symbol("THETA", List.of());

    private static final double ROUNDING = 1e-8;

    private record Formula(Expression value, Line line) {}

    /** By the THETA's number. */
    private final Map<Integer, Formula> inward;

    /** The initial values are those of $THETA. */
    public ThetaTransforms(List<ControlRecord> initial, List<ControlRecord> reported, double[] values) {
        inward = read(initial, "THETA", "THETAI", values.length);
        Map<Integer, Formula> outward = read(reported, "THETAR", "THETA", values.length);
        for (int number = 1; number <= values.length; number++) {
            Formula in = inward.get(number);
            Formula out = outward.get(number);
            double given = values[number - 1];
            double inner = in == null ? given : evaluate(in.value(), given);
            double back = out == null ? inner : evaluate(out.value(), inner);
            Formula blamed = out == null ? in : out;
            if (blamed != null && !(Math.abs(back - given) <= ROUNDING * Math.max(1, Math.abs(given))))
                throw blamed.line()
                        .unsupported(
                                "a $THETAR that does not give back the initial value of THETA(" + number + ")",
                                "Let it undo $THETAI, or transform the THETA in the code");
        }
    }

    public boolean isEmpty() {
        return inward.isEmpty();
    }

    private static Map<Integer, Formula> read(List<ControlRecord> records, String target, String source, int count) {
        Map<Integer, Formula> formulas = new HashMap<>();
        for (Line line :
                records.stream().flatMap(record -> record.lines().stream()).toList()) {
            String text = Words.fold(line.text()).replaceAll("\\s", "");
            // The statements for THETAP concern a prior, which is refused beside these records.
            if (text.isEmpty() || text.startsWith("THETAP")) continue;
            Matcher found = STATEMENT.matcher(text);
            String range = found.matches() && found.group(2) != null ? found.group(2) : "";
            if (!found.matches() || !found.group(1).equals(target))
                throw line.unsupported(Words.quote(text), "Write it like " + target + "(1:3)=LOG(" + source + "(1:3))");
            ExpressionParser parser = new ExpressionParser(found.group(5).replace(source + range, OWN.name()), line);
            Formula formula = new Formula(parser.expression(), line);
            parser.expectEnd();
            formula.value().eachSymbol(symbol -> {
                if (!symbol.equals(OWN)
                        && !(symbol.name().matches("D?(LOG|EXP|SQRT)")
                                && symbol.arguments().size() == 1))
                    throw line.unsupported(
                            symbol.name() + " in a transform of a THETA",
                            "Use only " + source + range + ", numbers, LOG, EXP and SQRT");
            });
            int first = range.isEmpty() ? 1 : Integer.parseInt(found.group(3));
            int last = range.isEmpty() || "NTHETA".equals(found.group(4))
                    ? count
                    : found.group(4) == null ? first : Integer.parseInt(found.group(4));
            for (int number = first; number <= Math.min(last, count); number++) {
                if (formulas.put(number, formula) != null)
                    throw line.unsupported("a second transform of THETA(" + number + ")", "Write both as one");
            }
        }
        return formulas;
    }

    private static double evaluate(Expression formula, double theta) {
        if (formula instanceof Expression.Constant constant) return constant.value();
        if (formula.equals(OWN)) return theta;
        if (formula instanceof Expression.Symbol function) {
            double x = evaluate(function.arguments().get(0), theta);
            return function.name().endsWith("LOG")
                    ? Math.log(x)
                    : function.name().endsWith("EXP") ? Math.exp(x) : Math.sqrt(x);
        }
        Expression.Operation operation = (Expression.Operation) formula;
        List<Expression> operands = operation.operands();
        double a = evaluate(operands.get(0), theta);
        double b = operands.size() == 1 ? a : evaluate(operands.get(1), theta);
        return switch (operation.operator()) {
            case ADD -> a + b;
            case SUBTRACT -> a - b;
            case MULTIPLY -> a * b;
            case DIVIDE -> a / b;
            case POWER -> Math.pow(a, b);
            case NEGATE -> -a;
            default -> Double.NaN;
        };
    }

    /** What the code means by a symbol that it has written. */
    Expression applied(Expression.Symbol symbol, Line line) {
        if (isEmpty() || !symbol.name().equals(OWN.name()) || symbol.arguments().size() != 1) return symbol;
        if (!(symbol.arguments().get(0) instanceof Expression.Constant number))
            throw line.unsupported("a THETA whose subscript is no number, beside $THETAI,", "Write the number");
        Formula formula = inward.get((int) number.value());
        return formula == null ? symbol : with(formula.value(), symbol);
    }

    private static Expression with(Expression formula, Expression theta) {
        if (formula.equals(OWN)) return theta;
        UnaryOperator<List<Expression>> each =
                parts -> parts.stream().map(part -> with(part, theta)).toList();
        if (formula instanceof Expression.Symbol function)
            return new Expression.Symbol(function.name(), each.apply(function.arguments()));
        return formula instanceof Expression.Operation operation
                ? new Expression.Operation(operation.operator(), each.apply(operation.operands()))
                : formula;
    }
}
