package org.proxmix.tabulate;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.infer.Inference;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.math.Matrices;
import org.proxmix.nonmem.Pass;
import org.proxmix.nonmem.Tabulation;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.TableRecord;
import org.proxmix.nonmem.record.VarianceBlock;
import org.proxmix.study.Study;
import org.proxmix.timeline.Timeline;

/** The items of a fitted control stream's tables, and the variables that its ETAs enter, on every record. */
public final class FitColumns {
    private static final Pattern SLOPE = Pattern.compile(TableRecord.SLOPE);
    private static final String HIDDEN = "MDVRES";
    /** Of the central differences that give G11, H11 and their like, in standard deviations of the effect. */
    private static final double STEP = 1e-3;

    private static final int LEAST_DRAWS = 20;

    public final Map<String, double[]> columns;
    /** The variables that name ETAs. */
    public final List<String> individual;

    private final Study study;
    private final Translation stream;
    private final Inference inference;
    private final Map<String, Double> values;
    private final Diagnostics.Opener opener;
    private final Dataset data;
    private final Etas etas;
    /** Each subject's own ETAs, and those that the tables are at, as [ETA][subject]. */
    private final double[][] modes;

    private final double[][] shown;
    private final double[][] zeros;
    /** The items that are still to be computed. */
    private final Set<String> open;
    /** By observation, 1 where it has residuals and 0 where not. */
    private double[] counted = {};

    /** The values are those of THETA, OMEGA and SIGMA, by name. */
    public FitColumns(
            Study study,
            Translation stream,
            Inference inference,
            Map<String, Double> values,
            Diagnostics.Opener opener) {
        this(study, stream, inference, values, Tabulator.wanted(stream), opener);
    }

    /** With some items only. */
    public FitColumns(
            Study study,
            Translation stream,
            Inference inference,
            Map<String, Double> values,
            Set<String> items,
            Diagnostics.Opener opener) {
        this.study = study;
        this.stream = stream;
        this.inference = inference;
        this.values = values;
        this.opener = opener;
        data = stream.events.data;
        etas = new Etas(study, stream, inference.theta());
        modes = etas.modes(inference.individuals());
        zeros = new double[modes.length][study.subjects().size()];
        // After FO, NONMEM's tables have ETAs only with POSTHOC.
        boolean conditional =
                inference.plan().evaluation().method() != LikelihoodMethod.FO || stream.stream.estimation.posthoc();
        shown = conditional ? modes : zeros;
        List<String> named = IntStream.range(0, etas.count())
                .filter(eta -> !stream.loadings(eta).isEmpty())
                .mapToObj(stream.etaNames()::get)
                .filter(name -> !name.matches("ETA\\d+"))
                .toList();
        Set<String> asked = new LinkedHashSet<>(items);
        asked.removeIf(item -> item.matches("ETA\\d+"));
        if (conditional) asked.addAll(named);
        if (stream.stream.assigned().contains(HIDDEN)) asked.add(HIDDEN);
        columns = tabulate(Pass.TABLES, asked, shown);
        Map<String, double[]> own = conditional ? columns : tabulate(Pass.TABLES, named, modes);
        individual = named.stream().filter(own::containsKey).toList();
        for (String name : individual) columns.put(individualName(name), own.get(name));
        for (int eta = 0; eta < modes.length; eta++) {
            if (items.contains("ETA" + (eta + 1))) columns.put("ETA" + (eta + 1), etas.byRecord(shown[eta], 0));
        }
        Tabulator.addData(items, data, columns);
        open = new LinkedHashSet<>(items);
        open.removeAll(columns.keySet());
        // A variable that is set only where COMACT is 1 keeps its value from the pass at ETA = 0.
        List<String> earlier =
                open.stream().filter(stream.stream.assigned()::contains).toList();
        if (!earlier.isEmpty()) columns.putAll(tabulate(Pass.POPULATION_TABLES, earlier, zeros));
        open.removeAll(columns.keySet());
        for (String item : open) {
            Matcher slope = SLOPE.matcher(item);
            if (slope.matches()) addSlope(item, Integer.parseInt(slope.group(2)) - 1);
            else if (item.matches(TableRecord.DIAGNOSTIC) && item.contains("PRED"))
                columns.put(item, predictions(item.substring(0, item.indexOf("PRED"))));
        }
        open.removeIf(item -> !item.matches(TableRecord.DIAGNOSTIC) || item.matches("[NC]?I?PREDI?"));
        if (open.stream().anyMatch(item -> !item.equals("OBJI"))) addResiduals();
    }

    /** Adds the items that come from a fit's diagnostics. */
    public void complete(Diagnostics diagnostics) {
        if (open.contains("NPDE")) {
            double[] errors = Objects.requireNonNull(diagnostics.columns().get("NPDE"));
            double[] column = new double[data.size()];
            place(
                    IntStream.range(0, errors.length)
                            .mapToDouble(k -> counted[k] * errors[k])
                            .toArray(),
                    column);
            columns.put("NPDE", column);
        }
        if (open.contains("OBJI"))
            columns.put(
                    "OBJI",
                    etas.byRecord(
                            Matrices.plus(inference.deviance().bySubject(), -1, diagnostics.constants(study)), 0));
    }

    /** The key of a variable at each subject's own ETAs, whatever the tables have. */
    public static String individualName(String variable) {
        return "individual " + variable;
    }

    /** Some variables at given ETAs, as [ETA][subject]. */
    private Map<String, double[]> tabulate(Pass pass, Collection<String> names, double[][] at) {
        return Tabulator.run(new Tabulation(stream, data, pass, names, values, draws(at)), opener);
    }

    private double[] prediction(Map<String, Double> constants, double[][] at) {
        return Tabulator.prediction(stream, data, Pass.TABLES, constants, draws(at), opener);
    }

    /** Those of a kind that {@link Residuals} explains. Unlike residuals, they are on every record. */
    private double[] predictions(String kind) {
        if (kind.startsWith("E") && etas.count() > 0) return expected();
        if (!kind.startsWith("C") || inference.plan().evaluation().method() == LikelihoodMethod.FO)
            return Tabulator.prediction(stream, data, Pass.POPULATION_TABLES, values, draws(zeros), opener);
        double[] own = prediction(values, modes);
        if (kind.equals("CI")) return own;
        // G times the ETAs is the slope along the line from 0 through them.
        for (double move : new double[] {-STEP, STEP}) {
            double[][] at = Arrays.stream(modes)
                    .map(mode -> Matrices.plus(mode, move, mode))
                    .toArray(double[][]::new);
            own = Matrices.plus(own, -0.5 / move, prediction(values, at));
        }
        return own;
    }

    /**
     * The mean prediction over draws of the ETAs, for the records that are no observations; {@link Residuals} has the others. Copies of
     * the records are stacked for it, which is slow, so it takes fewer draws.
     */
    private double[] expected() {
        if (hasMeans() && stream.events.observations.cardinality() == data.size()) return new double[data.size()];
        int count = Math.min(
                Residuals.draws(stream.stream.tables), Math.max(LEAST_DRAWS, StreamSimulator.BATCH / data.size()));
        SplittableRandom random = Residuals.random(stream.stream.tables, 1);
        List<VarianceBlock> omega =
                stream.parameters.with(values, stream.stream.source).omega();
        Function<Tabulation.Draw, double[]> typical = draws(zeros);
        double[] mean = new double[data.size()];
        int batch = Math.max(1, StreamSimulator.BATCH / data.size());
        for (int done = 0; done < count; done += batch) {
            Dataset stacked = data.repeated(Math.min(batch, count - done));
            int[] subjects = stacked.subjects();
            int places = subjects[subjects.length - 1] + 1;
            double[][] drawn = Effects.correlated(
                    omega,
                    places,
                    () -> DoubleStream.generate(random::nextGaussian)
                            .limit(places)
                            .toArray());
            double[] all = Tabulator.prediction(
                    stream,
                    stacked,
                    Pass.TABLES,
                    values,
                    draw -> {
                        double[] base = typical.apply(draw);
                        return stacked.each(row -> base[row % base.length]
                                + (draw.kind().equals("ETA") ? drawn[draw.index() - 1][subjects[row]] : 0));
                    },
                    opener);
            for (int row = 0; row < all.length; row++) mean[row % mean.length] += all[row] / count;
        }
        return mean;
    }

    /** Where Y is always a likelihood, the study's model predicts its logarithm instead. */
    private boolean hasMeans() {
        return study.model().endpoints().get(0).response().isContinuous();
    }

    private Function<Tabulation.Draw, double[]> draws(double[][] at) {
        return draw -> {
            if (draw.isScale()) return etas.scale(draw);
            if (draw.kind().equals("MIX")) return etas.byRecord(subpopulations(), 1);
            if (etas.count() == 0) return new double[data.size()];
            return Matrices.plus(etas.shift(draw.index() - 1), 1, etas.byRecord(at[draw.index() - 1], 0));
        };
    }

    private double[] subpopulations() {
        double[][] latent = inference.individuals().latent();
        return latent.length > inference.theta().structure().latentCount() ? latent[latent.length - 1] : new double[0];
    }

    /** The slope of Y by an ETA, for a G, or by an EPS, for an H. The effect is counted from 0. */
    private void addSlope(String item, int effect) {
        boolean byEta = item.startsWith("G");
        int effects = byEta ? etas.count() : VarianceBlock.rows(stream.parameters.sigma());
        if (effect < 0 || effect >= effects) return;
        double variance =
                values.getOrDefault((byEta ? "OMEGA(" : "SIGMA(") + (effect + 1) + "," + (effect + 1) + ")", 0.0);
        double step = STEP * (variance > 0 ? Math.sqrt(variance) : 1);
        double[] slope = new double[data.size()];
        for (double move : new double[] {-step, step}) {
            Map<String, Double> constants = new HashMap<>(values);
            double[][] at = shown.clone();
            if (byEta)
                at[effect] = Arrays.stream(at[effect]).map(eta -> eta + move).toArray();
            else constants.put("EPS" + (effect + 1), move);
            slope = Matrices.plus(slope, 0.5 / move, prediction(constants, at));
        }
        columns.put(item, slope);
    }

    private int record(int observation) {
        return stream.record(study.observations().row(observation));
    }

    /** Puts values by observation on their records, with 0 for none. */
    private void place(double[] byObservation, double[] column) {
        for (int k = 0; k < byObservation.length; k++)
            column[record(k)] = Double.isNaN(byObservation[k]) ? 0 : byObservation[k];
    }

    private void addResiduals() {
        double[] hidden = columns.getOrDefault(HIDDEN, new double[data.size()]);
        try (Workspace workspace = opener.open(new Timeline(study))) {
            Residuals residuals = new Residuals(
                    study, inference, new Predictor(workspace), stream.stream.tables, k -> hidden[record(k)] != 0);
            double[] ones = new double[study.observations().count()];
            Arrays.fill(ones, 1);
            counted = residuals.whereCounted(ones);
            for (String item : open) {
                if (item.matches("NPDE|OBJI") || (item.contains("PRED") && !hasMeans())) continue;
                // On observations, EPRED is the mean from which ERES is taken.
                double[] column = columns.computeIfAbsent(item, unused -> new double[data.size()]);
                place(residuals.of(item), column);
            }
        }
    }
}
