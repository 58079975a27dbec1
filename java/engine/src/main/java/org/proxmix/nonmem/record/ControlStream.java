package org.proxmix.nonmem.record;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.proxmix.model.Prior;
import org.proxmix.nonmem.data.DataRecord;
import org.proxmix.nonmem.data.InputRecord;
import org.proxmix.nonmem.text.AbbreviatedCode;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.nonmem.text.Instruction;
import org.proxmix.nonmem.text.Line;

/** A control stream, as far as it can be read without its data. */
public final class ControlStream {
    private static final Set<String> READ =
            Set.of(("PROBLEM INPUT DATA SUBROUTINES ABBREVIATED MODEL PK PRED ERROR DES MIX INFN THETA OMEGA SIGMA"
                            + " PRIOR ESTIMATION COVARIANCE SIMULATION TABLE CONTR")
                    .split(" "));
    /** They size or tune NONMEM, start its search for the ETAs, or draw in its listing. */
    private static final Set<String> NEEDLESS =
            Set.of("SIZES", "WARNINGS", "TOL", "ANNEAL", "SCATTERPLOT", "ETAS", "PHIS");

    /** What messages call it. */
    public final String source;

    public final Line problem;
    /** The records and options that only tune NONMEM. */
    public final Set<String> needless = new TreeSet<>();

    public final InputRecord input;
    public final DataRecord data;
    public final Parameters parameters;
    /** In them, a {@link Node.Fixed} is an entry of the parameters. */
    public final List<Prior> priors;
    /** Null for a model with $PRED. */
    public final @Nullable Advan advan;

    public final Abbreviations abbreviations;
    public final ReservedNames reserved = new ReservedNames();
    public final EstimationRecords estimation;
    public final @Nullable SimulationRecord simulation;
    public final List<TableRecord> tables = new ArrayList<>();

    private final List<ControlRecord> records;
    private final Map<String, AbbreviatedCode> code = new LinkedHashMap<>();

    /** The text has \n between its lines. */
    public ControlStream(String text, String source) {
        this.source = source;
        records = ControlRecord.split(text, source);
        problem = require("PROBLEM", new Line(source, "", "")).get(0).first();
        checkRecords();
        input = new InputRecord(require("INPUT", problem));
        data = new DataRecord(require("DATA", problem), input, needless);
        PriorRecords values = new PriorRecords(this::named, needless);
        parameters = values.parameters;
        estimation = new EstimationRecords(named("ESTIMATION"), named("COVARIANCE"), needless);
        priors = estimation.ignoresPrior() ? List.of() : values.priors;
        simulation = SimulationRecord.read(named("SIMULATION"), needless);
        advan = readAdvan();
        abbreviations = new Abbreviations(named("ABBREVIATED"), input.labels(), needless);
        nameElements();
        for (String name : List.of("INFN", "MIX", "PRED", "PK", "DES", "ERROR"))
            code.put(
                    name,
                    new AbbreviatedCode(
                            named(name).stream()
                                    .flatMap(record -> record.lines().stream())
                                    .toList(),
                            abbreviations,
                            needless));
        if (advan != null) reserved.addPredpp();
        if (code.values().stream().anyMatch(AbbreviatedCode::includesReserved)) reserved.addIncluded();
        Set<String> assigned = assigned();
        for (ControlRecord record : named("TABLE")) {
            TableRecord table = TableRecord.read(
                    record,
                    VarianceBlock.rows(parameters.omega()),
                    name -> assigned.contains(name) || !input.kept(name).isEmpty(),
                    abbreviations,
                    needless);
            if (table != null) tables.add(table);
        }
    }

    private List<ControlRecord> named(String name) {
        return records.stream().filter(record -> record.name().equals(name)).toList();
    }

    private List<ControlRecord> require(String name, Line where) {
        if (named(name).isEmpty()) throw where.fault("the control stream has no $" + name, "Add it");
        return named(name);
    }

    private void checkRecords() {
        if (named("PROBLEM").size() > 1)
            throw named("PROBLEM")
                    .get(1)
                    .first()
                    .unsupported("a second $PROBLEM", "Give each problem a file of its own");
        for (ControlRecord record : records) {
            String name = record.name();
            if (NEEDLESS.contains(name)) needless.add("$" + name);
            else if (name.equals("MSFI"))
                throw record.first()
                        .unsupported(
                                "$MSFI",
                                "Put $THETA, $OMEGA and $SIGMA in its place, and pass the run's .ext file with --from");
            else if (!READ.contains(name) && !PriorRecords.NAMES.contains(name))
                throw record.first().unsupported("$" + name);
        }
    }

    private @Nullable Advan readAdvan() {
        if (named("PRED").isEmpty()) {
            Line line = require("PK", problem).get(0).first();
            require("ERROR", problem);
            Advan found = new Advan(named("SUBROUTINES"), named("MODEL"), line, needless);
            if (found.isDifferential()) require("DES", found.line);
            else if (!named("DES").isEmpty())
                throw named("DES")
                        .get(0)
                        .first()
                        .fault("ADVAN" + found.number() + " has no use for $DES", "Use ADVAN6 or ADVAN13");
            return found;
        }
        for (String name : List.of("PK", "ERROR", "DES", "MODEL")) {
            if (!named(name).isEmpty())
                throw named(name).get(0).first().fault("$" + name + " cannot stand beside $PRED", "Remove one of them");
        }
        Advan.requireNone(named("SUBROUTINES"));
        return null;
    }

    private void nameElements() {
        for (int i = 0; i < parameters.thetas().size(); i++)
            abbreviations.name("THETA", parameters.thetas().get(i).name(), i);
        Map.of("ETA", parameters.omega(), "EPS", parameters.sigma(), "ERR", parameters.sigma())
                .forEach((array, blocks) -> {
                    for (VarianceBlock block : blocks) {
                        for (int i = 0; i < block.size(); i++)
                            abbreviations.name(array, block.names().get(i), block.first() + i);
                    }
                });
        for (int c = 0;
                advan != null
                        && c < advan.compartments.size()
                        && !named("MODEL").isEmpty();
                c++) {
            for (String array : List.of("A", "A_0", "DADT")) abbreviations.name(array, advan.compartments.get(c), c);
        }
    }

    /** Of PK, ERROR and so on; it is empty where the stream has no such record. */
    public AbbreviatedCode code(String name) {
        return Objects.requireNonNull(code.get(name));
    }

    /** All the instructions of some records, nested ones too. */
    public List<Instruction> instructions(String... names) {
        return Arrays.stream(names)
                .flatMap(name -> Instruction.flattened(code(name).instructions).stream())
                .toList();
    }

    public List<Instruction> instructions() {
        return instructions(code.keySet().toArray(String[]::new));
    }

    /** The names of the variables and arrays that the code sets anywhere. */
    public Set<String> assigned() {
        return Instruction.assigned(instructions());
    }

    /** The names that some instructions' assignments read. */
    public static Set<String> read(List<Instruction> instructions) {
        Set<String> names = new HashSet<>();
        for (Instruction each : instructions) {
            if (each instanceof Instruction.Assignment assignment)
                assignment.value().eachSymbol(symbol -> names.add(symbol.name()));
        }
        return names;
    }

    /** Whether the data are one individual's, so that the ETAs are the residual effects. */
    public boolean isSingleSubject() {
        Set<String> read = read(instructions("PRED", "ERROR"));
        return parameters.sigma().isEmpty()
                && estimation.outcome() == EstimationRecords.Outcome.PREDICTION
                && (simulation == null || !simulation.only())
                && !assigned().contains("F_FLAG")
                && !read.contains("EPS")
                && (read.contains("ETA") || read.contains("ERR"))
                && !read(instructions("PK")).contains("ETA");
    }
}
