package org.proxmix.nonmem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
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
 * are in closed form where the ADVAN has one, unless they start full, are switched or change at an MTIME.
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

    Predpp(Advan advan, Executor code, Definitions definitions, DataColumns columns, boolean changesWithTime) {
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
                && !changesWithTime
                && Arrays.stream(events.compartment).allMatch(number -> number >= 0)
                && code.variables().stream().noneMatch(key -> key.startsWith("A_0("));
        for (int c = 1; c <= advan.compartments.size(); c++) addModifiers(c);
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
            if (row >= 0 && value != null)
                add(
                        wanted == Dose.MODELLED_RATE ? Statement.Modifier.RATE : Statement.Modifier.DUR,
                        compartment,
                        value,
                        records);
        }
    }

    /** After any $DES has run. */
    void addKinetics() {
        if (closed) {
            parts.add(new Part(
                    Statement.assign(
                            "kinetics",
                            new Node.Kinetics(new RateConstants(advan, code).arguments, line.place()),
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
        Node kept = first("F0", "FO", "F" + advan.output());
        if (kept != null) slopes[advan.output()] = Fold.times(kept, slopes[advan.output()]);
        for (int c = 1; c <= states; c++) {
            int own = c;
            Node on = advan.initiallyOff.get(c) ? columns.derive("ON" + c, () -> events.isOn(own)) : Fold.ONE;
            add(Statement.Kind.DERIVATIVE, c, Fold.either(on, slopes[c], Fold.ZERO), events.advancing());
            Node start = code.present("A_0(" + c + ")");
            if (start != null) add(Statement.Kind.START, c, start, columns.data.where(row -> true));
        }
    }

    private void flow(Node[] slopes, int from, int to, Node rate) {
        Node flux = definitions.define("FLUX", Fold.times(rate, amount(from)), line.place());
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
        Node value = null;
        for (int c : Arrays.stream(events.predicted)
                .mapToInt(number -> (int) number)
                .distinct()
                .toArray()) {
            boolean isCentral = c == advan.defaultObservation() && !advan.isDifferential() && !advan.isGeneralLinear();
            Node scale =
                    first("S" + c, isCentral ? "SC" : c == advan.output() ? "S0" : "", c == advan.output() ? "SO" : "");
            Node own = Fold.over(amount(c), Objects.requireNonNullElse(scale, Fold.ONE));
            value = value == null ? own : Fold.either(Fold.equalTo(which, c), own, value);
        }
        return Objects.requireNonNull(value);
    }
}
