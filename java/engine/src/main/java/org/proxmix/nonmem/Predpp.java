package org.proxmix.nonmem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.proxmix.data.event.Dose;
import org.proxmix.input.Words;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;
import org.proxmix.nonmem.code.Definitions;
import org.proxmix.nonmem.code.Executor;
import org.proxmix.nonmem.code.Fold;
import org.proxmix.nonmem.record.Advan;
import org.proxmix.nonmem.record.Events;
import org.proxmix.nonmem.text.Line;

/**
 * PREDPP's part of a model, once $PK has run: the compartments, what happens to doses, and F. Compartments are counted from 1. They
 * are in closed form where the ADVAN has one, unless they start full or are switched.
 */
final class Predpp {
    /** A statement about a compartment, which matters only on some records. */
    record Part(Statement statement, BitSet records) {}

    final List<Part> parts = new ArrayList<>();
    /** With the output compartment, if the data use it. */
    final int states;

    private final Advan advan;
    private final Executor code;
    private final Definitions definitions;
    private final DataColumns columns;
    private final Events events;
    private final Line line;
    private final boolean closed;

    /** I_SS: 0, or how a steady state without doses combines with the starts, as the SS item of a dose would. */
    private final Node initialSteadyState;

    /** The set has the names that the code assigns anywhere. */
    Predpp(Advan advan, Executor code, Definitions definitions, DataColumns columns, Set<String> assigned) {
        this.advan = advan;
        this.code = code;
        this.definitions = definitions;
        this.columns = columns;
        events = columns.events;
        line = advan.line;
        boolean collects = Arrays.stream(events.compartment).anyMatch(number -> Math.abs(number) == advan.output());
        states = advan.compartments.size() + (collects ? 1 : 0);
        closed = !advan.isDifferential()
                && !advan.isGeneralLinear()
                && advan.number() != 10
                && !collects
                && Arrays.stream(events.compartment).allMatch(number -> number >= 0)
                && code.variables().stream().noneMatch(key -> key.startsWith("A_0("));
        for (int c = 1; c <= advan.compartments.size(); c++) addModifiers(c);
        for (String name : List.of("I_SS", "ISSMOD")) {
            if (assigned.contains(name) && code.present(name) == null)
                throw line.unsupported(
                        "setting " + name + " other than on the records of $PK", "Set I_SS in $PK, whatever ICALL is");
        }
        initialSteadyState =
                Objects.requireNonNullElse(first("I_SS", "ISSMOD"), new Node.Literal(advan.initialSteadyState));
    }

    /** Adds what A_U does to the compartments where A_UFLG is 1. The function gives a compartment's amount before that. */
    void addJumps(IntFunction<Node> earlier) {
        Node updates = code.present("A_UFLG");
        for (int c = 1; updates != null && c <= advan.compartments.size(); c++) {
            Node amount = code.present("A_U(" + c + ")");
            if (amount == null)
                throw line.fault(
                        "$PK sets A_UFLG, but not A_U(" + c + ")",
                        "To keep its amount, write A_U(" + c + ")=A(" + c + ")");
            add(
                    Statement.Kind.JUMP,
                    c,
                    Fold.either(Fold.equalTo(updates, 1), Fold.minus(amount, earlier.apply(c)), Fold.ZERO),
                    columns.data.where(row -> true));
        }
    }

    boolean isClosed() {
        return closed;
    }

    private String name(int compartment) {
        return closed
                ? List.of("depot", "central", "peripheral", "peripheral2").get(compartment - (advan.hasDepot() ? 1 : 0))
                : "A(" + compartment + ")";
    }

    Node amount(int compartment) {
        return compartment > states ? Fold.ZERO : definitions.randomName(name(compartment), line.place());
    }

    private void add(Statement.Target target, int compartment, Node value, BitSet records) {
        parts.add(new Part(new Statement(target, name(compartment), value, line.place()), records));
    }

    private @Nullable Node first(String... names) {
        return Arrays.stream(names)
                .map(code::present)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    /** A dose that starts after its record takes its F, D and R from a later one. */
    private void addModifiers(int compartment) {
        BitSet doses = columns.data.where(row -> events.doses.get(row) && events.compartment[row] == compartment);
        if (doses.isEmpty()) return;
        double[] rates = events.item("RATE");
        double[] additional = events.item("ADDL");
        Node lag = code.present("ALAG" + compartment);
        if (lag != null) add(Statement.Modifier.LAG, compartment, lag, doses);
        BitSet records = (BitSet) doses.clone();
        if (lag != null || doses.stream().anyMatch(row -> additional[row] > 0)) records.or(events.advancing());
        Node fraction = code.present("F" + compartment);
        if (fraction != null) add(Statement.Modifier.F, compartment, fraction, records);
        // A rate acts on every interval of its infusion.
        BitSet intervals = (BitSet) doses.clone();
        intervals.or(events.advancing());
        for (double wanted : new double[] {Dose.MODELLED_RATE, Dose.MODELLED_DURATION}) {
            int row = doses.stream()
                    .filter(each -> rates[each] == wanted)
                    .findFirst()
                    .orElse(-1);
            String name = (wanted == Dose.MODELLED_RATE ? "R" : "D") + compartment;
            Node value = code.present(name);
            if (row >= 0 && value == null)
                throw columns.data.fault(
                        row, "RATE is " + Words.number(wanted) + ", but $PK does not set " + name, "Set it");
            if (row < 0 || value == null) continue;
            if (wanted == Dose.MODELLED_RATE) add(Statement.Modifier.RATE, compartment, value, intervals);
            else add(Statement.Modifier.DUR, compartment, value, records);
        }
    }

    /** After any $DES has run. */
    void addKinetics() {
        if (closed) {
            parts.add(new Part(
                    Statement.assign(
                            "kinetics",
                            new Node.Kinetics(scaled(new RateConstants(advan, code).arguments), line.place()),
                            line.place()),
                    columns.data.where(row -> true)));
            return;
        }
        Node[] slopes = new Node[advan.output() + 1];
        Arrays.fill(slopes, Fold.ZERO);
        if (advan.isDifferential()) fromCode(slopes);
        else if (advan.isGeneralLinear()) fromNamedRates(slopes);
        else if (advan.number() == 10) saturable(slopes);
        else fromRateConstants(slopes);
        // What flows toward a compartment that is off goes to the output.
        for (int c = 1; states == advan.output() && c < states; c++)
            slopes[states] = Fold.plus(slopes[states], Fold.either(isOn(c), Fold.ZERO, slopes[c]));
        Node kept = first("F0", "FO", "F" + advan.output());
        if (kept != null) slopes[advan.output()] = Fold.times(kept, slopes[advan.output()]);
        BitSet all = columns.data.where(row -> true);
        for (int c = 1; c <= states; c++) {
            Node on = advan.initiallyOff.get(c) ? isOn(c) : Fold.ONE;
            if (advan.initiallyOff.get(c)) warnOfInflowDuringLag(c, slopes[c]);
            add(Statement.Kind.DERIVATIVE, c, Fold.either(on, slopes[c], Fold.ZERO), events.advancing());
            Node start = code.present("A_0(" + c + ")");
            if (start != null)
                add(Statement.Kind.START, c, Fold.either(Fold.equalTo(initialSteadyState, 1), Fold.ZERO, start), all);
        }
        if (advan.isDifferential() && !Fold.is(initialSteadyState, 0))
            parts.add(new Part(new Statement(Statement.Kind.REST, "I_SS", initialSteadyState, line.place()), all));
    }

    /** The condition that a compartment is on during the advance to a record. */
    private Node isOn(int compartment) {
        return columns.derive("ON" + compartment, () -> {
            double[] on = events.isOn(compartment);
            boolean untouched = false;
            for (int row = 0; !advan.initiallyOff.get(compartment) && row < on.length; row++) {
                untouched |= columns.data.startsSubject(row) || events.resets.get(row);
                if (untouched) on[row] = 1;
                untouched &= events.compartment[row] != -compartment;
            }
            return on;
        });
    }

    /** {@link #isOn} goes by the records, and so does not wait for a lag. That shows only if other compartments feed this one meanwhile. */
    private void warnOfInflowDuringLag(int compartment, Node slope) {
        boolean othersHold = code.variables().stream().anyMatch(key -> key.startsWith("A_0("))
                || events.doses.stream().anyMatch(row -> events.compartment[row] != compartment);
        if (othersHold
                && code.present("ALAG" + compartment) != null
                && definitions.reaches(
                        slope,
                        leaf -> leaf instanceof Node.Name name
                                && name.name().startsWith("A(")
                                && !name.name().equals(name(compartment))))
            columns.data.notes.warn(
                    "Compartment " + compartment
                            + " starts off, and takes in from the others once a dose into it is recorded; in NONMEM, only after that dose's lag. To make them agree, remove INITIALOFF.");
    }

    /** TSCALE, which multiplies every rate constant of a linear model. */
    private Node timeScale() {
        return advan.number() == 10 ? Fold.ONE : Objects.requireNonNullElse(code.present("TSCALE"), Fold.ONE);
    }

    /** The arguments of {@code pk(...)}, with its rates and clearances under the time scale. */
    private Map<String, Node> scaled(Map<String, Node> arguments) {
        Map<String, Node> scaled = new LinkedHashMap<>(arguments);
        scaled.replaceAll((name, value) -> name.startsWith("V") ? value : Fold.times(value, timeScale()));
        return scaled;
    }

    private void flow(Node[] slopes, int from, int to, Node rate) {
        Node flux = definitions.define("FLUX", Fold.times(Fold.times(rate, timeScale()), amount(from)), line.place());
        slopes[from] = Fold.minus(slopes[from], flux);
        slopes[to] = Fold.plus(slopes[to], flux);
    }

    /** The output compartment gains what the others lose. */
    private void fromCode(Node[] slopes) {
        for (int c = 1; c < advan.output(); c++) {
            slopes[c] = Objects.requireNonNullElse(code.present("DADT(" + c + ")"), Fold.ZERO);
            slopes[advan.output()] = Fold.minus(slopes[advan.output()], slopes[c]);
        }
    }

    /** K23 and K2T3 go from compartment 2 to 3, and K20 to the output. */
    private void fromNamedRates(Node[] slopes) {
        Set<String> used = new HashSet<>();
        for (int from = 1; from < advan.output(); from++) {
            for (int to = 0; to <= advan.output(); to++) {
                for (String name : List.of("K" + from + "T" + to, "K" + from + to)) {
                    Node rate = from == to ? null : code.present(name);
                    if (rate == null) continue;
                    if (!used.add(name))
                        throw line.fault(
                                name + " could be either of two rate constants",
                                "Write it with a T between its compartments, as in K1T12");
                    flow(slopes, from, to == 0 ? advan.output() : to, rate);
                }
            }
        }
    }

    private void saturable(Node[] slopes) {
        flow(
                slopes,
                1,
                2,
                Fold.over(
                        RateConstants.parameter(advan, code, "VM"),
                        Fold.plus(RateConstants.parameter(advan, code, "KM"), amount(1))));
    }

    private void fromRateConstants(Node[] slopes) {
        RateConstants rates = new RateConstants(advan, code);
        int central = advan.defaultObservation();
        if (advan.hasDepot()) flow(slopes, 1, central, Objects.requireNonNull(rates.arguments.get("ka")));
        flow(slopes, central, advan.output(), rates.elimination);
        for (int c = 0; c < rates.outward.size(); c++) {
            flow(slopes, central, central + 1 + c, rates.outward.get(c));
            flow(slopes, central + 1 + c, central, rates.inward.get(c));
        }
    }

    /** F: the amount in the record's compartment, over its scale. */
    Node prediction() {
        Node which = columns.derive("predicted", () -> events.predicted);
        int central = advan.compartments.indexOf("CENTRAL") + 1;
        if (central == 0 && code.present("SC") != null && code.present("S" + advan.defaultObservation()) == null)
            columns.data.notes.warn(
                    "$PK sets SC, but no compartment is named CENTRAL, so it scales none. To scale the observed one, set S"
                            + advan.defaultObservation() + ".");
        Node value = null;
        for (int c : Arrays.stream(events.predicted)
                .mapToInt(number -> (int) number)
                .distinct()
                .toArray()) {
            boolean isCentral = c == central;
            Node scale =
                    first("S" + c, isCentral ? "SC" : c == advan.output() ? "S0" : "", c == advan.output() ? "SO" : "");
            Node own = Fold.over(amount(c), Objects.requireNonNullElse(scale, Fold.ONE));
            value = value == null ? own : Fold.either(Fold.equalTo(which, c), own, value);
        }
        return Objects.requireNonNull(value);
    }
}
