package org.proxmix.kernel;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.proxmix.candidate.Candidates;
import org.proxmix.compute.CodedVector;
import org.proxmix.compute.Engine;
import org.proxmix.compute.Launch;
import org.proxmix.compute.Session;
import org.proxmix.compute.Sums;
import org.proxmix.covariate.Covariate;
import org.proxmix.math.Matrices;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Term;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Program;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;
import org.proxmix.timeline.DoseRecords;
import org.proxmix.timeline.Steps;
import org.proxmix.timeline.Timeline;

/** A study made resident on a back end, where it runs programs and reads their results. */
public final class Workspace implements Operands, AutoCloseable {

    /** From so many slots on, copies of columns are avoided. */
    public static final int MANY_SLOTS = 200_000;

    private final Timeline timeline;
    private final Tiling tiling;
    private final Session session;
    private final long seed;

    private final int @Nullable [] firstChains;
    private final Map<String, Integer> subjectColumns = new HashMap<>();
    private int @Nullable [] places;
    private final Map<String, Boolean> signs = new HashMap<>();
    private final Map<String, Program> programs = new LinkedHashMap<>();
    private int columnCount;
    private @Nullable Design resident;
    private Consumer<Theta> listener = theta -> {};
    private long evaluations;

    public Workspace(Timeline timeline, Engine engine, int threads, int chains, long seed) {
        this.timeline = timeline;
        this.seed = seed;

        tiling = new Tiling(timeline, chains, rows -> engine.open(rows, threads));
        firstChains = chains == 1 ? null : Matrices.indices(tiling.rows.slots(), slot -> slot % chains == 0);
        session = tiling.session;
        // The heap would otherwise keep the room of the rows, which the columns are about to need.
        if (isLarge()) System.gc();
    }

    @Override
    public Study study() {
        return timeline.study();
    }

    @Override
    public DoseRecords doses() {
        return timeline.doses();
    }

    public int subjects() {
        return tiling.subjectAt.length;
    }

    public long seed() {
        return seed;
    }

    @Override
    public int chains() {
        return tiling.chains;
    }

    /** Whether memory matters more than a little time. */
    public boolean isLarge() {
        return slots() >= MANY_SLOTS;
    }

    public double busyShare() {
        return tiling.busyShare(timeline);
    }

    public int slots() {
        return tiling.rows.slots();
    }

    /** How often one subject's likelihood has been evaluated. */
    public long evaluations() {
        return evaluations;
    }

    /** Tells the listener the values at which each program is about to run. */
    public void onLaunch(Consumer<Theta> listener) {
        this.listener = listener;
    }

    /** See {@link Session#summarize}. */
    public double[] summarize(Supplier<double[]> reading) {
        return session.summarize(reading);
    }

    public void countEvaluations(long count) {
        evaluations += count;
    }

    /** Whether the solver may run: for states, or for a hazard. */
    public boolean solvesOdes() {
        return !study().model().equations().states().isEmpty()
                || study().model().endpoints().stream()
                        .anyMatch(observation -> observation.response().isHazard());
    }

    @Override
    public int[] newColumns(int count) {
        int[] columns = new int[count];
        for (int i = 0; i < count; i++) columns[i] = columnCount++;
        return columns;
    }

    @Override
    public Expr field(Code code, String name) {
        Integer index = tiling.stored.get(name);
        return index != null ? code.field(index) : code.constant(tiling.constants.getOrDefault(name, 0.0));
    }

    @Override
    public Expr subjectValue(Code code, String name, Supplier<double[]> values) {
        Integer column = subjectColumns.get(name);
        if (column == null) {
            column = columnCount++;
            subjectColumns.put(name, column);
            write(column, values.get());
        }
        return code.load(column);
    }

    @Override
    public boolean isNeverNegative(Covariate covariate) {
        return signs.computeIfAbsent(covariate.name(), name -> covariate.isNeverNegative());
    }

    public Program compile(Code code, String name) {
        return noted(code.compile(name));
    }

    /** Compiles a program that is about to run many times. See {@link Session#prepare}. */
    public Program prepare(Code code, String name) {
        Program program = noted(code.compile(name, true));
        session.prepare(program);
        return program;
    }

    private Program noted(Program program) {
        programs.putIfAbsent(program.name(), program);
        return program;
    }

    /** The first of each name that has been compiled here. */
    public List<Program> programs() {
        return List.copyOf(programs.values());
    }

    public Sums run(Program program, Theta theta, RandomStream stream, int iteration, double... controls) {
        return runOn(null, program, theta, 1, stream, iteration, controls);
    }

    /** The slots on which a program runs once for each subject; null for all. */
    public int @Nullable [] firstChains() {
        return firstChains;
    }

    /** On some slots, with a factor on the relative tolerance of the ODE solver. */
    public Sums runOn(
            int @Nullable [] chosen,
            Program program,
            Theta theta,
            double looseness,
            RandomStream stream,
            int iteration,
            double... controls) {
        if (!theta.design().equals(resident)) {
            List<Term> terms = theta.design().terms();
            double[][] values = new double[terms.size()][];
            for (int t = 0; t < values.length; t++)
                values[t] = bySlot(terms.get(t).values());
            session.setTerms(values);
            resident = theta.design();
        }
        listener.accept(theta);
        int variances = structure().varianceCount();
        double[] arguments = Arrays.copyOf(theta.values(), variances + 1 + controls.length);
        arguments[variances] = looseness;
        System.arraycopy(controls, 0, arguments, variances + 1, controls.length);
        return session.run(
                program, new Launch(arguments, theta.coefficientMatrix(), seed, iteration, stream.ordinal(), chosen));
    }

    private double[] bySlot(double[] bySubject) {
        double[] values = new double[slots()];
        for (int slot = 0; slot < values.length; slot++) values[slot] = bySubject[tiling.subjectOf(slot)];
        return values;
    }

    public void write(int column, double[] bySubject) {
        session.write(column, bySlot(bySubject));
    }

    /** The other chains get 0, so that a pool reads the same values. */
    public void writeFirstChains(int column, double[] bySubject) {
        double[] values = new double[slots()];
        for (int rank = 0; rank < subjects(); rank++) values[rank * chains()] = bySubject[tiling.subjectAt[rank]];
        session.write(column, values);
    }

    /** The subjects that have some ranks in the order of the slots. */
    public int[] subjectsAt(int[] ranks) {
        return Arrays.stream(ranks).map(rank -> tiling.subjectAt[rank]).toArray();
    }

    /** A column's value in one chain of each subject. */
    public double[] read(int column, int chain) {
        double[] bySlot = session.read(column);
        double[] values = new double[subjects()];
        for (int rank = 0; rank < values.length; rank++)
            values[tiling.subjectAt[rank]] = bySlot[rank * chains() + chain];
        return values;
    }

    /** A column, as [subject][chain]. */
    public double[][] readChains(int column) {
        double[] bySlot = session.read(column);
        double[][] values = new double[subjects()][];
        for (int rank = 0; rank < values.length; rank++)
            values[tiling.subjectAt[rank]] = Arrays.copyOfRange(bySlot, rank * chains(), (rank + 1) * chains());
        return values;
    }

    public double[][] read(int[] columns) {
        double[][] values = new double[columns.length][];
        for (int i = 0; i < values.length; i++) values[i] = read(columns[i], 0);
        return values;
    }

    /** Copies columns, and returns what puts them back. */
    public Runnable save(int[] columns) {
        double[][] saved = new double[columns.length][];
        for (int i = 0; i < saved.length; i++) saved[i] = session.read(columns[i]);
        return () -> {
            for (int i = 0; i < saved.length; i++) session.write(columns[i], saved[i]);
        };
    }

    /** What the last program emitted in each subject's first chain, as [channel][observation]. */
    public double[][] emitted(int channels) {
        double[] values = session.emitted();
        int[] places = places();
        double[][] observed = new double[channels][places.length];
        for (int channel = 0; channel < channels; channel++) {
            for (int k = 0; k < places.length; k++) observed[channel][k] = values[place(places[k], channel, channels)];
        }
        return observed;
    }

    /**
     * Copies one channel of every chain into [observation][first + chain]. The chains must divide a tile.
     *
     * @param channelOf which of the emitted channels each observation takes
     */
    public void emittedByChain(double[][] target, int first, int channels, IntUnaryOperator channelOf) {
        double[] values = session.emitted();
        int[] places = places();
        for (int k = 0; k < places.length; k++)
            System.arraycopy(values, place(places[k], channelOf.applyAsInt(k), channels), target[k], first, chains());
    }

    /** Where a value lies among several emitted channels, from where it would lie in one. */
    private static int place(int inOne, int channel, int channels) {
        return (inOne & -Program.LANES) * channels + channel * Program.LANES + (inOne & (Program.LANES - 1));
    }

    /** Where each observation of a first chain lies in one emitted channel. */
    private int[] places() {
        if (places != null) return places;
        Observations observations = study().observations();
        places = new int[observations.count()];
        Steps steps = timeline.steps();
        for (int rank = 0; rank < subjects(); rank++) {
            int subject = tiling.subjectAt[rank];
            for (int step = 0, k = observations.first(subject); step < timeline.stepCount(subject); step++) {
                if (steps.observes(timeline.firstStep(subject) + step))
                    places[k++] = tiling.rows.index(rank * chains(), step, 0, 1);
            }
        }
        return places;
    }

    /** The same at every step, as [subject][channel][step]. */
    public double[][][] emittedSteps(int channels) {
        double[] values = session.emitted();
        double[][][] all = new double[subjects()][][];
        for (int rank = 0; rank < subjects(); rank++) {
            double[][] own = new double[channels][timeline.stepCount(tiling.subjectAt[rank])];
            for (int channel = 0; channel < channels; channel++) {
                for (int step = 0; step < own[channel].length; step++)
                    own[channel][step] = values[tiling.rows.index(rank * chains(), step, channel, channels)];
            }
            all[tiling.subjectAt[rank]] = own;
        }
        return all;
    }

    public void setCandidates(Candidates candidates) {
        session.setCandidates(
                candidates.terms().stream()
                        .map(term -> new CodedVector(term.standardizedLevels(), term.codes()))
                        .toList(),
                subjects());
    }

    /** The products of vectors over the subjects with each standardized candidate. */
    public double[][] products(double[][] vectors) {
        return session.products(vectors);
    }

    @Override
    public void close() {
        session.close();
    }
}
