package org.proxmix.agreement;

import static org.proxmix.agreement.Draft.text;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.proxmix.agreement.Draft.Compartment;
import org.proxmix.agreement.Draft.Parameter;
import org.proxmix.agreement.Draft.Scale;

/** Prints a draft as a control stream. Its $INPUT is left as {@link #COLUMNS}, to be filled in with the data's. */
final class StreamText {
    static final String COLUMNS = "<columns>";
    static final String TABLE = "rows.tab";
    private static final Map<String, String> DOSING = Map.of("lag", "ALAG", "f", "F", "rate", "R", "dur", "D");

    private final Draft draft;
    private final Choices choices;
    private final Fortran code = new Fortran();
    private final List<String> thetas = new ArrayList<>();
    private final List<String> omegas = new ArrayList<>();
    private final List<String> sigmas = new ArrayList<>();
    private final Map<String, String> typical = new LinkedHashMap<>();
    private int etas;

    private StreamText(Draft draft) {
        this.draft = draft;
        choices = draft.choices;
    }

    static String of(Draft draft) {
        StreamText stream = new StreamText(draft);
        List<String> lines = stream.code.lines;
        lines.add("$PROBLEM random\n$INPUT " + COLUMNS + "\n$DATA data.csv IGNORE=@");
        stream.kinetics();
        stream.errors();
        stream.mixture();
        lines.add("$THETA\n" + String.join("\n", stream.thetas));
        lines.addAll(stream.omegas.isEmpty() ? List.of("$OMEGA 0 FIX") : stream.omegas);
        lines.addAll(stream.sigmas);
        stream.priors();
        stream.tasks();
        return String.join("\n", lines) + "\n";
    }

    private void kinetics() {
        List<Observed> events = draft.endpoints.stream()
                .filter(endpoint -> endpoint.kind == Observed.Kind.EVENT)
                .toList();
        if (draft.compartments.isEmpty() && events.isEmpty()) {
            code.open("$PRED");
            parameters();
            return;
        }
        code.lines.add("$SUBROUTINES "
                + (draft.library.isEmpty() ? choices.word("solver", "ADVAN13", "ADVAN6", "ADVAN8") : draft.library)
                + (draft.library.isEmpty() || draft.library.equals("ADVAN10") ? " TOL=9" : ""));
        if (draft.library.matches("|ADVAN[57]")) {
            code.lines.add("$MODEL");
            for (Compartment compartment : draft.compartments)
                code.lines.add(
                        "COMP=(" + compartment.name.toUpperCase(Locale.ROOT).replace("PERIPHERAL", "PERI") + ")");
            for (Observed event : events) code.lines.add("COMP=(HAZARD" + event.dvid + ")");
        }
        code.open("$PK");

        code.lines.addAll(draft.preamble);
        parameters();
        for (Compartment compartment : draft.compartments) {
            compartment.dosing.forEach((word, formula) -> code.assign(DOSING.get(word) + compartment.number, formula));
            if (compartment.start.isEmpty()) continue;
            boolean flagged = choices.chance("flagged", 0.3);
            if (flagged) code.lines.add("IF (A_0FLG.EQ.1) THEN");
            code.assign("A_0(" + compartment.number + ")", compartment.start);
            if (flagged) code.lines.add("ENDIF");
        }
        if (draft.library.isEmpty()) {
            code.open("$DES");
            for (Compartment compartment : draft.compartments)
                code.assign(
                        "DADT(" + compartment.number + ")",
                        String.join(" ", compartment.terms).replaceFirst("^\\+ ", ""));
            for (Observed event : events) code.assign("DADT(" + cumulative(event) + ")", event.formula);
        }
        code.open("$ERROR");
    }

    private int cumulative(Observed event) {
        return draft.compartments.size()
                + (int) draft.endpoints.subList(0, event.dvid).stream()
                        .filter(each -> each.kind == Observed.Kind.EVENT)
                        .count();
    }

    private void parameters() {
        Map<String, Integer> eta = new LinkedHashMap<>();
        for (String name : draft.correlated) eta.put(name, ++etas);
        if (!draft.correlated.isEmpty()) omegas.add(block());
        for (Parameter parameter : draft.parameters.values()) {
            boolean idle = parameter.omega == 0
                    && !parameter.shared
                    && etas < 30
                    && choices.chance("idle." + parameter.name, 0.05);
            if (idle) {
                eta.put(parameter.name, ++etas);
                omegas.add("$OMEGA 0 FIX");
            } else if (parameter.omega > 0 && !eta.containsKey(parameter.name)) {
                eta.put(parameter.name, ++etas);
                omegas.add("$OMEGA " + variance("omega(" + parameter.name + ")", parameter.omega));
            }
            parameter(parameter, eta.getOrDefault(parameter.name, 0));
        }
        draft.assignments.forEach(code::assign);
    }

    /** The correlated effects, as covariances or as standard deviations and correlations. */
    private String block() {
        boolean standard = choices.chance("correlated.standard", 0.3);
        double[] sd = draft.parameters.values().stream()
                .filter(each -> draft.correlated.contains(each.name))
                .mapToDouble(each -> each.omega)
                .toArray();
        StringBuilder block = new StringBuilder(
                "$OMEGA BLOCK(" + sd.length + ")" + (standard ? " SD CORRELATION" : "") + fix("correlated"));
        for (int i = 0, next = 0; i < sd.length; i++)
            for (int j = 0; j <= i; j++) {
                double correlation = i == j ? 1 : draft.correlations.get(next++);
                block.append(j == 0 ? '\n' : ' ')
                        .append(rounded(!standard ? correlation * sd[i] * sd[j] : i == j ? sd[i] : correlation));
            }
        return block.toString();
    }

    /** A parameter, as a product or with MU referencing. */
    private void parameter(Parameter parameter, int eta) {
        String name = parameter.name;
        String theta = theta(name, parameter.init, parameter.scale);
        typical.put(name, theta);
        List<String> fixed = new ArrayList<>();
        parameter.effects.forEach((term, size) -> fixed.add(
                theta(name + "~" + term, size, Scale.NORMAL) + " * " + term.replace("ARM", "if(ARM == 2, 1, 0)")));
        List<String> random = new ArrayList<>(eta > 0 ? List.of("ETA(" + eta + ")") : List.of());
        if (parameter.iov > 0) {
            code.assign("OV" + name, "if(OCC == 1, ETA(" + ++etas + "), ETA(" + ++etas + "))");
            random.add("OV" + name);
            omegas.add("$OMEGA BLOCK(1) " + variance("iov(" + name + ")", parameter.iov) + "\n$OMEGA BLOCK(1) SAME");
        }
        String scaled = switch (parameter.scale) {
            case NORMAL -> theta;
            case LOGNORMAL -> "log(" + theta + ")";
            default -> "logit(" + theta + ")";
        };
        String inverse = parameter.scale == Scale.NORMAL
                ? ""
                : parameter.scale == Scale.LOGNORMAL ? "exp" : parameter.scale == Scale.LOGIT ? "expit" : "phi";
        if (eta > 0 && !parameter.effects.containsKey("log(WT/70)") && choices.chance("mu." + name, 0.3)) {
            fixed.add(0, scaled);
            code.assign("MU_" + eta, String.join(" + ", fixed));
            code.assign(name, inverse + "(MU_" + eta + " + " + String.join(" + ", random) + ")");
            return;
        }
        fixed.addAll(random);
        String shift = String.join(" + ", fixed);
        if (shift.isEmpty()) code.assign(name, theta);
        else if (parameter.scale != Scale.LOGNORMAL) code.assign(name, inverse + "(" + scaled + " + " + shift + ")");
        else code.assign(name, theta + " * exp(" + shift + ")");
    }

    private String theta(String estimate, double init, Scale scale) {
        String bounded =
                scale == Scale.NORMAL ? text(init) : "(0, " + text(init) + (scale == Scale.LOGNORMAL ? ")" : ", 1)");
        thetas.add(draft.fixed(estimate) || init == 0 ? text(init) + " FIX" : bounded);
        return "THETA(" + thetas.size() + ")";
    }

    private void errors() {
        for (Observed event : draft.endpoints)
            if (event.kind == Observed.Kind.EVENT) code.lines.add("IF (NEWIND.NE.2) SPENT" + event.dvid + " = 0");
        for (Observed endpoint : draft.endpoints) {
            if (endpoint.dvid > 1)
                code.lines.add((endpoint.dvid == 2 ? "IF" : "ELSE IF") + " (DVID.EQ." + endpoint.dvid + ") THEN");
            else if (draft.endpoints.size() > 1) code.lines.add("IF (DVID.LE.1) THEN");
            code.assign("IPRED", endpoint.formula);
            if (endpoint.kind.isNormal()) normal(endpoint);
            else likelihood(endpoint);
            if (endpoint.dvid == draft.endpoints.size() ? endpoint.dvid > 1 : endpoint.dvid == 1)
                code.lines.add("ENDIF");
        }
    }

    private void normal(Observed endpoint) {
        List<String> parts = new ArrayList<>();
        boolean weighted = endpoint.censored
                || endpoint.kind == Observed.Kind.COMBINED
                || endpoint.kind == Observed.Kind.SD
                || choices.chance(endpoint.name + ".weighted", 0.3);
        endpoint.sizes.forEach((name, size) -> {
            if (!weighted) sigmas.add("$SIGMA " + variance(name, size));
            String factor = weighted ? theta(name, size, Scale.LOGNORMAL) : "EPS(" + sigmas.size() + ")";
            parts.add(name.startsWith("add") ? factor : factor + (weighted ? " * abs(IPRED)" : " * IPRED"));
        });
        if (!weighted && parts.size() == 2 && choices.chance(endpoint.name + ".correlated", 0.2)) {
            sigmas.subList(sigmas.size() - 2, sigmas.size()).clear();
            sigmas.addAll(List.of("$SIGMA BLOCK(2) FIX 1", "0.05 0.04"));
        }
        if (!draft.demands.normalOnly()) code.assign("F_FLAG", "0");
        if (!weighted) {
            boolean exponential =
                    endpoint.kind == Observed.Kind.LOGNORMAL && draft.demands.use() != Demands.Use.SIMULATE;
            code.assign(
                    "Y",
                    exponential ? "IPRED * exp(EPS(" + sigmas.size() + "))" : "IPRED + " + String.join(" + ", parts));
            return;
        }
        sigmas.add("$SIGMA 1 FIX");
        if (endpoint.kind == Observed.Kind.COMBINED2)
            code.assign("W", "sqrt((" + String.join(")^2 + (", parts) + ")^2)");
        else
            code.assign("W", parts.isEmpty() ? endpoint.sd.replace(endpoint.name, "IPRED") : String.join(" + ", parts));
        code.assign("Y", "IPRED + W * EPS(" + sigmas.size() + ")");
        if (!endpoint.censored) return;
        code.lines.add("IF (CENS.NE.0) THEN");
        code.assign("F_FLAG", "1");
        code.assign("Y", "phi(CENS * (DV - IPRED) / W)");
        code.lines.add("ENDIF");
    }

    private void likelihood(Observed endpoint) {
        String spent = "SPENT" + endpoint.dvid;
        String first = endpoint.thresholds.isEmpty() ? "" : "expit(CUT - IPRED)";
        String second = endpoint.thresholds.size() < 2 ? "1" : "expit(CUTB - IPRED)";
        code.assign(
                "F_FLAG", endpoint.kind == Observed.Kind.POISSON || endpoint.kind == Observed.Kind.LOGLIK ? "2" : "1");
        code.assign(
                "Y",
                switch (endpoint.kind) {
                    case POISSON -> "-2 * (DV * log(IPRED) - IPRED - lgamma(DV + 1))";
                    case LOGLIK -> "-2 * IPRED";
                    case BERNOULLI -> "DV * IPRED + (1 - DV) * (1 - IPRED)";
                    case ORDINAL ->
                        "if(DV == 0, " + first + ", if(DV == 1, " + second + " - " + first + ", 1 - " + second + "))";
                    default -> "exp(" + spent + " - A(" + cumulative(endpoint) + ")) * if(DV == 1, IPRED, 1)";
                });
        if (endpoint.kind == Observed.Kind.EVENT)
            code.lines.add("IF (EVID.EQ.0) " + spent + " = A(" + cumulative(endpoint) + ")");
    }

    private void mixture() {
        if (draft.mixture.isEmpty()) return;
        code.open("$MIX");
        code.assign("NSPOP", String.valueOf(draft.mixture.size()));
        for (int k = 0; k < draft.mixture.size(); k++)
            code.assign("P(" + (k + 1) + ")", draft.mixture.get(k).replace("SHARE", typical.getOrDefault("SHARE", "")));
    }

    /** On the first THETA, and on the first block of OMEGA. */
    private void priors() {
        if (draft.demands.use() == Demands.Use.SIMULATE
                || omegas.isEmpty()
                || omegas.get(0).equals("$OMEGA 0 FIX")
                || !choices.chance("priors", 0.2)) return;
        Parameter first = draft.parameters.values().iterator().next();
        int size = Math.max(1, draft.correlated.size());
        code.lines.add(1, "$PRIOR NWPRI");
        code.lines.add("$THETAP " + rounded(0.8 * first.init + 0.05) + " FIX\n$THETAPV "
                + variance("", 0.1 + 0.3 * Math.abs(first.init)).replace(" FIX", "") + " FIX");
        code.lines.add("$OMEGAP BLOCK(" + size + ") FIX "
                + List.of("0.06", "0.06 0.01 0.08", "0.06 0.01 0.08 -0.01 0.02 0.05")
                        .get(size - 1) + "\n$OMEGAPD 6 FIX");
    }

    private void tasks() {
        Demands demands = draft.demands;
        code.lines.add("$ESTIMATION "
                + switch (demands.method()) {
                    case FO -> "METHOD=0";
                    case FOCE -> "METHOD=1";
                    case FOCEI -> "METHOD=1 INTERACTION";
                    case LAPLACE -> "METHOD=1 LAPLACE INTERACTION";
                    case LAPLACE_WITHOUT_INTERACTION -> "METHOD=1 LAPLACE";
                    case EXACT ->
                        "METHOD=IMP INTERACTION"
                                + (draft.endpoints.stream().allMatch(each -> each.kind.isNormal() && !each.censored)
                                        ? ""
                                        : " LAPLACE");
                });
        if (demands.use() == Demands.Use.TABULATE)
            code.lines.add("$TABLE ID TIME IPRED " + String.join(" ", draft.parameters.keySet())
                    + " CWRES NOPRINT ONEHEADER FORMAT=s1PE19.11 FILE=" + TABLE);
        if (demands.use() == Demands.Use.FIT) code.lines.add("$COVARIANCE MATRIX=R");
    }

    private String variance(String estimate, double sd) {
        return rounded(sd * sd) + fix(estimate);
    }

    private String fix(String estimate) {
        return draft.fixed(estimate) ? " FIX" : "";
    }

    private static String rounded(double number) {
        return text(Math.rint(number * 1e8) / 1e8);
    }
}
