package org.proxmix.nonmem;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.Limits;
import org.proxmix.model.Builtin;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;
import org.proxmix.nonmem.code.Definitions;
import org.proxmix.nonmem.code.Executor;
import org.proxmix.nonmem.code.Fold;
import org.proxmix.nonmem.code.Pruner;
import org.proxmix.nonmem.code.RecordValues;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.Advan;
import org.proxmix.nonmem.record.ControlStream;
import org.proxmix.nonmem.record.Events;
import org.proxmix.nonmem.record.VarianceBlock;
import org.proxmix.nonmem.text.Instruction;
import org.proxmix.nonmem.text.Line;

/** All that a stream's code does on one record, in NONMEM's order: $MIX, then $PRED, or else $PK, the advance and $ERROR. */
final class RecordCode {
    /** In a pass for tables, the random effect that is the subject's subpopulation; in a simulation, a uniform number that decides it. */
    static final String SUBPOPULATION = "MIX";

    /** The statements that matter only if their compartment's amount is read. */
    private static final Set<Statement.Target> OF_A_COMPARTMENT =
            Set.of(Statement.Kind.DERIVATIVE, Statement.Kind.START, Statement.Kind.JUMP);

    private static final Set<Statement.Target> IDLE_AT_ZERO =
            Set.of(Statement.Modifier.LAG, Statement.Kind.START, Statement.Kind.REST, Statement.Kind.JUMP);

    final Definitions definitions = new Definitions();
    final Executor code;
    final DataColumns columns;
    /** The probability of each subpopulation; empty without a mixture. */
    final List<Node> shares;

    final @Nullable Predpp predpp;

    private final ControlStream stream;
    private final Reserved reserved;
    private final Dataset data;
    private final Line line;

    private final List<Statement> stops = new ArrayList<>();

    /** The variables as a call of $PK between records leaves them, since $ERROR does not run there. */
    private Map<String, Node> beforeError = new HashMap<>();

    RecordCode(ControlStream stream, Events events, Pass pass) {
        this(stream, events, events, pass);
    }

    /** The events are one or more whole copies of the study's, as a simulation of several subproblems stacks them. */
    RecordCode(ControlStream stream, Events events, Events study, Pass pass) {
        this.stream = stream;
        data = events.data;
        line = stream.problem;
        columns = new DataColumns(events);
        reserved = new Reserved(stream, columns, study, definitions, pass);
        shares = reserved.shares;
        code = new Executor(
                definitions,
                reserved,
                new RecordValues(definitions, columns::values, data.size()),
                stream.abbreviations,
                stream.assigned());
        reserved.code = code;
        initialize();
        if (!stream.code("MIX").instructions.isEmpty()) mix(pass);
        if (pass == Pass.SIMULATION) keepRedrawnEffects();
        reserved.stage = stream.advan == null ? Reserved.Stage.ERROR : Reserved.Stage.PK;
        code.run(stream.code("PRED").instructions);
        predpp = stream.advan == null ? null : predict(stream.advan);
        if (pass == Pass.LIKELIHOOD) keepExit();
        code.finish(reserved.calls.isBetweenRecords(), beforeError);
    }

    /** $INFN runs before the first record and after the last. Only what it does at the end can be passed over. */
    private void initialize() {
        for (Instruction each : stream.code("INFN").instructions) {
            for (int call = 0; call < 2; call++) {
                code.set("ICALL", new Node.Literal(call), line);
                boolean idle = each instanceof Instruction.Branch branch
                        && branch.otherwise().isEmpty()
                        && Fold.is(code.of(branch.condition(), branch.line()), 0);
                if (!idle && !(each instanceof Instruction.Output))
                    throw each.line().unsupported("code in $INFN that runs before the estimation");
            }
            code.outputs.add(each.line());
        }
        code.forget("ICALL"::equals);
    }

    private void mix(Pass pass) {
        Line first = stream.code("MIX").instructions.get(0).line();
        code.run(stream.code("MIX").instructions);
        if (!(code.present("NSPOP") instanceof Node.Literal count)
                || count.value() < 1
                || count.value() > Limits.SUBPOPULATIONS)
            throw first.fault(
                    "$MIX does not set NSPOP to a number from 1 to " + Limits.SUBPOPULATIONS,
                    "Write, for example, NSPOP=2");
        for (int k = 1; k <= count.value(); k++) {
            Node share = code.present("P(" + k + ")");
            if (share == null)
                throw first.fault("$MIX does not set P(" + k + ")", "Give each subpopulation its probability");
            shares.add(share);
        }
        code.forget(key -> !key.equals(Executor.EXITED));
        Node given = new Node.Random(SUBPOPULATION);
        reserved.subpopulation =
                pass == Pass.LIKELIHOOD ? new Node.Subpopulation() : pass == Pass.SIMULATION ? Fold.ONE : given;
        Node total = shares.stream().reduce(Fold::plus).orElseThrow();
        Node below = Fold.ZERO;
        for (int k = 0; pass == Pass.SIMULATION && k + 1 < shares.size(); k++) {
            below = Fold.plus(below, shares.get(k));
            reserved.subpopulation = definitions.define(
                    "MIXNUM",
                    Fold.plus(reserved.subpopulation, Builtin.GREATER.of(Fold.times(given, total), below)),
                    first.place());
        }
    }

    /** ETAs that the code draws again hold for the subject's later records. */
    private void keepRedrawnEffects() {
        if (stream.instructions().stream()
                .noneMatch(each -> each instanceof Instruction.Call call
                        && call.routine().name().equals("SIMETA"))) return;
        for (int i = 1; i <= VarianceBlock.rows(stream.parameters.omega()); i++)
            code.set(
                    "ETA(" + i + ")",
                    Fold.either(
                            mask("first", data::startsSubject),
                            new Node.Random("ETA" + i),
                            code.previous("ETA(" + i + ")", line)),
                    line);
    }

    private Node mask(String name, IntPredicate test) {
        return columns.derive(name, () -> data.each(row -> test.test(row) ? 1 : 0));
    }

    private Predpp predict(Advan advan) {
        Events events = columns.events;
        double[] times = data.get("TIME");
        double[] forced = data.get("CALL");
        int flag = stream.code("PK").callFlag();
        // The guide has a reset set the starts and the model times anew, which takes a call even under CALLFL=1.
        boolean atResets =
                flag == 0 || !Collections.disjoint(stream.assigned(), Set.of("A_0", "A_INITIAL", "I_SS", "MTIME"));
        if (flag < 0) code.run(stream.code("PK").instructions);
        else
            code.runWhere(
                    Fold.call(
                            Builtin.OR,
                            reserved.calls.isBetweenRecords(),
                            mask(
                                    "PK runs",
                                    row -> data.startsSubject(row)
                                            || forced[row] % 10 >= 2
                                            || (flag == 0 && times[row] != times[row - 1])
                                            || (atResets && events.resets.get(row)))),
                    stream.code("PK").instructions,
                    line);
        Predpp found = new Predpp(advan, code, definitions, columns, stream.assigned());
        found.addJumps(compartment -> {
            reserved.earlierAmounts.add(compartment);
            return code.previous(Reserved.earlierAmount(compartment), line);
        });
        reserved.predpp = found;
        Map<String, Node> afterPk = code.snapshot();
        Node prediction = found.prediction();
        Node time = code.present("T");
        code.forget("T"::equals);
        reserved.stage = Reserved.Stage.DES;
        code.runWithinSolver(stream.code("DES").instructions);
        found.addKinetics();
        reserved.stage = Reserved.Stage.ERROR;
        if (time != null) code.set("T", time, line);
        for (int compartment : reserved.earlierAmounts)
            code.set(Reserved.earlierAmount(compartment), found.amount(compartment), line);
        code.set(Reserved.STATE_TIME, reserved.calls.time(), line);
        beforeError = code.snapshot();
        code.set("F", prediction, line);
        // CALLFL=1 in $ERROR only saves time where its derivatives are constant.
        if (stream.code("ERROR").callFlag() != 0) code.run(stream.code("ERROR").instructions);
        else
            code.runWhere(
                    mask("ERROR runs", row -> events.evid[row] == 0 || forced[row] % 2 == 1),
                    stream.code("ERROR").instructions,
                    line);
        stops.addAll(reserved.calls.stops(afterPk));
        return found;
    }

    /** An EXIT on any record spoils the subject's later observations, which takes a carried value if it varies. */
    private void keepExit() {
        Node exited = Objects.requireNonNull(code.present(Executor.EXITED));
        if (!definitions.reaches(exited, this::varies)) return;
        Node earlier = code.previous(Executor.EXITED, line);
        code.set(Executor.EXITED, Fold.call(Builtin.OR, exited, earlier), line);
        beforeError.computeIfPresent(Executor.EXITED, (key, own) -> Fold.call(Builtin.OR, own, earlier));
    }

    private boolean varies(Node leaf) {
        if (!(leaf instanceof Node.Name name)) return leaf instanceof Node.Previous || leaf instanceof Node.Stop;
        double[] values = columns.values(name.name());
        return values == null
                || !data.where(row -> !data.startsSubject(row) && values[row] != values[row - 1])
                        .isEmpty();
    }

    /** The values of a column that no simulation changes; null for any other name. */
    double @Nullable [] settled(String name, Set<String> assigned) {
        return name.equals("DV")
                        || stream.input.labels().stream()
                                .anyMatch(label -> assigned.contains(label)
                                        && stream.input.kept(label).equals(name))
                ? null
                : columns.values(name);
    }

    /** Statements, and what chose them. */
    record Kept(List<Statement> statements, Pruner pruner) {}

    /** What the compartments and some named outputs need, with each leaf replaced. */
    Kept keep(Map<String, Node> outputs, BitSet records, UnaryOperator<Node> leaves) {
        List<Predpp.Part> parts = predpp == null ? List.of() : predpp.parts;
        List<Statement> given = new ArrayList<>(stops);
        for (Predpp.Part part : parts) given.add(part.statement());
        for (Statement own : given) definitions.defineAs(nameOf(own), own.value(), own.place());
        outputs.forEach((name, value) -> definitions.defineAs(name, value, line.place()));
        Set<String> assigned = stream.assigned();
        Pruner pruner = new Pruner(definitions, leaves, name -> settled(name, assigned), data);
        for (Predpp.Part part : parts) {
            Statement own = part.statement();
            if (OF_A_COMPARTMENT.contains(own.target())) pruner.needWith(own.name(), nameOf(own), part.records());
            else pruner.need(nameOf(own), part.records());
        }
        for (String name : outputs.keySet()) pruner.need(name, records);
        List<Statement> statements = new ArrayList<>(pruner.statements());
        if (!stops.isEmpty() && PkCalls.matterTo(statements)) {
            for (Statement stop : stops) pruner.need(nameOf(stop), data.where(row -> true));
            statements = new ArrayList<>(pruner.statements());
        } else {
            given.removeAll(stops);
        }
        for (Statement own : given) {
            if (own.target() == Statement.Kind.VARIABLE) continue;
            Statement definition = statements.stream()
                    .filter(each -> each.name().equals(nameOf(own)))
                    .findFirst()
                    .orElse(own.with(Fold.ZERO));
            statements.remove(definition);
            boolean idle = own.target() == Statement.Modifier.F
                    ? Fold.is(definition.value(), 1)
                    : IDLE_AT_ZERO.contains(own.target()) && Fold.is(definition.value(), 0);
            if (!idle) statements.add(own.with(definition.value()));
        }
        statements.addAll(PkCalls.doseItems(statements));
        return new Kept(statements, pruner);
    }

    private static String nameOf(Statement part) {
        return part.target() == Statement.Kind.VARIABLE ? part.name() : part.target() + " of " + part.name();
    }

    /** The table that some statements read; see {@link DataColumns#table}. */
    DataColumns.Laid table(List<Statement> statements, boolean whole) {
        Set<String> read = new LinkedHashSet<>();
        for (Statement statement : statements) {
            for (Node node : statement.value().all()) {
                if (node instanceof Node.Name name) read.add(name.name());
            }
        }
        return columns.table(read, predpp == null ? 0 : predpp.states, whole);
    }
}
