package org.proxmix.nonmem;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.proxmix.model.Builtin;
import org.proxmix.model.Node;
import org.proxmix.nonmem.code.Executor;
import org.proxmix.nonmem.code.Fold;
import org.proxmix.nonmem.record.Advan;

/** The rate constants of ADVAN1 to 4, 11 and 12, from the parameters of their TRANS (NONMEM Users Guide VI, chapter VII). */
final class RateConstants {
    /** Keeps a peripheral volume Q / K21 above 0. */
    private static final Node LEAST_RATE = new Node.Literal(1e-60);

    final Node elimination;
    /** To and from each peripheral compartment. */
    final List<Node> outward = new ArrayList<>();

    final List<Node> inward = new ArrayList<>();
    /** The same as the arguments of {@code pk(...)}. */
    final Map<String, Node> arguments = new LinkedHashMap<>();

    private final Advan advan;
    private final Executor code;
    private final int central;
    private final int peripherals;

    /** After $PK has run. */
    RateConstants(Advan advan, Executor code) {
        this.advan = advan;
        this.code = code;
        central = advan.defaultObservation();
        peripherals = advan.compartments.size() - central;
        int trans = advan.trans();
        if (!List.of(Set.of(1, 2), Set.of(1, 3, 4, 5, 6), Set.of(1, 4, 6))
                .get(peripherals)
                .contains(trans))
            throw advan.line.fault(
                    "ADVAN" + advan.number() + " has no TRANS" + trans,
                    "Use TRANS1, or TRANS" + (peripherals == 0 ? 2 : 4) + " for clearances and volumes");
        if (advan.hasDepot()) arguments.put("ka", parameter("KA", "K12"));
        elimination = trans == 1
                ? fromRates()
                : trans <= 4 ? fromClearances() : peripherals == 1 ? fromTwoPhases() : fromThreePhases();
        if (arguments.containsKey("V")) return;
        arguments.put("V", Fold.ONE);
        arguments.put("k", elimination);
        for (int c = 0; c < peripherals; c++) {
            Node flow = Fold.call(Builtin.MAX, outward.get(c), LEAST_RATE);
            addPeripheral(c, flow, Fold.over(flow, Fold.call(Builtin.MAX, inward.get(c), LEAST_RATE)));
        }
    }

    /** By the first of its names that $PK sets. */
    static Node parameter(Advan advan, Executor code, String... names) {
        for (String name : names) {
            Node value = code.present(name);
            if (value != null) return value;
        }
        throw advan.line.fault(
                "ADVAN" + advan.number() + " with TRANS" + advan.trans() + " needs " + names[0]
                        + ", which $PK does not set",
                "Set it, or name the TRANS that goes with the parameters");
    }

    private Node parameter(String... names) {
        return parameter(advan, code, names);
    }

    private void addPeripheral(int c, Node flow, Node volume) {
        arguments.put(c == 0 ? "Q" : "Q2", flow);
        arguments.put(c == 0 ? "Vp" : "Vp2", volume);
    }

    private Node back(int c) {
        return parameter("K" + (central + 1 + c) + central, peripherals == 1 ? "KPC" : "");
    }

    private Node fromRates() {
        for (int c = 0; c < peripherals; c++) {
            outward.add(parameter("K" + central + (central + 1 + c), peripherals == 1 ? "KCP" : ""));
            inward.add(back(c));
        }
        return parameter("K", "K" + central + "0", "KE");
    }

    private Node fromClearances() {
        Node volume = advan.trans() == 4 ? parameter("V" + central, "V", "VC") : parameter("V", "V" + central, "VC");
        arguments.put("V", volume);
        arguments.put("CL", parameter("CL"));
        for (int c = 0; c < peripherals; c++) {
            Node flow = peripherals == 1 ? parameter("Q", "Q" + (central + 1)) : parameter("Q" + (central + 1 + c));
            Node own = advan.trans() == 3 ? Fold.minus(parameter("VSS"), volume) : parameter("V" + (central + 1 + c));
            addPeripheral(c, flow, own);
            outward.add(Fold.over(flow, volume));
            inward.add(Fold.over(flow, own));
        }
        return Fold.over(parameter("CL"), volume);
    }

    private Node fromTwoPhases() {
        Node alpha = parameter("ALPHA");
        Node beta = parameter("BETA");
        Node back = advan.trans() == 6
                ? back(0)
                : Fold.over(
                        Fold.plus(Fold.times(parameter("AOB"), beta), alpha), Fold.plus(parameter("AOB"), Fold.ONE));
        Node rate = Fold.over(Fold.times(alpha, beta), back);
        inward.add(back);
        outward.add(Fold.minus(Fold.plus(alpha, beta), Fold.plus(back, rate)));
        return rate;
    }

    /** The characteristic polynomial at minus an inward rate leaves only that compartment's own term. */
    private Node fromThreePhases() {
        List<Node> phases = List.of(parameter("ALPHA"), parameter("BETA"), parameter("GAMMA"));
        inward.addAll(List.of(back(0), back(1)));
        for (int c = 0; c < 2; c++) {
            Node own = inward.get(c);
            Node product = phases.stream()
                    .map(phase -> Fold.minus(phase, own))
                    .reduce(Fold::times)
                    .orElseThrow();
            outward.add(Fold.over(product, Fold.times(own, Fold.minus(own, inward.get(1 - c)))));
        }
        return Fold.over(phases.stream().reduce(Fold::times).orElseThrow(), Fold.times(inward.get(0), inward.get(1)));
    }
}
