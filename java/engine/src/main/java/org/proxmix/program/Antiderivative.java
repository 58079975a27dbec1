package org.proxmix.program;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Integrates, in closed form, sums of terms A t^p and A exp(b t). Weibull and Gompertz hazards are such terms. */
public final class Antiderivative {
    private static final int MOST_TERMS = 8;

    /** factor * t^power * exp(rate * t). */
    private record Term(Expr factor, Expr power, Expr rate) {
        Term times(Term other) {
            return new Term(factor.times(other.factor), power.plus(other.power), rate.plus(other.rate));
        }

        Term raised(Expr exponent) {
            return new Term(factor.power(exponent), power.times(exponent), rate.times(exponent));
        }

        /** constant + power * log(t) + rate * t, with the constant in place of the factor. */
        Term scaledLog(Expr scale) {
            return new Term(factor.times(scale), power.times(scale), rate.times(scale));
        }
    }

    private final Variable time;
    private final Expr zero;
    private final Map<Expr, List<Term>> known = new HashMap<>();
    private final List<Term> terms;

    /** The variable stands for the time, and does not appear in any integral. */
    public Antiderivative(Expr integrand, Variable time) {
        this.time = time;
        zero = time.graph.constant(0);
        terms = expand(integrand);
    }

    public boolean exists() {
        return !terms.isEmpty() && terms.stream().allMatch(term -> term.power.is(0) || term.rate.is(0));
    }

    /** For 0 <= from <= to. */
    public Expr between(Expr from, Expr to) {
        Expr sum = zero;
        for (Term term : terms) {
            if (term.power.is(0)) {
                Expr length = to.minus(from);
                sum = sum.plus(term.factor
                        .times(term.rate.times(from).exp())
                        .times(length)
                        .times(SpecialFunctions.exprel(term.rate.times(length))));
            } else {
                Expr next = term.power.plus(1);
                sum = sum.plus(term.factor
                        .times(next.reciprocal())
                        .times(to.power(next).minus(from.power(next))));
            }
        }
        return sum;
    }

    private boolean isConstant(Expr expr) {
        return !expr.reads.get(time.index);
    }

    /** Empty if the expression has no such form. */
    private List<Term> expand(Expr expr) {
        if (isConstant(expr)) return List.of(new Term(expr, zero, zero));
        if (expr.id == time.id) return List.of(new Term(zero.plus(1), zero.plus(1), zero));
        List<Term> result = known.get(expr);
        if (result == null) {
            result = expandOperation(expr);
            known.put(expr, result.size() > MOST_TERMS ? List.of() : result);
        }
        return result.size() > MOST_TERMS ? List.of() : result;
    }

    private List<Term> expandOperation(Expr expr) {
        Expr first = expr.operands[0];
        Expr second = expr.operands[expr.operands.length - 1];
        if (expr.op == Op.EXP) {
            Term log = logarithmic(first);
            return log == null ? List.of() : List.of(new Term(log.factor.exp(), log.power, log.rate));
        }
        List<Term> a = expand(first);
        List<Term> b = expand(second);
        List<Term> minusOne = expand(zero.minus(1));
        if (a.isEmpty() || b.isEmpty()) return List.of();
        return switch (expr.op) {
            case ADD -> Stream.concat(a.stream(), b.stream()).toList();
            case SUBTRACT ->
                Stream.concat(a.stream(), product(b, minusOne).stream()).toList();
            case NEGATE -> product(a, minusOne);
            case MULTIPLY -> product(a, b);
            case DIVIDE -> product(a, raised(b, zero.minus(1)));
            case SQRT -> raised(a, zero.plus(0.5));
            case POWER -> isConstant(second) ? raised(a, second) : List.of();
            default -> List.of();
        };
    }

    private static List<Term> product(List<Term> a, List<Term> b) {
        return a.stream().flatMap(each -> b.stream().map(each::times)).toList();
    }

    private static List<Term> raised(List<Term> base, Expr exponent) {
        return base.size() == 1 ? List.of(base.get(0).raised(exponent)) : List.of();
    }

    /** The expression as constant + power * log(t) + rate * t, or null. */
    private @Nullable Term logarithmic(Expr expr) {
        if (isConstant(expr)) return new Term(expr, zero, zero);
        if (expr.id == time.id) return new Term(zero, zero, zero.plus(1));
        Expr first = expr.operands[0];
        Expr second = expr.operands[expr.operands.length - 1];
        if (expr.op == Op.LOG) {
            List<Term> inside = expand(first);
            return inside.size() == 1
                    ? new Term(inside.get(0).factor.log(), inside.get(0).power, inside.get(0).rate)
                    : null;
        }
        Term a = logarithmic(first);
        Term b = expr.operands.length == 1 || a == null ? a : logarithmic(second);
        if (a == null || b == null) return null;
        return switch (expr.op) {
            case ADD -> new Term(a.factor.plus(b.factor), a.power.plus(b.power), a.rate.plus(b.rate));
            case SUBTRACT -> new Term(a.factor.minus(b.factor), a.power.minus(b.power), a.rate.minus(b.rate));
            case NEGATE -> a.scaledLog(zero.minus(1));
            case MULTIPLY -> isConstant(first) ? b.scaledLog(first) : isConstant(second) ? a.scaledLog(second) : null;
            case DIVIDE -> isConstant(second) ? a.scaledLog(second.reciprocal()) : null;
            default -> null;
        };
    }
}
