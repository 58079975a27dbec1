package org.proxmix.model;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.program.Expr;
import org.proxmix.program.SpecialFunctions;

/** The operators and functions of the equations. */
public enum Builtin {
    ADD("+", 2),
    SUBTRACT("-", 2),
    MULTIPLY("*", 2),
    DIVIDE("/", 2),
    POWER("^", 2),
    NEGATE("-", 1),
    LESS("<", 2),
    AT_MOST("<=", 2),
    GREATER(">", 2),
    AT_LEAST(">=", 2),
    EQUAL("==", 2),
    UNEQUAL("!=", 2),
    AND("and", 2),
    OR("or", 2),
    NOT("not", 1),
    IF("if", 3),
    EXP("exp", 1),
    LOG("log", 1),
    SQRT("sqrt", 1),
    ABS("abs", 1),
    MIN("min", 2),
    MAX("max", 2),
    SIN("sin", 1),
    COS("cos", 1),
    LGAMMA("lgamma", 1),
    EXPIT("expit", 1),
    LOGIT("logit", 1),
    /** The standard normal distribution function, and its inverse. */
    PHI("phi", 1),
    PROBIT("probit", 1),
    FLOOR("floor", 1),
    ATAN("atan", 1);

    public final String spelling;
    public final int arity;

    Builtin(String spelling, int arity) {
        this.spelling = spelling;
        this.arity = arity;
    }

    /** Those that are written name(...), by name. */
    public static Map<String, Builtin> functions() {
        Map<String, Builtin> functions = new LinkedHashMap<>();
        for (Builtin builtin : values()) {
            if (builtin.compareTo(IF) >= 0) functions.put(builtin.spelling, builtin);
        }
        return functions;
    }

    public Node of(Node... arguments) {
        return new Node.Call(this, List.of(arguments));
    }

    public Expr apply(Expr[] arguments) {
        Expr a = arguments[0];
        Expr b = arguments[Math.min(1, arity - 1)];
        return switch (this) {
            case ADD -> a.plus(b);
            case SUBTRACT -> a.minus(b);
            case MULTIPLY -> a.times(b);
            case DIVIDE -> a.over(b);
            case POWER -> a.power(b);
            case NEGATE -> a.negated();
            case LESS -> a.below(b);
            case AT_MOST -> a.atMost(b);
            case GREATER -> b.below(a);
            case AT_LEAST -> b.atMost(a);
            case EQUAL -> a.equalTo(b);
            case UNEQUAL -> a.equalTo(b).not();
            case AND -> a.select(b.not().not(), 0);
            case OR -> a.select(1, b.not().not());
            case NOT -> a.not();
            case IF -> a.select(b, arguments[2]);
            case EXP -> a.exp();
            case LOG -> a.log();
            case SQRT -> a.sqrt();
            case ABS -> a.abs();
            case MIN -> a.min(b);
            case MAX -> a.max(b);
            case SIN -> a.sin();
            case COS -> a.cos();
            case LGAMMA -> SpecialFunctions.logGamma(a);
            case EXPIT -> SpecialFunctions.expit(a);
            case LOGIT -> SpecialFunctions.logit(a);
            case PHI -> SpecialFunctions.normalCdf(a);
            case PROBIT -> SpecialFunctions.normalQuantile(a);
            case FLOOR -> a.floor();
            case ATAN -> SpecialFunctions.arctangent(a);
        };
    }
}
