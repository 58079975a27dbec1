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
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.model.Prior;
import org.proxmix.nonmem.data.DataRecord;
import org.proxmix.nonmem.data.InputRecord;
import org.proxmix.nonmem.text.AbbreviatedCode;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.nonmem.text.Instruction;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Scaling;
import org.proxmix.nonmem.text.Term;
import org.proxmix.nonmem.text.ThetaTransforms;

/** A control stream, as far as it can be read without its data. */
public final class ControlStream {
    /** The variance that NONMEM takes for no constraint on an ETA. */
    private static final double UNCONSTRAINED = 1e6;

    /** What messages call it. */
    public final String source;

    public final Line problem;
    /** The records and options that only tune NONMEM. */
    public final Set<String> needless = new TreeSet<>();

    /** They name the steps that are not run. */
    public final List<String> warnings = new ArrayList<>();

    public final InputRecord input;
    /** By item, the record whose value it has at an additional or lagged dose, where $BIND says: DOSE, NEXT or LAST. */
    public final Map<String, String> bindings;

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

    /** The variables that a selection's terms multiply. */
    public final List<String> scaled;

    private final List<ControlRecord> records;
    private final Map<String, AbbreviatedCode> code = new LinkedHashMap<>();

    /** The text has \n between its lines. */
    public ControlStream(String text, String source) {
        this(text, source, List.of());
    }

    /** The same, with a {@link Scaling} of some variables. */
    public ControlStream(String text, String source, List<String> scaled) {
        this.scaled = scaled;
        this.source = source;
        records = firstProblem(ControlRecord.split(text, source));
        problem = require("PROBLEM", new Line(source, "", "")).get(0).first();
        checkRecords();
        input = new InputRecord(require("INPUT", problem));
        bindings = input.bindings(named("BIND"));
        data = new DataRecord(require("DATA", problem), input, needless);
        PriorRecords values = new PriorRecords(this::named, needless);
        parameters = values.parameters;
        refuseUnconstrainedEtas(parameters.omega());
        estimation = new EstimationRecords(named("ESTIMATION"), named("COVARIANCE"), needless, warnings);
        priors = estimation.ignoresPrior() ? List.of() : values.priors;
        simulation = SimulationRecord.read(named("SIMULATION"), needless);
        advan = readAdvan();
        abbreviations = new Abbreviations(named("ABBREVIATED"), input.labels(), needless);
        nameElements();
        ThetaTransforms thetas = readTransforms(parameters.thetas());
        Scaling scaling = new Scaling(scaled);
        for (String name : List.of("INFN", "MIX", "PRED", "PK", "DES", "ERROR"))
            code.put(
                    name,
                    new AbbreviatedCode(
                            named(name).stream()
                                    .flatMap(record -> record.lines().stream())
                                    .toList(),
                            abbreviations,
                            thetas,
                            scaling,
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

    /** Later problems share the first one's code, and mostly simulate from its estimates or add tables. */
    private List<ControlRecord> firstProblem(List<ControlRecord> all) {
        int[] starts = Matrices.indices(all.size(), k -> all.get(k).name().equals("PROBLEM"));
        if (starts.length < 2) return all;
        warnings.add("Only the first $PROBLEM was read, and nothing from "
                + Words.printable(all.get(starts[1]).first().place())
                + " on. Give each other problem a file of its own.");
        return all.subList(0, starts[1]);
    }

    private void checkRecords() {
        for (ControlRecord record : records) {
            Term term = record.term();
            switch (term.use()) {
                case USED -> {}
                case IDLE -> needless.add("$" + term.name());
                case SKIPPED -> warnings.add(term.omission("$" + term.name()));
                case REFUSED -> throw term.refusal("$" + term.name(), record.first());
            }
        }
    }

    private static void refuseUnconstrainedEtas(List<VarianceBlock> omega) {
        if (omega.isEmpty() || !omega.stream().allMatch(VarianceBlock::fixed)) return;
        if (IntStream.range(0, VarianceBlock.rows(omega))
                .allMatch(i -> VarianceBlock.entry(omega, i, i) == UNCONSTRAINED))
            throw omega.get(0)
                    .line()
                    .unsupported(
                            "an OMEGA of 1E6 FIXED throughout, which makes NONMEM fit each subject without a population,",
                            "Estimate OMEGA, or fix it at another value");
    }

    private ThetaTransforms readTransforms(List<ThetaValue> thetas) {
        ThetaTransforms transforms = new ThetaTransforms(
                named("THETAI"),
                named("THETAR"),
                thetas.stream().mapToDouble(theta -> theta.start().init()).toArray());
        if (!transforms.isEmpty() && priors.stream().anyMatch(Prior.Normal.class::isInstance))
            throw named("THETAI")
                    .get(0)
                    .first()
                    .unsupported(
                            "$THETAI with a prior on THETA", "Give the THETAs and their prior on the code's scale");
        return transforms;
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
        Advan.requireNone(named("SUBROUTINES"), needless);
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

    /** Whether the data are one individual's, so that any ETAs are the residual effects. */
    public boolean isSingleSubject() {
        if (parameters.omega().isEmpty()
                && parameters.sigma().isEmpty()
                && input.kept("ID").isEmpty()) return true;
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
