package org.proxmix.nonmem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.proxmix.model.Builtin;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;
import org.proxmix.nonmem.code.Fold;
import org.proxmix.nonmem.data.InputRecord;
import org.proxmix.nonmem.record.ControlStream;
import org.proxmix.nonmem.text.Instruction;

/**
 * The calls of $PK between records, which are a model's {@link Statement.Kind#STOP stops}: at each model time, and as each lagged or
 * additional dose enters. PREDPP makes them under CALLFL=-2, which is the default of code that uses MTIME, DOSTIM or DOSREC.
 */
final class PkCalls {
    private static final Node IS_DOSE = new Node.Stop(Node.Stop.Fact.IS_DOSE);
    private static final Node MODEL_TIME = new Node.Stop(Node.Stop.Fact.MODEL_TIME);
    private static final Node TIME = new Node.Stop(Node.Stop.Fact.TIME);

    private final ControlStream stream;
    private final DataColumns columns;
    private final boolean atModelTimes;
    private final boolean atDoses;

    /** The numbers of the model times that the code asks about. One that it never sets is 0. */
    private final Set<Integer> asked = new TreeSet<>();

    PkCalls(ControlStream stream, DataColumns columns) {
        this.stream = stream;
        this.columns = columns;
        Set<String> names = symbols(stream.instructions());
        atModelTimes = mentions(names, "MTIME", "MPAST", "A_U");
        boolean hasLaterDoses = Arrays.stream(columns.events.item("ADDL")).anyMatch(count -> count > 0)
                || stream.assigned().stream().anyMatch(name -> name.matches("ALAG\\d+"));
        atDoses = hasLaterDoses
                && (atModelTimes || stream.code("PK").callFlag() == -2 || mentions(names, "DOSTIM", "DOSREC"));
    }

    /** The names that some instructions set or read, without looking into their blocks. */
    private static Set<String> symbols(List<Instruction> instructions) {
        Set<String> names = Instruction.assigned(instructions);
        for (Instruction each : instructions) {
            if (each instanceof Instruction.Assignment assignment)
                assignment.value().eachSymbol(symbol -> names.add(symbol.name()));
            else if (each instanceof Instruction.Branch branch)
                branch.condition().eachSymbol(symbol -> names.add(symbol.name()));
            else if (each instanceof Instruction.Loop loop)
                loop.condition().eachSymbol(symbol -> names.add(symbol.name()));
        }
        return names;
    }

    private static boolean mentions(Set<String> names, String... wanted) {
        return Arrays.stream(wanted).anyMatch(names::contains);
    }

    /** The condition that this call is for no record. */
    Node isBetweenRecords() {
        return Fold.plus(isDose(), Fold.call(Builtin.GREATER, modelTimeNow(), Fold.ZERO));
    }

    private Node isDose() {
        return atDoses ? IS_DOSE : Fold.ZERO;
    }

    /** MNOW. */
    Node modelTimeNow() {
        return atModelTimes ? MODEL_TIME : Fold.ZERO;
    }

    /** MPAST. */
    Node isPast(int number) {
        asked.add(number);
        return new Node.Stop(Node.Stop.Fact.IS_PAST, Integer.toString(number));
    }

    /** DOSTIM. */
    Node doseTime() {
        return Fold.either(isDose(), TIME, Fold.ZERO);
    }

    /** The time that this call's advance reaches. */
    Node time() {
        return Fold.either(isBetweenRecords(), TIME, new Node.Name("TIME", stream.source));
    }

    /** An element of DOSREC. */
    Node onDoseRecord(Node.Name column) {
        return Fold.either(isDose(), new Node.Stop(Node.Stop.Fact.DOSE_ITEM, column.name()), Fold.ZERO);
    }

    /**
     * A data item as $PK and $DES read it. As a later dose enters, NONMEM's own items but TIME are those of the dose's record, and the
     * others those of the next record, unless $BIND says otherwise.
     */
    Node bound(String item, Node.Name column) {
        if (!atDoses || item.equals("ID")) return column;
        String usual = InputRecord.isReserved(item) && !item.equals("TIME") ? "DOSE" : "NEXT";
        return switch (stream.bindings.getOrDefault(item, usual)) {
            case "DOSE" -> Fold.either(IS_DOSE, new Node.Stop(Node.Stop.Fact.DOSE_ITEM, column.name()), column);
            case "LAST" ->
                Fold.either(
                        IS_DOSE,
                        columns.derive("last " + item, () -> {
                            double[] values = columns.data.get(item);
                            return columns.data.each(row -> values[columns.data.startsSubject(row) ? row : row - 1]);
                        }),
                        column);
            default -> column;
        };
    }

    /** The statements of the stops, from the variables as $PK leaves them. */
    List<Statement> stops(Map<String, Node> afterPk) {
        List<Statement> stops = new ArrayList<>();
        if (atDoses || atModelTimes) stops.add(stop(Statement.LATER_DOSES, Fold.ZERO));
        Set<Integer> numbers = new TreeSet<>(asked);
        for (String key : afterPk.keySet()) {
            if (key.matches("MTIME\\(\\d{1,6}\\)")) numbers.add(Integer.valueOf(key.replaceAll("\\D", "")));
        }
        for (int number : numbers)
            stops.add(stop(Integer.toString(number), afterPk.getOrDefault(modelTime(number), Fold.ZERO)));
        return stops;
    }

    static String modelTime(int number) {
        return "MTIME(" + number + ")";
    }

    private Statement stop(String name, Node time) {
        return new Statement(Statement.Kind.STOP, name, time, stream.problem.place());
    }

    /** Whether stops could change anything in some statements, which they can only through their facts or a carried value. */
    static boolean matterTo(List<Statement> statements) {
        return statements.stream()
                .flatMap(statement -> statement.value().all().stream())
                .anyMatch(node -> node instanceof Node.Stop || node instanceof Node.Previous);
    }

    /** The statements that have each dose keep the items that others read at its stops. */
    static List<Statement> doseItems(List<Statement> statements) {
        Set<String> kept = new HashSet<>();
        List<Statement> items = new ArrayList<>();
        for (Statement statement : statements) {
            for (Node node : statement.value().all()) {
                if (node instanceof Node.Stop stop && stop.fact() == Node.Stop.Fact.DOSE_ITEM && kept.add(stop.name()))
                    items.add(new Statement(
                            Statement.Kind.DOSE_ITEM,
                            stop.name(),
                            new Node.Name(stop.name(), statement.place()),
                            statement.place()));
            }
        }
        return items;
    }
}
