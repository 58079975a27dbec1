package org.proxmix.nonmem;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.proxmix.equation.Equations;
import org.proxmix.input.Words;
import org.proxmix.model.Builtin;
import org.proxmix.model.FixedEffect;
import org.proxmix.model.Node;
import org.proxmix.nonmem.code.Definitions;
import org.proxmix.nonmem.code.Executor;
import org.proxmix.nonmem.code.Fold;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.ControlStream;
import org.proxmix.nonmem.record.Counters;
import org.proxmix.nonmem.record.Events;
import org.proxmix.nonmem.record.Parameters;
import org.proxmix.nonmem.record.VarianceBlock;
import org.proxmix.nonmem.text.Expression;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Term;

/**
 * The names that NONMEM gives a meaning to. THETA(2) becomes the fixed effect THETA2, OMEGA(2,1) one of that name, ETA(2) the
 * random effect ETA2 and EPS(2) the residual effect EPS2. A later draw of those has its number after a blank.
 */
final class Reserved implements Executor.Surroundings {
    /** Starts the name of a random effect that is a CALL RANDOM; its source and its number follow. */
    static final String DRAW = "RANDOM";
    /** It is 1 once a simulation has set DV. */
    static final String DV_SET = "$DV";

    private static final Pattern ELEMENT = Pattern.compile("(\\w+)\\((-?\\d{1,6})(?:,(-?\\d{1,6}))?\\)");
    private static final Pattern DOSE_RECORD = Pattern.compile("DOSREC\\((\\w*)\\)");
    private static final Pattern EVENT_ITEM = Pattern.compile("ID|TIME|EVID|AMT|RATE|SS|II|ADDL|CMT|PCMT");

    private static final int SPARE_ELEMENTS = 10;

    /** The carried value that is the time of the amounts which $PK reads. */
    static final String STATE_TIME = Events.DERIVED + "TSTATE";

    /** The record whose code is running. In $DES, T is the running time; after it, the amounts are this record's. */
    enum Stage {
        MIX,
        PK,
        DES,
        ERROR
    }

    Stage stage = Stage.MIX;

    @Nullable
    Executor code;

    @Nullable
    Predpp predpp;

    Node subpopulation = Fold.ONE;
    final List<Node> shares = new ArrayList<>();
    /** The compartments whose amounts $PK reads. */
    final Set<Integer> earlierAmounts = new TreeSet<>();

    final PkCalls calls;

    private final ControlStream stream;
    private final DataColumns columns;
    private final Dataset data;
    private final Events study;
    private final Definitions definitions;
    private final Pass pass;
    private final boolean singleSubject;
    private int draws;

    /** The columns hold one or more copies of the study, in each of which the counters start again. */
    Reserved(ControlStream stream, DataColumns columns, Events study, Definitions definitions, Pass pass) {
        this.study = study;
        this.stream = stream;
        this.columns = columns;
        this.definitions = definitions;
        this.pass = pass;
        data = columns.data;
        singleSubject = stream.isSingleSubject();
        calls = new PkCalls(stream, columns);
    }

    private Executor code() {
        return Objects.requireNonNull(code);
    }

    @Override
    public String standardName(Expression.Symbol variable) {
        boolean withPredpp = stream.advan != null;
        return switch (variable.name()) {
            case "A_INITIAL" -> withPredpp ? "A_0" : variable.name();
            case "XSCALE" -> withPredpp ? "TSCALE" : variable.name();
            case "MIXP" -> stage == Stage.MIX ? "P" : variable.name();
            default -> variable.name();
        };
    }

    @Override
    public @Nullable Node value(String key, Line line) {
        if (FixedEffect.isPlaceholder(key)) return new Node.Fixed(key);
        if (key.equals("T") && stage == Stage.DES) return new Node.Name(Equations.TIME, line.place());
        Node.Name column = column(key, line);
        if (column != null)
            return stage == Stage.PK || stage == Stage.DES ? calls.bound(itemName(key), column) : column;
        Term term = stream.reserved.reading(key);
        if (term != null && term.use() == Term.Use.REFUSED) return definitions.faulty(term.refusal(key, line));
        if (term != null && term.constant().isPresent())
            return new Node.Literal(term.constant().getAsDouble());
        Matcher element = ELEMENT.matcher(key);
        Node own = element.matches()
                ? element(element.group(1), Integer.parseInt(element.group(2)), element.group(3), line)
                : variable(key, line);
        if (own != null || term == null) return own;
        if (stream.advan != null) own = ofPredpp(key, line);
        double[] counts = own != null ? null : Counters.of(key, study, stream.parameters);
        return counts == null ? own : columns.derive(key, () -> data.each(row -> counts[row % counts.length]));
    }

    private String itemName(String label) {
        String item = stream.input.kept(label);
        return item.isEmpty() ? label : item;
    }

    /** The column of a data item, or of one that NM-TRAN adds to the data; null for any other name. */
    private Node.@Nullable Name column(String label, Line line) {
        Events events = columns.events;
        if (!stream.input.kept(label).isEmpty()) return new Node.Name(itemName(label), line.place());
        if (label.equals("EVID") && stream.advan != null) return columns.derive(label, () -> events.evid);
        return label.equals("MDV") ? columns.derive(label, () -> events.mdv) : null;
    }

    private @Nullable Node variable(String name, Line line) {
        return switch (name) {
            case "ICALL" -> new Node.Literal(pass == Pass.SIMULATION ? 4 : 2);
            case "COMACT" -> new Node.Literal(pass == Pass.TABLES ? 2 : pass == Pass.POPULATION_TABLES ? 1 : 0);
            case "F_FLAG", "MDVRES", DV_SET -> Fold.ZERO;
            // NONMEM clears these before each call of $PK.
            case "MTDIFF", "A_UFLG" -> stream.advan == null ? null : Fold.ZERO;
            case "NEWL2" -> data.has("L2") ? columns.derive(name, this::startsOfLevelTwo) : Fold.ONE;
            case "IREP" ->
                pass == Pass.SIMULATION ? new Node.Random(name) : new Node.Literal(stream.simulation == null ? 0 : 1);
            case "NREP" -> new Node.Literal(stream.simulation == null ? 0 : stream.simulation.subproblems());
            case "MIXNUM" -> subpopulation;
            case "MIXEST" ->
                pass == Pass.LIKELIHOOD
                        ? definitions.faulty(line.fault(
                                "the likelihood depends on MIXEST, which is known only after it", "Use MIXNUM"))
                        : subpopulation;
            case "NEWIND" ->
                columns.derive(
                        name,
                        () -> data.each(row -> row % study.data.size() == 0 ? 0 : data.startsSubject(row) ? 1 : 2));
            default -> null;
        };
    }

    /** NEWL2: 1 on the first record of each run of one L2, and 2 on the others. */
    private double[] startsOfLevelTwo() {
        double[] groups = data.get("L2");
        return data.each(row -> data.startsSubject(row) || groups[row] != groups[row - 1] ? 1 : 2);
    }

    private @Nullable Node ofPredpp(String key, Line line) {
        Matcher element = DOSE_RECORD.matcher(key);
        if (element.matches()) {
            Node.Name column = column(element.group(1), line);
            return column != null
                    ? calls.onDoseRecord(column)
                    : definitions.faulty(line.fault(
                            "the subscript of DOSREC is not the label of a data item", "Write it as in DOSREC(AMT)"));
        }
        Node time = new Node.Name("TIME", line.place());
        return switch (key) {
            case "A_0FLG" -> startsAfresh();
            case "DOSTIM" -> calls.doseTime();
            case "MNOW" -> calls.modelTimeNow();
            case "TSTATE" ->
                stage == Stage.ERROR ? time : Fold.either(startsAfresh(), time, code().previous(STATE_TIME, line));
            default -> null;
        };
    }

    /** The condition that a record is its subject's first, or a reset. */
    private Node startsAfresh() {
        return columns.derive(
                "A_0FLG", () -> data.each(row -> data.startsSubject(row) || columns.events.resets.get(row) ? 1 : 0));
    }

    /** ERR is another name for the residual effects, which are the ETAs of a single subject. */
    private String ownName(String array) {
        return array.equals("ERR") ? singleSubject ? "ETA" : "EPS" : array;
    }

    /** The size of one of NONMEM's arrays; -1 for any other name. */
    private int reservedSize(String array) {
        Parameters parameters = stream.parameters;
        return switch (ownName(array)) {
            case "THETA" -> parameters.thetas().size();
            case "ETA", Parameters.OMEGA -> VarianceBlock.rows(parameters.omega());
            case "EPS", Parameters.SIGMA -> VarianceBlock.rows(parameters.sigma());
            case "MIXP" -> shares.size();
            case "A", "A_0", "A_U", "DADT" -> stream.advan == null ? -1 : stream.advan.output();
            case "MPAST", "MNEXT" -> stream.advan == null ? -1 : Integer.MAX_VALUE;
            default -> -1;
        };
    }

    /** The code's own arrays are lists of doses or observations, as a rule: there is room for a subject's, and for a few more. */
    @Override
    public int size(String array) {
        if (reservedSize(array) >= 0) return reservedSize(array);
        double[] additional = columns.events.item("ADDL");
        double most = 0;
        double calls = 0;
        for (int row = 0; row < additional.length; row++) {
            calls = (data.startsSubject(row) ? 0 : calls)
                    + 1
                    + additional[row]
                    + (columns.events.doses.get(row) ? 1 : 0);
            most = Math.max(most, calls);
        }
        return (int) Math.min(most + SPARE_ELEMENTS, Executor.UNKNOWN_ROUNDS);
    }

    private @Nullable Node element(String array, int index, @Nullable String second, Line line) {
        String name = ownName(array);
        int size = reservedSize(array);
        if (size < 0) return null;
        int other = second == null ? index : Integer.parseInt(second);
        if (Math.min(index, other) < 1 || Math.max(index, other) > size)
            return definitions.faulty(line.fault(
                    "there is no " + array + "(" + (second == null ? index : index + "," + other)
                            + "), since the model has " + size,
                    "Correct the subscript, or give its initial value"));
        return switch (name) {
            case "THETA" -> new Node.Fixed(Parameters.thetaName(index - 1));
            case "ETA" -> new Node.Random(name + index);
            case "EPS" -> new Node.Residual(name + index);
            case "MIXP" -> shares.get(index - 1);
            case "A" -> amount(index, line);
            case "A_0", "A_U", "DADT" -> Fold.ZERO;
            case "MPAST" -> isPast(index, line);
            case "MNEXT" -> Fold.equalTo(calls.modelTimeNow(), index);
            default -> new Node.Fixed(Parameters.entryName(name, index - 1, other - 1));
        };
    }

    /** MPAST. The call of $PK that first sets the model times sees none as past; the code after it sees those that already are. */
    private Node isPast(int number, Line line) {
        if (stage == Stage.PK) return calls.isPast(number);
        Node time = Objects.requireNonNullElse(code().present(PkCalls.modelTime(number)), Fold.ZERO);
        return Fold.either(
                startsAfresh(), Builtin.AT_MOST.of(time, new Node.Name("TIME", line.place())), calls.isPast(number));
    }

    static String earlierAmount(int compartment) {
        return Events.DERIVED + "A" + compartment;
    }

    /** $PK runs before the advance, and sees the amounts at the record or the stop before. */
    private Node amount(int compartment, Line line) {
        if (predpp != null) return predpp.amount(compartment);
        earlierAmounts.add(compartment);
        return code().previous(earlierAmount(compartment), line);
    }

    @Override
    public void checkAssignment(Expression.Symbol target, Line line) {
        String name = standardName(target);
        String item = stream.input.kept(name);
        Term term = item.isEmpty() ? stream.reserved.setting(target.arguments().isEmpty() ? name : name + "()") : null;
        if (term != null && term.use() == Term.Use.REFUSED) throw term.refusal("setting " + name, line);
        if (stream.advan == null ? item.equals("ID") : EVENT_ITEM.matcher(item).matches())
            throw line.unsupported("setting " + name);
        if (!item.equals("DV") && !item.equals("MDV")) return;
        if (pass != Pass.SIMULATION)
            throw line.unsupported(
                    "setting " + name + " other than where ICALL is 4",
                    "Put its new value in a variable of another name");
        if (item.equals("DV")) code().set(DV_SET, Fold.ONE, line);
    }

    @Override
    public void call(Expression.Symbol routine, Line line) {
        String name = routine.name();
        if (pass == Pass.SIMULATION
                && name.equals("RANDOM")
                && routine.arguments().size() == 2
                && code().of(routine.arguments().get(0), line) instanceof Node.Literal source
                && routine.arguments().get(1) instanceof Expression.Symbol target) {
            int sources = stream.simulation == null
                    ? 1
                    : stream.simulation.normalSources().size();
            if (source.value() < 1 || source.value() > sources)
                throw line.fault(
                        "$SIMULATION has no source " + Words.number(source.value()),
                        "Add a seed for it, such as (2345 UNIFORM)");
            code().set(target.name(), new Node.Random(DRAW + (int) source.value() + " " + draws++), line);
        } else if (pass == Pass.SIMULATION && name.matches("SIMETA|SIMEPS")) {
            boolean etas = name.equals("SIMETA");
            int number = draws++;
            for (int i = 1;
                    i <= VarianceBlock.rows(etas ? stream.parameters.omega() : stream.parameters.sigma());
                    i++) {
                Node drawn = new Node.Random(name.substring(3) + i + " " + number);
                for (String array : etas ? List.of("ETA") : List.of("EPS", "ERR"))
                    code().set(array + "(" + i + ")", drawn, line);
            }
        } else if (!name.equals("SUPP")) {
            throw line.unsupported(
                    "CALL " + name + (name.matches("RANDOM|SIME.*") ? " other than where ICALL is 4" : ""));
        }
    }
}
