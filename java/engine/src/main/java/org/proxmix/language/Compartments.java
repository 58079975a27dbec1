package org.proxmix.language;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.proxmix.api.InputException;
import org.proxmix.data.Words;

/**
 * The structure that a {@code pk(...)} call names.
 *
 * @param modes the central compartment and the peripheral ones: 1 to 3
 */
public record Compartments(Map<String, Node> arguments, boolean hasDepot, int modes, String place) {
    private static final List<String> KNOWN = List.of("ka", "V", "CL", "k", "Q", "Vp", "Q2", "Vp2");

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
        return new Compartments(given, given.containsKey("ka"), third ? 3 : second ? 2 : 1, call.place());
    }

    public List<String> names() {
        return List.of("depot", "central", "peripheral", "peripheral2").subList(hasDepot ? 0 : 1, modes + 1);
    }

    public Node argument(String name) {
        return Objects.requireNonNull(arguments.get(name));
    }
}
