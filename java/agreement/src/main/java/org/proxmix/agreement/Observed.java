package org.proxmix.agreement;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.proxmix.agreement.Draft.Scale;

/** A random endpoint. */
final class Observed {
    /** The kinds up to SD are normal. The names are those of a model file. */
    enum Kind {
        CONSTANT,
        PROPORTIONAL,
        COMBINED,
        COMBINED2,
        LOGNORMAL,
        SD,
        POISSON,
        BERNOULLI,
        ORDINAL,
        LOGLIK,
        EVENT,
        LIFETIME;

        boolean isNormal() {
            return compareTo(SD) <= 0;
        }
    }

    final int dvid;
    final String name;
    final Kind kind;

    /** The residual standard deviations, by the names of their estimates. */
    final Map<String, Double> sizes = new LinkedHashMap<>();

    final List<String> thresholds = new ArrayList<>();
    String formula = "";
    String sd = "";
    boolean censored;

    /** The CMT of its rows, or 0. */
    int compartment;

    private Observed(int dvid, Kind kind) {
        this.dvid = dvid;
        this.name = "y" + dvid;
        this.kind = kind;
    }

    /** Chooses the kinds, which the structure must allow for. Two kinds of event compete. */
    static void drawKinds(Draft draft) {
        Choices choices = draft.choices;
        boolean simulated = draft.demands.use() == Demands.Use.SIMULATE;
        int count = (int) choices.number("endpoints", 1, 1, 1, 2, 2, 3);
        for (int dvid = 1; dvid <= count; dvid++) {
            String name = "y" + dvid;
            Kind kind = choices.pick(
                    name + ".error",
                    List.of(
                            Kind.CONSTANT,
                            Kind.CONSTANT,
                            Kind.PROPORTIONAL,
                            Kind.COMBINED,
                            Kind.COMBINED2,
                            Kind.LOGNORMAL,
                            Kind.SD));
            if (!draft.demands.normalOnly() && !(simulated && draft.isStream()) && choices.chance(name + ".other", 0.5))
                kind = choices.pick(
                        name + ".kind",
                        List.of(Kind.POISSON, Kind.BERNOULLI, Kind.ORDINAL, Kind.LOGLIK, Kind.EVENT, Kind.EVENT));
            if ((simulated && kind == Kind.LOGLIK) || (dvid == 1 && draft.demands.use() == Demands.Use.SURVIVE))
                kind = Kind.EVENT;
            if (dvid > 1 && draft.hasEvents() && choices.chance(name + ".competes", 0.6)) kind = Kind.EVENT;
            if (kind == Kind.EVENT && count == 1 && !simulated && !draft.isStream() && choices.chance("lifetimes", 0.3))
                kind = Kind.LIFETIME;
            draft.endpoints.add(new Observed(dvid, kind));
        }
    }

    /** Makes the prediction from one of the structure's signals, in the range that the kind needs. */
    void connect(Draft draft) {
        Choices choices = draft.choices;
        String signal = draft.signals.get((dvid - 1) % draft.signals.size());
        if (signal.equals("F") && kind == Kind.EVENT) signal = draft.signals.get(1);
        if (signal.equals("F")) compartment = draft.scaled;
        if (!draft.mixture.isEmpty() && dvid == 1) signal = "(" + signal + ") * if(subpopulation == 2, 2, 1)";
        String bounded = "atan((" + signal + ") / 4)";
        String positive = "0.5 + " + (draft.compartments.isEmpty() ? "(" + signal + ")^2" : signal);
        formula = switch (kind) {
            case CONSTANT, SD -> signal;
            case PROPORTIONAL, LOGNORMAL -> positive;
            case COMBINED, COMBINED2 -> draft.compartments.isEmpty() ? signal : positive;
            case POISSON -> draft.positive("COUNT", 2, 1, 20) + " * exp(" + bounded + ")";
            case BERNOULLI -> "expit(2 * " + bounded + " - 1)";
            case ORDINAL -> "2 * " + bounded;
            case LOGLIK -> "-log(1 + (DV - 3 * " + bounded + ")^2 / 8) * 4";
            case EVENT, LIFETIME -> hazard(draft, bounded);
        };
        if (kind == Kind.CONSTANT || kind == Kind.COMBINED || kind == Kind.COMBINED2) size(draft, "add", 1, 0.5, 2);
        if (kind == Kind.PROPORTIONAL || kind == Kind.COMBINED || kind == Kind.COMBINED2) size(draft, "prop", 0.2, 0.1);
        if (kind == Kind.LOGNORMAL && !draft.isStream() && choices.chance(name + ".written", 0.3))
            sd = draft.positive("SPREAD", 0.2, 0.5) + " * (1 + SEX)";
        else if (kind == Kind.LOGNORMAL) size(draft, "logsd", 0.2, 0.5);
        if (kind == Kind.SD)
            sd = draft.positive("NOISE", 1, 0.5)
                    + choices.word(
                            name + ".sd", "", " * (1 + SEX)", " * sqrt(1 + " + name + "^2 / 25)", " * (1 + t / 20)");
        if (kind == Kind.ORDINAL) {
            thresholds.add(draft.shared("CUT", Scale.NORMAL, 0, -1, 1));
            if (choices.chance(name + ".levels", 0.7))
                thresholds.add(draft.assign("CUTB", "CUT + " + draft.shared("GAP", Scale.LOGNORMAL, 1, 2)));
        }
        censored = kind.isNormal()
                && draft.demands.use() != Demands.Use.SIMULATE
                && !draft.demands.normalOnly()
                && choices.chance(name + ".censored", 0.4);
    }

    private String hazard(Draft draft, String bounded) {
        Choices choices = draft.choices;
        String hazard = draft.positive("RISK" + dvid, 0.1, 0.05, 0.2);
        String shape = choices.word(name + ".hazard", "constant", "Weibull", "Gompertz", "steps", "sum", "terms");
        String time = draft.isStream() ? "(t + 0.5)" : "t";
        if (shape.equals("Weibull"))
            hazard += " * (" + time + " / 8)^(" + draft.shared("SHAPE", Scale.LOGNORMAL, 2, 1, 0.6, 1.5) + " - 1)";
        if (shape.equals("Gompertz"))
            hazard += " * exp(" + draft.shared("AGEING", Scale.NORMAL, 0.05, 0, -0.1) + " * t)";
        if (shape.equals("terms"))
            hazard += " * "
                    + choices.word(
                                    name + ".terms",
                                    "sqrt(t / 8)",
                                    "(1 + t / 8)^2",
                                    "exp(0.5 * log(t / 8) - 1)",
                                    "(t / 8) * exp(-t / 8)",
                                    "1 / sqrt(t)",
                                    "(exp(-t / 4) + exp(t / 16)) / 2",
                                    "sqrt(exp(-t / 4))",
                                    "2^(-t / 8)")
                            .replaceAll("\\bt\\b", time);
        if (choices.chance(name + ".covariate", 0.5)) hazard += " * WT / 70";
        if (shape.equals("steps")) hazard += " * if(t < 2, 2, 1)";
        if (shape.equals("sum")) hazard = "(" + hazard + " + 0.01 * t + 0.1 * exp(-t))";
        if ((dvid == 1 && !draft.compartments.isEmpty())
                || choices.chance(name + ".linked", draft.demands.use() == Demands.Use.SURVIVE ? 0.2 : 0.6))
            hazard += " * exp(" + draft.shared("LINK", Scale.NORMAL, 0.5, 0, 1, -1) + " * " + bounded + ")";
        draft.numerical = true;
        return hazard;
    }

    private void size(Draft draft, String which, double... values) {
        sizes.put(which + "(" + name + ")", draft.choices.number(name + "." + which, values));
    }

    /** A plausible observation about a prediction. Any would do for a comparison; these keep a fit well determined. */
    double observation(double prediction, SplittableRandom random) {
        double add = sizes.getOrDefault("add(" + name + ")", kind == Kind.SD ? 1.0 : 0.0);
        double proportional = sizes.getOrDefault("prop(" + name + ")", 0.0) * Math.abs(prediction);
        double normal = random.nextGaussian();
        return switch (kind) {
            case LOGNORMAL -> prediction * Math.exp(sizes.getOrDefault("logsd(" + name + ")", 0.3) * normal);
            case POISSON -> Math.max(0, Math.rint(prediction + Math.sqrt(prediction) * normal));
            case BERNOULLI -> random.nextDouble() < prediction ? 1 : 0;
            case ORDINAL -> Math.max(0, Math.min(thresholds.size(), Math.floor(prediction + 1 + 1.7 * normal)));
            case LOGLIK -> 2 + 1.5 * normal;
            case EVENT, LIFETIME -> normal > 0 ? 1 : 0;
            default ->
                prediction + (kind == Kind.COMBINED ? add + proportional : Math.hypot(add, proportional)) * normal;
        };
    }
}
