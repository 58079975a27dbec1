package org.proxmix.nonmem;

import java.util.ArrayList;
import java.util.Arrays;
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
import org.proxmix.nonmem.record.Events;
import org.proxmix.nonmem.record.Parameters;
import org.proxmix.nonmem.record.VarianceBlock;
import org.proxmix.nonmem.text.Expression;
import org.proxmix.nonmem.text.Line;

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
    /** Setting one of these changes what NONMEM computes. */
    private static final Pattern UNSUPPORTED = Pattern.compile(
            "YLO|YUP|CTLO|CTUP|I_SS|[XT]SCALE|CORRL2|RPT(I|O|ON)|PRDFL|SKIP_|MDVI\\d|A_U|A_UFLG|PRED_IGNORE_DATA|THETA|ETA|EPS|ERR|OMEGA|SIGMA|A|ICALL|NEWIND|MIXNUM");

    private static final Pattern EVENT_ITEM = Pattern.compile("ID|TIME|EVID|AMT|RATE|SS|II|ADDL|CMT|PCMT");

    /** Where the equations have the running time, and where the compartments hold this record's amounts. */
    enum Stage {
        BEFORE,
        SOLVER,
        AFTER
    }

    Stage stage = Stage.BEFORE;

    @Nullable
    Executor code;

    @Nullable
    Predpp predpp;

    Node subpopulation = Fold.ONE;
    final List<Node> shares = new ArrayList<>();
    /** The compartments whose amounts $PK reads, and the MTIMEs whose MPAST is read. */
    final Set<Integer> earlierAmounts = new TreeSet<>();

    final Set<Integer> modelTimes = new TreeSet<>();

    private final ControlStream stream;
    private final DataColumns columns;
    private final Dataset data;
    private final Definitions definitions;
    private final Pass pass;
    private final boolean singleSubject;
    private int draws;

    Reserved(ControlStream stream, DataColumns columns, Definitions definitions, Pass pass) {
        this.stream = stream;
        this.columns = columns;
        this.definitions = definitions;
        this.pass = pass;
        data = columns.data;
        singleSubject = stream.isSingleSubject();
    }

    private Executor code() {
        return Objects.requireNonNull(code);
    }

    @Override
    public @Nullable Node value(String key, Line line) {
        if (FixedEffect.isPlaceholder(key)) return new Node.Fixed(key);
        Matcher element = ELEMENT.matcher(key);
        if (element.matches())
            return element(element.group(1), Integer.parseInt(element.group(2)), element.group(3), line);
        if (key.equals("T") && stage == Stage.SOLVER) return new Node.Name(Equations.TIME, line.place());
        String item = stream.input.kept(key);
        return item.isEmpty() ? variable(key, line) : new Node.Name(item, line.place());
    }

    private @Nullable Node variable(String name, Line line) {
        Events events = columns.events;
        return switch (name) {
            case "ICALL" -> new Node.Literal(pass == Pass.SIMULATION ? 4 : 2);
            case "COMACT" -> new Node.Literal(pass == Pass.TABLES ? 2 : 0);
            case "NPDE_MODE", "F_FLAG", DV_SET -> Fold.ZERO;
            case "NEWL2" -> data.has("L2") ? null : Fold.ONE;
            case "IREP" ->
                pass == Pass.SIMULATION ? new Node.Random(name) : new Node.Literal(stream.simulation == null ? 0 : 1);
            case "NREP" -> new Node.Literal(stream.simulation == null ? 0 : stream.simulation.subproblems());
            case "MIXNUM" -> subpopulation;
            case "MIXEST" ->
                pass == Pass.LIKELIHOOD
                        ? definitions.faulty(line.fault(
                                "the likelihood depends on MIXEST, which is known only after it", "Use MIXNUM"))
                        : subpopulation;
            case "EVID" -> stream.advan == null ? null : columns.derive(name, () -> events.evid);
            case "MDV" -> columns.derive(name, () -> events.mdv);
            case "NEWIND" ->
                columns.derive(name, () -> data.each(row -> row == 0 ? 0 : data.startsSubject(row) ? 1 : 2));
            case "A_0FLG" ->
                columns.derive(name, () -> data.each(row -> data.startsSubject(row) || events.resets.get(row) ? 1 : 0));
            case "NIREC", "NDREC", "LIREC" -> columns.derive(name, () -> counts(name));
            case "DOSTIM" ->
                hasLaterDoses()
                        ? definitions.faulty(line.unsupported(
                                "DOSTIM with additional or lagged doses", "Give each dose a record of its own"))
                        : Fold.ZERO;
            default -> null;
        };
    }

    private boolean hasLaterDoses() {
        return Arrays.stream(columns.events.item("ADDL")).anyMatch(count -> count > 0)
                || stream.assigned().stream().anyMatch(name -> name.matches("ALAG\\d+"));
    }

    /** The subject's number, the record's number within it, or how many records it has. */
    private double[] counts(String name) {
        int[] subjects = data.subjects();
        int[] sizes = new int[subjects[subjects.length - 1] + 1];
        double[] numbers = data.each(row -> ++sizes[subjects[row]]);
        return name.equals("NDREC")
                ? numbers
                : data.each(row -> name.equals("NIREC") ? subjects[row] + 1 : sizes[subjects[row]]);
    }

    private @Nullable Node element(String array, int index, @Nullable String second, Line line) {
        Parameters parameters = stream.parameters;
        String name = array.equals("ERR") ? singleSubject ? "ETA" : "EPS" : array;
        int size = switch (name) {
            case "THETA" -> parameters.thetas().size();
            case "ETA", Parameters.OMEGA -> VarianceBlock.rows(parameters.omega());
            case "EPS", Parameters.SIGMA -> VarianceBlock.rows(parameters.sigma());
            case "MIXP" -> shares.size();
            case "A", "A_0", "DADT" -> stream.advan == null ? -1 : stream.advan.output();
            case "MPAST" -> Integer.MAX_VALUE;
            default -> -1;
        };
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
            case "A_0", "DADT" -> Fold.ZERO;
            case "MPAST" -> {
                modelTimes.add(index);
                yield Builtin.GREATER.of(
                        new Node.Name(Equations.TIME, line.place()), new Node.Name(modelTime(index), line.place()));
            }
            default -> new Node.Fixed(Parameters.entryName(name, index - 1, other - 1));
        };
    }

    /** The name of the value that $PK leaves an MTIME with. */
    static String modelTime(int index) {
        return "MTIME(" + index + ")";
    }

    static String earlierAmount(int compartment) {
        return Events.DERIVED + "A" + compartment;
    }

    /** $PK runs before the advance, and sees the amounts of the record before. */
    private Node amount(int compartment, Line line) {
        if (stage != Stage.BEFORE) return Objects.requireNonNull(predpp).amount(compartment);
        earlierAmounts.add(compartment);
        return code().previous(earlierAmount(compartment), line);
    }

    @Override
    public void checkAssignment(String name, Line line) {
        String item = stream.input.kept(name);
        boolean isPlain = stream.advan == null
                && (name.equals("A") || !item.equals("ID"))
                && !UNSUPPORTED.matcher(name.equals("A") ? "" : name).matches();
        if (!isPlain
                && (UNSUPPORTED.matcher(name).matches()
                        || EVENT_ITEM.matcher(item).matches())) throw line.unsupported("setting " + name);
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
