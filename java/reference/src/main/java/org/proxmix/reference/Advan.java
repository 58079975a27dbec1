package org.proxmix.reference;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * A control stream's compartments, with PREDPP's library of models written out as {@code $DES} would have them.
 *
 * @param attributes those of each compartment but the output, as in {@code $MODEL}
 */
record Advan(List<String> attributes, String equations) {
    private static final Pattern COMPARTMENT = Pattern.compile("COMP\\w*\\s*=?\\s*(\\([^)]*\\)|\\w+)");
    private static final Pattern RATE_CONSTANT = Pattern.compile("(?m)^\\s*(K(\\d)T?(\\d))\\s*=");

    /** A first-order flow. A target of 0, or beyond the last compartment, is the output. */
    private record Flow(int from, int to, String rate) {}

    static Advan of(String subroutines, String model, String pk, String des) {
        int advan = Integer.parseInt(subroutines.replaceAll("(?s).*ADVAN(\\d+).*", "$1"));
        int trans = subroutines.contains("TRANS")
                ? Integer.parseInt(subroutines.replaceAll("(?s).*TRANS(\\d).*", "$1"))
                : 1;
        List<String> listed =
                COMPARTMENT.matcher(model).results().map(MatchResult::group).toList();
        return switch (advan) {
            case 1, 2 -> library(advan, 0, trans);
            case 3, 4 -> library(advan - 2, 1, trans);
            case 11, 12 -> library(advan - 10, 2, trans);
            case 10 -> new Advan(List.of("CENTRAL"), "DADT(1) = -VM * A(1) / (KM + A(1))");
            case 5, 7 ->
                linear(
                        listed,
                        "",
                        RATE_CONSTANT
                                .matcher(pk)
                                .results()
                                .map(match -> new Flow(
                                        Integer.parseInt(match.group(2)),
                                        Integer.parseInt(match.group(3)),
                                        match.group(1)))
                                .distinct()
                                .toList());
            default -> new Advan(listed, des);
        };
    }

    /** The central compartment is number 2 if there is a depot, and otherwise 1. */
    private static Advan library(int central, int peripherals, int trans) {
        List<String> attributes = new ArrayList<>(central == 2 ? List.of("DEPOT", "CENTRAL") : List.of("CENTRAL"));
        List<Flow> flows = new ArrayList<>(List.of(new Flow(central, 0, "K")));
        if (central == 2) flows.add(new Flow(1, 2, "KA"));
        for (int p = central + 1; p <= central + peripherals; p++) {
            attributes.add("PERIPHERAL");
            flows.add(new Flow(central, p, "K" + central + p));
            flows.add(new Flow(p, central, "K" + p + central));
        }
        String translation = translation(trans, peripherals)
                .replace("c", String.valueOf(central))
                .replace("p", String.valueOf(central + 1))
                .replace("q", String.valueOf(central + 2));
        return linear(attributes, translation.replace(';', '\n') + "\n", flows);
    }

    /** The rate constants from a TRANS routine's parameters. The letters c, p and q stand for the central and the peripheral compartments. */
    private static String translation(int trans, int peripherals) {
        String fromRoots = "K=ALPHA*BETA/Kpc; Kcp=ALPHA+BETA-Kpc-K";
        return switch (trans) {
            case 2 -> "K=CL/V";
            case 3 -> "K=CL/V; Kcp=Q/V; Kpc=Q/(VSS-V)";
            case 4 ->
                peripherals == 1
                        ? "K=CL/Vc; Kcp=Q/Vc; Kpc=Q/Vp"
                        : "K=CL/Vc; Kcp=Qp/Vc; Kpc=Qp/Vp; Kcq=Qq/Vc; Kqc=Qq/Vq";
            case 5 -> "Kpc=(AOB*BETA+ALPHA)/(AOB+1);" + fromRoots;
            case 6 ->
                peripherals == 1
                        ? fromRoots
                        : "K=ALPHA*BETA*GAMMA/(Kpc*Kqc);"
                                + "Kcq=(ALPHA*BETA+ALPHA*GAMMA+BETA*GAMMA+Kqc*Kqc-Kqc*(ALPHA+BETA+GAMMA)-K*Kpc)/(Kpc-Kqc);"
                                + "Kcp=ALPHA+BETA+GAMMA-K-Kcq-Kpc-Kqc";
            default -> "";
        };
    }

    private static Advan linear(List<String> attributes, String translation, List<Flow> flows) {
        StringBuilder equations = new StringBuilder(translation);
        for (int i = 1; i <= attributes.size(); i++) {
            equations.append("\nDADT(" + i + ") = 0");
            for (Flow flow : flows)
                if (flow.from == i || flow.to == i)
                    equations.append((flow.to == i ? "+" : "-") + flow.rate + "*A(" + flow.from + ")");
        }
        return new Advan(attributes, equations.toString());
    }

    /** The number of the first compartment with an attribute, or else of the first with a name, or else 1. */
    int find(String attribute, String name) {
        for (String word : List.of(attribute, name))
            for (int i = 0; i < attributes.size(); i++) if (attributes.get(i).contains(word)) return i + 1;
        return 1;
    }
}
