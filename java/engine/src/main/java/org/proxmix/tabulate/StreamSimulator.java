package org.proxmix.tabulate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.input.Limits;
import org.proxmix.kernel.RandomStream;
import org.proxmix.math.Matrices;
import org.proxmix.math.Philox;
import org.proxmix.nonmem.Pass;
import org.proxmix.nonmem.Tabulation;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.code.Executor;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.SimulationRecord;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;

/** $SIMULATION: runs a stream's code with ICALL at 4 and with drawn ETAs and EPSs, so that Y is not linearized. */
public final class StreamSimulator {
    /** Replicates are simulated together, up to so many records. */
    static final int BATCH = 200_000;

    /**
     * One simulated study.
     *
     * @param columns the items of the stream's tables, if they were asked for
     */
    public record Replicate(Dataset data, Map<String, double[]> columns) {}

    private final Translation stream;
    private final Dataset data;
    private final Etas etas;
    private final long seed;
    private final Diagnostics.Opener opener;

    /** At the stream's own parameters; theta adds any terms of a selection. The seed is mixed with the stream's. */
    public StreamSimulator(Study study, Translation stream, Theta theta, long seed, Diagnostics.Opener opener) {
        this.stream = stream;
        this.opener = opener;
        if (stream.stream.assigned().contains("CORRL2"))
            throw stream.stream.problem.unsupported(
                    "simulating residuals that CORRL2 correlates",
                    "Remove it, and carry the residual from record to record in the code");
        SimulationRecord record = stream.stream.simulation;
        this.seed = seed + (record == null ? 0 : record.seed() << 24);
        data = stream.events.data;
        etas = new Etas(study, stream, theta);
    }

    /** A replicate depends only on the seed and its number. */
    public List<Replicate> simulate(int count, boolean tabulates) {
        Set<String> items = tabulates ? Tabulator.wanted(stream) : Set.of();
        Limits.requireMemory(
                "--replicates",
                (long) Double.BYTES
                        * count
                        * data.size()
                        * (items.size() + data.names().size() + 2),
                "Ask for fewer");
        List<Replicate> replicates = new ArrayList<>();
        while (replicates.size() < count)
            addBatch(Math.min(count - replicates.size(), Math.max(1, BATCH / data.size())), items, replicates);
        return replicates;
    }

    private void addBatch(int copies, Set<String> items, List<Replicate> replicates) {
        int first = replicates.size();
        Map<String, double[][]> vectors = new HashMap<>();
        Function<Tabulation.Draw, double[]> draws = draw -> IntStream.range(first, first + copies)
                .mapToObj(replicate -> drawn(draw, replicate, vectors))
                .flatMapToDouble(Arrays::stream)
                .toArray();
        Set<String> asked = new LinkedHashSet<>(List.of(Tabulation.SIMULATED));
        asked.addAll(data.input.labels());
        asked.addAll(items);
        if (!stream.stream.code("MIX").instructions.isEmpty()) asked.add("MIXNUM");
        Map<String, Double> values = stream.parameters.values();
        Dataset stacked = data.repeated(copies);
        Map<String, double[]> all =
                Tabulator.run(new Tabulation(stream, stacked, Pass.SIMULATION, asked, values, draws), opener);
        if (items.contains("PRED") || items.contains("RES"))
            all.putIfAbsent(
                    "PRED",
                    Tabulator.prediction(
                            stream,
                            stacked,
                            Pass.POPULATION_TABLES,
                            values,
                            draw -> draw.kind().equals("MIX")
                                    ? Objects.requireNonNull(all.get("MIXNUM"))
                                    : stacked.each(
                                            draw.isScale()
                                                    ? repeating(etas.scale(draw))
                                                    : etas.count() == 0
                                                            ? row -> 0
                                                            : repeating(etas.shift(draw.index() - 1))),
                            opener));
        for (int copy = 0; copy < copies; copy++) {
            Map<String, double[]> own = new HashMap<>();
            for (Map.Entry<String, double[]> column : all.entrySet())
                own.put(
                        column.getKey(),
                        Arrays.copyOfRange(column.getValue(), copy * data.size(), (copy + 1) * data.size()));
            replicates.add(replicate(own, items));
        }
    }

    private static IntToDoubleFunction repeating(double[] values) {
        return row -> values[row % values.length];
    }

    private Replicate replicate(Map<String, double[]> columns, Set<String> items) {
        Map<String, double[]> changes = new HashMap<>();
        for (String label : data.input.labels()) {
            double[] set = columns.remove(label);
            if (set != null && stream.stream.assigned().contains(label)) changes.put(data.input.kept(label), set);
        }
        double[] simulated = Objects.requireNonNull(columns.remove(Tabulation.SIMULATED));
        double[] values = changes.getOrDefault("DV", data.withGaps("DV")).clone();
        for (int row : stream.events.observations.stream().toArray()) {
            values[row] = simulated[row];
            if (!Double.isFinite(values[row]))
                throw data.fault(
                        row,
                        "the simulation gives no DV",
                        "Check the code for a log of 0, an EXIT, or a loop of more than " + Executor.UNKNOWN_ROUNDS
                                + " rounds. Where Y is a likelihood, set DV in a block for ICALL.EQ.4");
        }
        changes.put("DV", values);
        Dataset changed = data.with(changes);
        Tabulator.addData(items, changed, columns);
        if (items.contains("RES"))
            columns.putIfAbsent(
                    "RES",
                    data.each(row -> stream.events.observations.get(row)
                            ? values[row] - Objects.requireNonNull(columns.get("PRED"))[row]
                            : 0));
        // NONMEM's are 0 too where it only simulates.
        if (items.contains("WRES")) columns.putIfAbsent("WRES", new double[data.size()]);
        return new Replicate(changed, columns);
    }

    /** One replicate's values on every record. The map keeps the whole vectors of ETAs and EPSs. */
    private double[] drawn(Tabulation.Draw draw, int replicate, Map<String, double[][]> vectors) {
        String kind = draw.kind();
        if (draw.isScale()) return etas.scale(draw);
        if (kind.equals("IREP")) return data.each(row -> replicate + 1);
        SplittableRandom random = Philox.stream(
                seed,
                replicate,
                4 * draw.number() + List.of("ETA", "EPS", "MIX", "RANDOM").indexOf(kind),
                RandomStream.OBSERVATIONS.ordinal());
        if (kind.equals("MIX")) return shared(random::nextDouble, row -> !data.startsSubject(row));
        if (kind.equals("RANDOM")) {
            SimulationRecord record = stream.stream.simulation;
            return data.each(
                    record == null || record.normalSources().get(draw.index() - 1)
                            ? row -> random.nextGaussian()
                            : row -> random.nextDouble());
        }
        boolean isEta = kind.equals("ETA");
        boolean isBetweenSubjects = isEta && etas.count() > 0;
        double[][] vector = vectors.computeIfAbsent(
                kind + draw.number() + " " + replicate,
                unused -> Effects.correlated(
                        isEta ? stream.parameters.omega() : stream.parameters.sigma(),
                        data.size(),
                        () -> shared(
                                random::nextGaussian,
                                row -> draw.number() == 0
                                        && (isBetweenSubjects
                                                ? !data.startsSubject(row)
                                                : stream.events.continuesLevelTwo(row)))));
        return isBetweenSubjects
                ? Matrices.plus(vector[draw.index() - 1], 1, etas.shift(draw.index() - 1))
                : vector[draw.index() - 1];
    }

    /** A draw for each record, but for those that the test says have that of the record before: a subject's, or those of one L2. */
    private double[] shared(DoubleSupplier draw, IntPredicate continues) {
        double[] values = new double[data.size()];
        for (int row = 0; row < values.length; row++)
            values[row] = continues.test(row) ? values[row - 1] : draw.getAsDouble();
        return values;
    }
}
