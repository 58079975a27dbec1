package org.proxmix.equation;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.proxmix.api.InputException;
import org.proxmix.input.Words;
import org.proxmix.model.Node;
import org.proxmix.program.Expr;

/**
 * The structure that a {@code pk(...)} call names.
 *
 * @param modes the central compartment and the peripheral ones: 1 to 3
 */
public record Compartments(Map<String, Node> arguments, boolean hasDepot, int modes, String place) {
    private static final List<String> KNOWN = List.of("ka", "V", "CL", "k", "Q", "Vp", "Q2", "Vp2", "mtt", "n");

    /** exp(-23) is 1e-10. */
    private static final double TRANSIT_TAIL = 23;

    static Compartments of(Node.Kinetics call) {
        Map<String, Node> given = call.arguments();
        for (String name : given.keySet()) {
            if (KNOWN.contains(name)) continue;
            throw new InputException(
                    call.place(),
                    "pk(...) has no argument " + Words.quote(name),
                    "Its arguments are " + Words.list(KNOWN) + "; pass another name as in V = V1");
        }
        if (!given.containsKey("V") || given.containsKey("CL") == given.containsKey("k")) {
            throw new InputException(
                    call.place(), "pk(...) needs V, and one of CL and k", "Write, for example, pk(ka, V, CL)");
        }
        boolean second = given.containsKey("Q");
        boolean third = given.containsKey("Q2");
        if (second != given.containsKey("Vp") || third != given.containsKey("Vp2") || (third && !second)) {
            throw new InputException(
                    call.place(),
                    "pk(...) has an incomplete peripheral compartment",
                    "Give Q with Vp for a second compartment, and also Q2 with Vp2 for a third");
        }
        if (given.containsKey("mtt") != given.containsKey("n")
                || (given.containsKey("mtt") && !given.containsKey("ka")))
            throw new InputException(
                    call.place(),
                    "transit absorption needs mtt, n and ka",
                    "Write, for example, pk(mtt, n, ka, V, CL)");
        return new Compartments(given, given.containsKey("ka"), third ? 3 : second ? 2 : 1, call.place());
    }

    /** Whether doses pass through a chain of transit compartments before the depot. */
    public boolean hasTransit() {
        return arguments.containsKey("mtt");
    }

    /**
     * The time by which all but e^-L of a dose has left the transit compartments, for L = 23. That time is gamma distributed,
     * and so under (a + sqrt(2 a L) + L) / rate (Boucheron, Lugosi and Massart 2013, 2.4), with a = n + 1 and rate = a / mtt.
     */
    public Expr transitTime(Function<Node, Expr> value) {
        Expr shape = value.apply(argument("n")).plus(1);
        return shape.plus(shape.times(2 * TRANSIT_TAIL).sqrt())
                .plus(TRANSIT_TAIL)
                .times(value.apply(argument("mtt")))
                .over(shape);
    }

    public List<String> names() {
        return List.of("depot", "central", "peripheral", "peripheral2").subList(hasDepot ? 0 : 1, modes + 1);
    }

    public Node argument(String name) {
        return Objects.requireNonNull(arguments.get(name));
    }
}
