package org.proxmix.tabulate;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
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
        double[][] zeros = new double[modes.length][study.subjects().size()];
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
        if (items.stream().anyMatch(item -> item.matches("CIPREDI?"))) asked.add("Y");
        columns = tabulate(asked, values, shown);
        Map<String, double[]> own = conditional ? columns : tabulate(named, values, modes);
        individual = named.stream().filter(own::containsKey).toList();
        for (String name : individual) columns.put(individualName(name), own.get(name));
        for (int eta = 0; eta < modes.length; eta++) {
            if (items.contains("ETA" + (eta + 1))) columns.put("ETA" + (eta + 1), etas.byRecord(shown[eta], 0));
        }
        Tabulator.addData(items, data, columns);
        open = new LinkedHashSet<>(items);
        open.removeAll(columns.keySet());
        for (String item : open) {
            Matcher slope = SLOPE.matcher(item);
            if (item.matches("N?PREDI?")) columns.put(item, prediction(values, zeros));
            else if (item.matches("CIPREDI?")) columns.put(item, Objects.requireNonNull(columns.get("Y")));
            else if (slope.matches()) addSlope(item, Integer.parseInt(slope.group(2)) - 1);
        }
        open.removeIf(item -> columns.containsKey(item) || !item.matches(TableRecord.DIAGNOSTIC));
        if (open.stream().anyMatch(item -> !item.equals("OBJI"))) addResiduals();
    }

    /** Adds the items that come from a fit's diagnostics. */
    public void complete(Diagnostics diagnostics) {
        if (open.contains("NPDE")) {
            double[] errors = Objects.requireNonNull(diagnostics.columns().get("NPDE"));
            columns.put(
                    "NPDE",
                    byRecord(IntStream.range(0, errors.length)
                            .mapToDouble(k -> counted[k] * errors[k])
                            .toArray()));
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
    private Map<String, double[]> tabulate(Collection<String> names, Map<String, Double> constants, double[][] at) {
        return Tabulator.run(new Tabulation(stream, data, Pass.TABLES, names, constants, draws(at)), opener);
    }

    private double[] prediction(Map<String, Double> constants, double[][] at) {
        return Tabulator.population(stream, data, constants, draws(at), opener);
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

    /** From values by observation; 0 on other records, and where there is none. */
    private double[] byRecord(double[] byObservation) {
        double[] spread = new double[data.size()];
        for (int k = 0; k < byObservation.length; k++)
            spread[record(k)] = Double.isNaN(byObservation[k]) ? 0 : byObservation[k];
        return spread;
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
                if (!item.matches("NPDE|OBJI")) columns.put(item, byRecord(residuals.of(item)));
            }
        }
    }
}
