package org.proxmix.agreement;

import java.util.ArrayList;
import java.util.List;
import org.proxmix.agreement.Draft.Compartment;
import org.proxmix.agreement.Draft.Scale;

/** Draws a model's structure: its compartments, what flows between them, and what happens to doses. */
final class Kinetics {
    private final Draft draft;
    private final Choices choices;
    private final List<String> rates = new ArrayList<>();
    private int modelTimes;

    private Kinetics(Draft draft) {
        this.draft = draft;
        choices = draft.choices;
    }

    static void draw(Draft draft) {
        Kinetics kinetics = new Kinetics(draft);
        boolean plain = draft.endpoints.get(0).kind == Observed.Kind.LIFETIME
                || draft.demands.use() == Demands.Use.DIFFERENTIATE
                || draft.demands.use() == Demands.Use.SURVIVE;
        String structure = plain || (kinetics.closed() && draft.hasEvents())
                ? "curve"
                : draft.choices.word(
                        "structure", "curve", "classic", "classic", "classic", "network", "network", "saturable");
        switch (structure) {
            case "curve" -> kinetics.curve();
            case "classic" -> kinetics.classic();
            default -> {
                if (kinetics.closed()) kinetics.classic();
                else if (structure.equals("network")) kinetics.network();
                else kinetics.saturable();
            }
        }
        for (Compartment compartment : draft.compartments) if (compartment.takesDoses) kinetics.dosing(compartment);
        if (draft.isStream() && !draft.compartments.isEmpty()) kinetics.predpp();
    }

    private boolean closed() {
        return draft.demands.structures() == Demands.Structures.CLOSED;
    }

    /** What only a control stream can say: when $PK is called, an initial steady state, and observations by CMT, also of the output. */
    private void predpp() {
        boolean between = modelTimes > 0 || String.join("", draft.preamble).contains("DOSTIM");
        if (choices.chance("calls", 0.3))
            draft.preamble.add(0, "CALLFL = " + (between ? "-2" : choices.word("calls.when", "-2", "-2", "0", "1")));
        if (draft.library.isEmpty() && !draft.restless && !draft.hasEvents() && choices.chance("settled", 0.1))
            draft.preamble.add("I_SS = 1");
        if (!choices.chance("scaled", 0.4)) return;
        draft.signals.add(0, "F");
        if (draft.library.isEmpty() || !choices.chance("scaled.output", 0.4)) return;
        draft.scaled = draft.compartments.size() + 1;
        if (choices.chance("scaled.output.share", 0.5))
            draft.assign("F0", draft.parameter("RENAL", Scale.LOGIT, 0.5, 0.9));
        draft.assign(choices.word("scaled.output.name", "S" + draft.scaled, "S0"), "WT / 7");
    }

    /** A factor that a control stream's code works out from earlier records, or in a loop. */
    private String remembered(String name) {
        String code = choices.word(
                name + ".remembered",
                "IF (NEWIND.NE.2) TDOS = 0; IF (AMT.GT.0) TDOS = TIME; MEMO = 1 + ABS(TIME - TDOS) / 20",
                "IF (NEWIND.NE.2) MEMO = 1; IF (AMT.GT.0) MEMO = 1 + AMT / 200",
                "IF (NEWIND.NE.2) MEMO = WT / 70",
                "TDOS = TIME; IF (DOSTIM.GT.0) TDOS = DOSTIM; MEMO = 1 / (1 + TDOS / 20)",
                "MEMO = 1; ROUND = 0; DO WHILE (ROUND.LT.WT / 35); MEMO = MEMO * 0.9; ROUND = ROUND + 1; ENDDO");
        if (draft.preamble.isEmpty()) draft.preamble.addAll(List.of(code.split("; ")));
        return "MEMO";
    }

    /** No compartments: any formula of the time, or a regression with up to forty random coefficients. */
    private void curve() {
        Demands demands = draft.demands;
        if (demands.use() == Demands.Use.EVALUATE
                && draft.endpoints.size() == 1
                && draft.endpoints.get(0).kind == Observed.Kind.CONSTANT
                && choices.chance("regression", 0.6)) {
            int most = demands.method().name().matches("FO|EXACT") ? 40 : 8;
            List<String> terms = new ArrayList<>();
            for (int i = Math.min(most, (int) choices.number("regression.size", 2, 5, 12, 33, 40)); i > 0; i--)
                terms.add(draft.parameter("C" + i + "X", Scale.NORMAL, 1, 0, -1) + " * cos(" + i + " * t / 7)");
            draft.parameters.values().forEach(parameter -> parameter.omega = 0.5);
            draft.signals.add(String.join(" + ", terms));
            return;
        }
        Formulas formulas = new Formulas(draft, List.of("(t / 8)"));
        String level = draft.parameter("LEVEL", Scale.NORMAL, 1, 0, 3);
        StringBuilder curve = new StringBuilder(level + " + " + formulas.any("curve", 3));
        if (demands.use() == Demands.Use.DIFFERENTIATE)
            for (int i = 0; i < 6; i++)
                curve.append(" + ").append(formulas.any("curve" + i, 1 + i % 2)).append(" / 4");
        draft.signals.add(curve.toString());
        if (!draft.isStream() && choices.chance("curve.probit", 0.1))
            draft.signals.add(0, level + " + probit(expit(atan(" + formulas.any("curve.probit", 1) + ")))");
        if (draft.endpoints.size() > 1) draft.signals.add(level + " * t / 8 + " + formulas.any("second", 2));
    }

    /** One to three compartments, perhaps with a depot, by a closed form or written out; and perhaps a response that they drive. */
    private void classic() {
        int peripherals = choices.below("peripherals", 3);
        boolean oral = choices.chance("oral", 0.6);
        boolean response = !closed() && choices.chance("response", 0.3);
        String form =
                closed() ? "library" : choices.word("form", "library", "library", "library", "matrix", "equations");
        if (draft.isStream() ? response || draft.hasEvents() : form.equals("matrix")) form = "equations";
        Compartment depot = oral ? draft.compartment("depot") : null;
        Compartment central = draft.compartment("central");
        String volume = varied("V", draft.positive("V", 10, 1, 20));
        String clearance = varied("CL", draft.positive("CL", 2, 1, 5));
        String absorption = oral ? rate("KA", 1, 0.2, 0.1, 2) : "";
        List<String> flows = new ArrayList<>();
        List<String> volumes = new ArrayList<>();
        for (String n : List.of("", "2").subList(0, peripherals)) {
            Compartment peripheral = draft.compartment("peripheral" + n);
            flows.add(draft.positive("QP" + n, 2, 1, 5));
            volumes.add(draft.positive("VP" + n, 10, 1, 20));
            peripheral.takesDoses = choices.chance("dosed." + peripheral.name, 0.2);
        }
        central.takesDoses = depot == null || choices.chance("dosed.central", 0.5);
        if (depot != null) depot.takesDoses = depot.turnsOff = true;
        String concentration = central.amount() + " / " + volume;
        if (!form.equals("library")) {
            if (form.equals("matrix")) draft.library = choices.word("matrix", "ADVAN5", "ADVAN7");
            if (depot != null) flow(depot, central.number, absorption);
            flow(central, 0, clearance + " / " + volume);
            for (int p = 0; p < peripherals; p++) {
                flow(central, central.number + p + 1, flows.get(p) + " / " + volume);
                flow(draft.compartments.get(central.number + p), central.number, flows.get(p) + " / " + volumes.get(p));
            }
        } else if (draft.isStream()) advan(central.number, absorption, volume, clearance, flows, volumes);
        else {
            draft.library = (oral ? "ka = " + absorption + ", " : "") + "V = " + volume
                    + (choices.chance("micro", 0.3) ? ", k = " + clearance + " / " + volume : ", CL = " + clearance);
            for (int p = 0; p < peripherals; p++)
                draft.library += ", Q# = ".replace("#", p == 0 ? "" : "2")
                        + flows.get(p)
                        + (p == 0 ? ", Vp = " : ", Vp2 = ")
                        + volumes.get(p);
            if (depot != null && !closed() && choices.chance("transit", 0.2)) {
                draft.library +=
                        ", mtt = " + draft.positive("MTT", 1, 2, 0.5) + ", n = " + draft.positive("NT", 3, 1, 0.5, 12);
                depot.takesInfusions = depot.turnsOff = false;
                draft.numerical = true;
            }
            central.turnsOff = peripherals == 0;
            concentration = "cp";
        }
        if (draft.isStream()) draft.assign("S" + central.number, volume);
        if (draft.isStream() || !form.equals("library")) start(central);
        draft.signals.add(concentration);
        if (response) response(concentration);
        if (choices.chance("amount", 0.2))
            draft.signals.add(choices.pick("amount.of", draft.compartments).amount() + " / 10");
    }

    /** One of PREDPP's closed forms, under one of its parameterizations. */
    private void advan(
            int central, String absorption, String volume, String clearance, List<String> flows, List<String> volumes) {
        int advan = new int[] {0, 2, 10}[flows.size()] + central;
        int trans = (int)
                (flows.isEmpty()
                        ? choices.number("trans", 2, 1)
                        : flows.size() == 1 ? choices.number("trans", 4, 1, 3, 5, 6) : choices.number("trans", 4, 1));
        if (trans == 2 || trans == 3) trans = volume.equals("V") ? trans : 1;
        if (trans > 1 && trans < 5 && !clearance.equals("CL")) trans = 1;
        draft.library = "ADVAN" + advan + " TRANS" + trans;
        if (central == 2 && !absorption.equals("KA")) draft.assign("KA", absorption);
        if (trans == 1) draft.assign("K", clearance + " / " + volume);
        if (trans == 4) draft.assign("V" + central, volume);
        for (int p = 0; p < flows.size(); p++) {
            int number = central + p + 1;
            String out = flows.get(p) + " / " + volume;
            String back = flows.get(p) + " / " + volumes.get(p);
            if (trans == 1) draft.assign("K" + central + number, out);
            if (trans == 1 || trans == 6) draft.assign("K" + number + central, back);
            if (trans == 3 || trans == 4) draft.assign(flows.size() == 1 ? "Q" : "Q" + number, flows.get(p));
            if (trans == 3) draft.assign("VSS", "V + " + volumes.get(p));
            if (trans == 4) draft.assign("V" + number, volumes.get(p));
            if (trans >= 5) {
                draft.assign("ALPHA", back + " + " + clearance + " / " + volume);
                draft.assign("BETA", back + " / 3");
            }
            if (trans == 5) draft.assign("AOB", out);
        }
    }

    /** Up to five compartments with first-order flows between any of them. Each drains, at last, to the outside. */
    private void network() {
        int size = 1 + choices.below("size", 5);
        if (draft.isStream() && !draft.hasEvents() && choices.chance("matrix", 0.4)) draft.library = "ADVAN5";
        for (int i = 0; i < size; i++) draft.compartment("x" + (i + 1)).turnsOff = true;
        boolean collects = size > 1 && choices.chance("collects", 0.2);
        int draining = collects ? size - 1 : size;
        for (Compartment from : draft.compartments.subList(0, draining)) {
            for (int to = 0; to <= size; to++) {
                String name = "K" + "OABCDE".charAt(from.number) + "OABCDE".charAt(to);
                boolean onward = to == (from.number == size ? 0 : from.number + 1);
                if (to != from.number && (onward || choices.chance("flow." + name, 0.25)))
                    flow(from, to, rate(name, 0.5, 1, 0.2, 0.1, 2));
            }
            from.takesDoses = from.number == 1 || choices.chance("dosed." + from.name, 0.3);
            start(from);
            if (draft.library.isEmpty() && choices.chance("input." + from.name, 0.15)) {
                from.terms.add("+ " + draft.positive("KIN", 1, 5) + timing("input." + from.name));
                draft.linear = false;
            }
        }
        draft.signals.add(draft.compartments
                        .get(size - 1 - choices.below("observed", size))
                        .amount() + " / " + draft.positive("V", 10, 1));
        if (draft.endpoints.size() > 1)
            draft.signals.add(choices.pick("amount.of", draft.compartments).amount() + " / 10");
    }

    /** Michaelis-Menten elimination, or binding to a target. */
    private void saturable() {
        draft.linear = false;
        draft.numerical = true;
        Compartment depot = choices.chance("oral", 0.4) ? draft.compartment("depot") : null;
        Compartment central = draft.compartment("central");
        String concentration = central.amount() + " / " + draft.positive("V", 10, 1, 20);
        String most = varied("VMAX", draft.positive("VMAX", 40, 60));
        String half = draft.positive("HALF", 5, 1, 20);
        central.takesDoses = true;
        draft.signals.add(concentration);
        start(central);
        if (draft.isStream() && depot == null && !draft.hasEvents() && choices.chance("advan10", 0.4)) {
            draft.library = "ADVAN10";
            draft.assign("VM", most);
            draft.assign("KM", half + " * V");
            return;
        }
        if (depot != null) {
            depot.takesDoses = depot.turnsOff = true;
            flow(depot, central.number, rate("KA", 1, 0.2, 2));
        }
        central.terms.add("- " + most + " * " + concentration + " / (" + half + " + " + concentration + ")");
        if (choices.chance("parallel", 0.5)) flow(central, 0, rate("KE", 0.1, 1, 0.5));
        if (choices.chance("excess", 0.3))
            central.terms.add("- " + draft.positive("KX", 0.2, 1) + " * "
                    + choices.word(
                                    "excess.form",
                                    "#^2 / 50",
                                    "max(0, # - 20)",
                                    "min(#, 20)",
                                    "max(#, 0)^1.5 / 8",
                                    "if(# > 30, # - 30, 0)")
                            .replace("#", central.amount()));
        if (choices.chance("binding", 0.3)) {
            Compartment bound = draft.compartment("bound");
            String binding = draft.positive("KON", 0.02, 0.1) + " * " + central.amount() + " * ("
                    + draft.positive("CAP", 20, 1) + " - " + bound.amount() + ")";
            central.terms.add("- " + binding);
            bound.terms.add("+ " + binding);
            flow(bound, central.number, rate("KOFF", 0.5, 1));
            draft.signals.add(bound.amount());
        }
    }

    /** A state that the concentration drives. */
    private void response(String concentration) {
        Compartment response = draft.compartment("response");
        String amount = response.amount();
        String kind = choices.word("response.kind", "delay", "area", "inhibition", "stimulation", "hill");
        if (kind.equals("area")) response.terms.add("+ " + concentration + " / 10");
        else if (kind.equals("delay"))
            response.terms.add("+ " + rate("KEO", 0.5, 1, 0.2) + " * (" + concentration + " - " + amount + ")");
        else {
            String loss = rate("KOUT", 0.5, 1, 0.2);
            String base = draft.positive("BASE", 10, 1);
            String power = kind.equals("hill") ? "^" + draft.positive("HILL", 2, 1, 1.5) : "";
            String drive = (power.isEmpty() ? concentration : "abs(" + concentration + ")") + power;
            String effect = drive + " / (" + draft.positive("EC", 2, 1) + power + " + " + drive + ")";
            response.terms.add("+ " + base + " * " + loss
                    + (kind.equals("stimulation") ? "" : " * (1 - " + effect + ")") + timing("response"));
            response.terms.add(
                    "- " + loss + " * " + amount + (kind.equals("stimulation") ? " * (1 + " + effect + ")" : ""));
            response.start = base;
            draft.linear = false;
        }
        response.turnsOff = true;
        draft.numerical = true;
        draft.signals.add(0, amount);
    }

    /** A first-order flow, to the outside if the target is 0. As an equation, it is spelled in one of several ways. */
    private void flow(Compartment from, int to, String rate) {
        if (!draft.library.isEmpty()) {
            draft.assign("K" + from.number + choices.word("arrow", "", "T") + to, rate);
            return;
        }
        String name = "flow." + from.number + "." + to;
        String term = choices.word(
                        name + ".spelling", "k * x", "k * x", "x * k", "(k) * x", "x / (1 / (k))", "2 * k * x / 2")
                .replace("k", rate)
                .replace("x *", "# *")
                .replace("* x", "* #")
                .replace("x /", "# /")
                .replace("#", from.amount());
        if (rate.equals("1") && choices.chance(name + ".bare", 0.5)) term = from.amount();
        term += timing(name);
        from.terms.add("- " + term);
        String share = choices.chance(name + ".lossy", 0.12)
                ? choices.word(name + ".yield", "0.5 * ", "0.2 * (1 + SEX) * ", "1 * ")
                : "";
        if (to > 0) draft.compartments.get(to - 1).terms.add("+ " + share + term);
        draft.numerical = true;
    }

    /** A rate constant: a parameter, a number, or the same as an earlier one. */
    private String rate(String name, double... values) {
        int kind = choices.below("rate." + name, 6);
        if (kind == 4) return Draft.text(choices.number("init." + name, values));
        if (kind == 5 && !rates.isEmpty()) return choices.pick("rate." + name + ".same", rates);
        String rate = varied(name, draft.positive(name.equals("KA") ? "KABS" : name, values));
        rates.add(rate);
        return rate;
    }

    /** A quantity as it is, or with a factor that changes with the covariates, the subpopulation or a model time. */
    private String varied(String name, String quantity) {
        String factor;
        if (draft.isStream() && !name.equals("V") && modelTimes < 2 && choices.chance("mtime." + name, 0.1)) {
            modelTimes++;
            // Without MTDIFF, the guide leaves open what a model time does if it moves.
            draft.assign("MTIME(" + modelTimes + ")", draft.constant("SWITCH" + modelTimes, 1.5, 1, 4, 2.2));
            factor = choices.word("mtime." + name + ".factor", "(1 + MPAST(#))", "(2 - MPAST(#))")
                    .replace("#", "" + modelTimes);
        } else if (!draft.mixture.isEmpty() && choices.chance("mixed." + name, 0.4))
            factor = "if(subpopulation == 1, 1, 0.5)";
        else if (draft.isStream() && choices.chance("remembers." + name, 0.06)) factor = remembered(name);
        else if (choices.chance("drifts." + name, 0.04)) {
            factor = "(1 + abs(TIME) / 20)";
            draft.restless |= !draft.isStream();
        } else if (choices.chance("varied." + name, 0.2))
            factor = choices.word(
                    "varied." + name + ".by", "(WT / 70)", "(WT / 70)^0.75", "(1 + SEX)", "if(WT > 70, 2, 1)", "");
        else return quantity;
        if (factor.isEmpty())
            factor = "2 * expit(atan(" + new Formulas(draft, List.of()).any("varied." + name, 2) + "))";
        return draft.assign(name + "I", quantity + " * " + factor);
    }

    /** Usually nothing, and otherwise a factor that changes with the time. */
    private String timing(String name) {
        if (!choices.chance(name + ".timed", 0.08)) return "";
        draft.restless = true;
        String factor = choices.word(
                name + ".timing",
                "if(t > 2, 2, 1)",
                "if(t >= 1 and t < 1.5, 3, 1)",
                "(1 + 0.5 * sin(t))",
                "if(t - 4 * floor(t / 4) < 0.5, 3, 1)",
                "(1 + exp(-t / 3))",
                "(1 + min(t, 3) / 3)",
                "(1 + max(0, 1 - abs(t - 3)))",
                "if(t < #, 1, 2)",
                "(1 + exp(-tad(x)))",
                "(1 + floor(t / 3) / 8)",
                "(1 + lastdose(x) / 100 * if(tad(x) < 1, 1, 0))");
        if (factor.contains("tad"))
            factor = draft.isStream() ? "1" : factor.replace("(x)", "(" + draft.compartments.get(0).name + ")");
        return " * " + (factor.contains("#") ? factor.replace("#", draft.positive("TURN", 1.7, 2)) : factor);
    }

    private void start(Compartment compartment) {
        if (choices.chance("start." + compartment.name, 0.15))
            compartment.start = choices.chance("start." + compartment.name + ".fitted", 0.6)
                    ? varied("INIT", draft.positive("INIT", 10, 1))
                    : "20";
    }

    private void dosing(Compartment compartment) {
        String n = String.valueOf(compartment.number);
        if (choices.chance("lag." + n, 0.3))
            compartment.dosing.put("lag", delivery("LAG" + n, Scale.LOGNORMAL, 0.6, 1, 0.5, 2, 3));
        if (choices.chance("f." + n, 0.3))
            compartment.dosing.put(
                    "f",
                    choices.chance("f." + n + ".plain", 0.3)
                            ? choices.word("f." + n + ".value", "0.5", "1", "SEX", "2", "10 / (10 + AMT)")
                            : delivery(
                                    "BIO" + n,
                                    choices.pick(
                                            "f." + n + ".scale", List.of(Scale.LOGIT, Scale.PROBIT, Scale.LOGNORMAL)),
                                    0.5,
                                    0.8));
        if (!compartment.takesInfusions) return;
        if (choices.chance("rate." + n, 0.2))
            compartment.dosing.put("rate", delivery("SPEED" + n, Scale.LOGNORMAL, 40, 100, 10));
        if (choices.chance("dur." + n, 0.2))
            compartment.dosing.put("dur", delivery("SPAN" + n, Scale.LOGNORMAL, 1.3, 1, 2, 6));
    }

    private String delivery(String name, Scale scale, double... values) {
        if (choices.chance("constant." + name, 0.2)) return Draft.text(choices.number("init." + name, values));
        if (draft.isStream() && choices.chance("remembers." + name, 0.1))
            return draft.parameter(name, scale, values) + " * " + remembered(name);
        return draft.parameter(name, scale, values) + (choices.chance("weighted." + name, 0.2) ? " * WT / 70" : "");
    }
}
