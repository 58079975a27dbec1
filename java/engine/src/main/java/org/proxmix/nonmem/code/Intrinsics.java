package org.proxmix.nonmem.code;

import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.proxmix.model.Builtin;
import org.proxmix.model.Node;

/** The functions of abbreviated code. */
final class Intrinsics {
    /** What NONMEM's protected functions put in place of 0. */
    private static final Node SMALL = new Node.Literal(2.8e-103);

    private static final Node NEARLY_ONE = new Node.Literal(1 + 1e-8);
    private static final Node LARGEST_EXPONENT = new Node.Literal(100);
    private static final Map<String, Builtin> PLAIN = Map.of(
            "EXP",
            Builtin.EXP,
            "LOG",
            Builtin.LOG,
            "SQRT",
            Builtin.SQRT,
            "ABS",
            Builtin.ABS,
            "SIN",
            Builtin.SIN,
            "COS",
            Builtin.COS,
            "ATAN",
            Builtin.ATAN,
            "PHI",
            Builtin.PHI,
            "GAMLN",
            Builtin.LGAMMA,
            "FLOOR",
            Builtin.FLOOR);

    private Intrinsics() {}

    /** Null if there is no such function of so many arguments. One that is read twice is named first. */
    static @Nullable Node call(String name, List<Node> arguments, boolean protects, UnaryOperator<Node> named) {
        if (name.matches("D?M(IN|AX)1?") && arguments.size() > 1)
            return arguments.stream()
                    .reduce((a, b) -> Fold.call(name.contains("IN") ? Builtin.MIN : Builtin.MAX, a, b))
                    .orElseThrow();
        if (name.matches("D?MOD") && arguments.size() == 2) {
            Node a = named.apply(arguments.get(0));
            Node b = named.apply(arguments.get(1));
            return Fold.minus(a, Fold.times(b, truncated(named.apply(Fold.over(a, b)))));
        }
        if (arguments.size() != 1) return null;
        String plain = name.replaceFirst("^A(?=LOG|INT)|^D(?=EXP|LOG|SQRT|ABS|SIN|COS|TAN|ATAN|ASIN|ACOS|INT)", "");
        if (protects && plain.matches("LOG|LOG10|SQRT|EXP|ASIN|ACOS")) plain = "P" + plain;
        return PLAIN.containsKey(plain)
                ? Fold.call(PLAIN.get(plain), arguments.get(0))
                : composed(plain, named.apply(arguments.get(0)));
    }

    private static @Nullable Node composed(String name, Node x) {
        Node ten = new Node.Literal(Math.log(10));
        Node two = new Node.Literal(2);
        Node growth = Fold.call(Builtin.EXP, x);
        Node decay = Fold.call(Builtin.EXP, Fold.call(Builtin.NEGATE, x));
        Node cosine = Fold.call(Builtin.SQRT, Fold.minus(Fold.ONE, Fold.times(x, x)));
        Node arcsine = Fold.times(two, Fold.call(Builtin.ATAN, Fold.over(x, Fold.plus(Fold.ONE, cosine))));
        return switch (name) {
            case "DBLE" -> x;
            case "INT" -> truncated(x);
            case "LOG10" -> Fold.over(Fold.call(Builtin.LOG, x), ten);
            case "PATAN" -> Fold.call(Builtin.ATAN, x);
            case "PASIN", "PACOS" -> composed(name.substring(1), withinOne(x));
            case "TAN", "PTAN" -> Fold.over(Fold.call(Builtin.SIN, x), Fold.call(Builtin.COS, x));
            case "ASIN" -> arcsine;
            case "ACOS" -> Fold.minus(new Node.Literal(Math.PI / 2), arcsine);
            case "SINH" -> Fold.over(Fold.minus(growth, decay), two);
            case "COSH" -> Fold.over(Fold.plus(growth, decay), two);
            case "TANH" -> Fold.minus(Fold.times(two, Fold.call(Builtin.EXPIT, Fold.times(two, x))), Fold.ONE);
            case "PLOG" -> protectedLog(x);
            case "PLOG10" -> Fold.over(protectedLog(x), ten);
            case "PSQRT" -> Fold.call(Builtin.SQRT, Fold.call(Builtin.MAX, x, Fold.ZERO));
            case "PEXP" -> protectedExp(x);
            case "PHE" -> Fold.call(Builtin.MIN, x, LARGEST_EXPONENT);
            case "PNP" -> Fold.call(Builtin.MAX, x, SMALL);
            case "PNG" -> Fold.call(Builtin.MAX, x, Fold.ZERO);
            case "PZR" -> notZero(x);
            case "PDZ" -> Fold.over(Fold.ONE, notZero(x));
            default -> null;
        };
    }

    /** B**E under $ABBREVIATED PROTECT, which is next to 0 for a negative B. */
    static Node protectedPower(Node base, Node exponent) {
        return protectedExp(Fold.times(exponent, protectedLog(base)));
    }

    private static Node protectedLog(Node x) {
        return Fold.call(Builtin.LOG, Fold.call(Builtin.MAX, x, SMALL));
    }

    private static Node protectedExp(Node x) {
        return Fold.call(Builtin.EXP, Fold.call(Builtin.MIN, x, LARGEST_EXPONENT));
    }

    /** What rounding has put just beyond 1 or -1 is that; anything further stays as it is. */
    private static Node withinOne(Node x) {
        Node clipped = Fold.call(Builtin.MAX, Fold.call(Builtin.MIN, x, Fold.ONE), new Node.Literal(-1));
        return Fold.either(Fold.call(Builtin.AT_MOST, Fold.call(Builtin.ABS, x), NEARLY_ONE), clipped, x);
    }

    static Node notZero(Node x) {
        return Fold.either(Fold.call(Builtin.LESS, Fold.call(Builtin.ABS, x), SMALL), SMALL, x);
    }

    /** Toward zero. */
    static Node truncated(Node x) {
        Node size = Fold.call(Builtin.FLOOR, Fold.call(Builtin.ABS, x));
        return Fold.either(Fold.call(Builtin.LESS, x, Fold.ZERO), Fold.call(Builtin.NEGATE, size), size);
    }
}
