package org.proxmix.kernel.kinetics;

import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.proxmix.equation.Equations;
import org.proxmix.model.Builtin;
import org.proxmix.model.Node;
import org.proxmix.program.Expr;

/** The comparisons, minima, maxima and absolute values at which some equations switch with what the compartments hold. */
final class AmountSwitches {
    private static final Set<Builtin> SWITCHES = EnumSet.of(
            Builtin.LESS, Builtin.AT_MOST, Builtin.GREATER, Builtin.AT_LEAST, Builtin.MIN, Builtin.MAX, Builtin.ABS);

    /** A constant up to this size only guards against an amount that rounding has made negative. */
    private static final double GUARD = 1e-6;

    private final List<Node.Call> calls;

    AmountSwitches(Equations equations, Collection<Node> expressions) {
        calls = equations.operations(expressions).stream()
                .filter(call ->
                        SWITCHES.contains(call.function()) && equations.usesContents(call) && !isGuard(equations, call))
                .toList();
    }

    /** Whether an operation only tests the sign of a value in which nothing is subtracted, as max(0, x) does of an amount. */
    private static boolean isGuard(Equations equations, Node.Call call) {
        boolean testsSign = call.arguments().size() == 1
                || call.arguments().stream()
                        .anyMatch(node -> node instanceof Node.Literal literal && Math.abs(literal.value()) <= GUARD);
        return testsSign
                && equations.operations(List.of(call)).stream()
                        .noneMatch(inner -> inner.function() == Builtin.SUBTRACT);
    }

    /** For each switch, what changes sign there. */
    Expr[] gaps(Scope scope) {
        return calls.stream()
                .map(Node.Call::arguments)
                .map(both -> both.size() == 1
                        ? scope.of(both.get(0))
                        : scope.of(both.get(0)).minus(scope.of(both.get(1))))
                .toArray(Expr[]::new);
    }
}
