package org.proxmix.tabulate;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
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
import org.proxmix.parameter.Theta;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;
import org.proxmix.timeline.Timeline;

/** The items of a fitted control stream's tables, and the variables that its ETAs enter, on every record. */
public final class FitColumns {
    private static final Pattern RESIDUAL = Pattern.compile("[NC]?(PRED|RES|WRES)I?|CIW?RESI?");

    public final Map<String, double[]> columns;
    /** The variables that name ETAs. */
    public final List<String> individual;

    private final Study study;

    private final Inference inference;
    private final Dataset data;
    private final Etas etas;
    private final boolean wantsErrors;
    private final boolean wantsObjectives;

    /** The values are those of THETA, OMEGA and SIGMA, by name. */
    public FitColumns(
            Study study,
            Translation stream,
            Inference inference,
            Map<String, Double> values,
            Diagnostics.Opener opener) {
        this.study = study;

        this.inference = inference;
        data = stream.events.data;
        etas = new Etas(study, stream, inference.theta());
        double[][] modes = etas.modes(inference.individuals());
        Set<String> wanted = Tabulator.wanted(stream);
        // After FO, NONMEM's tables have ETAs only with POSTHOC.
        boolean conditional =
                inference.plan().evaluation().method() != LikelihoodMethod.FO || stream.stream.estimation.posthoc();
        Function<Boolean, Function<Tabulation.Draw, double[]>> draws = own -> draw -> {
            if (draw.kind().equals("MIX")) return etas.byRecord(subpopulations(), 1);
            if (etas.count() == 0) return new double[data.size()];
            return Matrices.plus(etas.shift(draw.index() - 1), own ? 1 : 0, etas.byRecord(modes[draw.index() - 1], 0));
        };
        List<String> named = IntStream.range(0, etas.count())
                .filter(eta -> !stream.loadings(eta).isEmpty())
                .mapToObj(stream.etaNames()::get)
                .filter(name -> !name.matches("ETA\\d+"))
                .toList();
        Set<String> asked = new LinkedHashSet<>(wanted);
        asked.removeIf(item -> item.matches("ETA\\d+"));
        if (conditional) asked.addAll(named);
        if (wanted.stream().anyMatch(item -> item.matches("CIPREDI?"))) asked.add("Y");
        columns = Tabulator.run(
                new Tabulation(stream, data, Pass.TABLES, asked, values, draws.apply(conditional)), opener);
        Map<String, double[]> own = conditional
                ? columns
                : Tabulator.run(new Tabulation(stream, data, Pass.TABLES, named, values, draws.apply(true)), opener);
        individual = named.stream().filter(own::containsKey).toList();
        for (String name : individual) columns.put(individualName(name), own.get(name));
        for (int eta = 0; eta < modes.length; eta++) {
            if (wanted.contains("ETA" + (eta + 1)))
                columns.put("ETA" + (eta + 1), conditional ? etas.byRecord(modes[eta], 0) : new double[data.size()]);
        }
        Tabulator.addData(wanted, data, columns);
        wanted.removeAll(columns.keySet());
        wantsErrors = wanted.contains("NPDE");
        wantsObjectives = wanted.contains("OBJI");
        for (String item : wanted) {
            if (item.matches("N?PREDI?"))
                columns.put(item, Tabulator.population(stream, data, values, draws.apply(false), opener));
            else if (item.matches("CIPREDI?")) columns.put(item, Objects.requireNonNull(columns.get("Y")));
        }
        wanted.removeIf(
                item -> columns.containsKey(item) || !RESIDUAL.matcher(item).matches());
        if (!wanted.isEmpty()) addResiduals(wanted, opener);
    }

    /** Adds the items that come from a fit's diagnostics. */
    public void complete(Diagnostics diagnostics) {
        if (wantsErrors)
            columns.put(
                    "NPDE",
                    byRecord(Objects.requireNonNull(diagnostics.columns().get("NPDE"))));
        if (wantsObjectives)
            columns.put(
                    "OBJI",
                    etas.byRecord(
                            Matrices.plus(inference.deviance().bySubject(), -1, diagnostics.constants(study)), 0));
    }

    /** The key of a variable at each subject's own ETAs, whatever the tables have. */
    public static String individualName(String variable) {
        return "individual " + variable;
    }

    private double[] subpopulations() {
        double[][] latent = inference.individuals().latent();
        return latent.length > inference.theta().structure().latentCount() ? latent[latent.length - 1] : new double[0];
    }

    /** From values by observation; 0 on other records, and where there is none. */
    private double[] byRecord(double[] byObservation) {
        double[] values = new double[data.size()];
        for (int k = 0; k < byObservation.length; k++)
            values[study.observations().row(k)] = Double.isNaN(byObservation[k]) ? 0 : byObservation[k];
        return values;
    }

    /**
     * A C in front means conditional, a further I individual, and an I at the end that the residual variance is taken at the subject's
     * own ETAs. WRES and CWRES follow the estimation in that.
     */
    private void addResiduals(Set<String> items, Diagnostics.Opener opener) {
        Theta theta = inference.theta();
        Observations observations = study.observations();
        double[] observed = IntStream.range(0, observations.count())
                .mapToDouble(observations::value)
                .toArray();
        double[][] modes = inference.individuals().latent();
        try (Workspace workspace = opener.open(new Timeline(study))) {
            Predictor predictor = new Predictor(workspace);
            Predictor.Predictions own = predictor.individual(theta, modes);
            Predictor.Predictions typical = predictor.individual(theta, Diagnostics.typical(theta, modes));
            Map<Boolean, WeightedResiduals> linearized = new HashMap<>();
            for (String item : items) {
                boolean interacts = item.endsWith("I")
                        || (!item.startsWith("N")
                                && inference.plan().evaluation().interaction());
                double[] deviations = (interacts ? own : typical).deviations();
                boolean individual = item.startsWith("CI");
                Supplier<WeightedResiduals> model = () -> linearized.computeIfAbsent(
                        item.startsWith("C"),
                        conditional -> new WeightedResiduals(
                                study, predictor, theta, conditional ? modes : Diagnostics.typical(theta, modes)));
                double[] means =
                        individual ? own.values() : item.startsWith("C") ? model.get().means : typical.values();
                double[] values = item.contains("PRED") ? means : Matrices.plus(observed, -1, means);
                if (item.contains("WRES") && !individual) values = model.get().with(deviations);
                for (int k = 0; k < values.length && item.contains("RES"); k++) {
                    if (Double.isNaN(deviations[k])) values[k] = 0;
                    else if (item.contains("WRES") && individual) values[k] /= deviations[k];
                }
                columns.put(item, byRecord(values));
            }
        }
    }
}
