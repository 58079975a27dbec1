package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.proxmix.api.Output;
import org.proxmix.data.table.Column;
import org.proxmix.infer.Inference;
import org.proxmix.input.Words;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Plan;
import org.proxmix.nonmem.Pass;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.data.Row;
import org.proxmix.nonmem.record.Advan;
import org.proxmix.nonmem.record.ControlStream;
import org.proxmix.nonmem.record.Events;
import org.proxmix.nonmem.record.TableRecord;
import org.proxmix.output.Bundle;
import org.proxmix.output.Sheet;
import org.proxmix.parameter.Theta;
import org.proxmix.run.Provenance;
import org.proxmix.study.Study;
import org.proxmix.tabulate.Etas;
import org.proxmix.tabulate.FitColumns;
import org.proxmix.tabulate.StreamSimulator;

/** What is said and written about a control stream, beside what every model has. */
public final class StreamReport {
    private StreamReport() {}

    /** The values of THETA, OMEGA and SIGMA at some estimates, by name. */
    public static Map<String, Double> values(Study study, Translation stream, Theta theta) {
        Reported reported = new Reported(study, theta);
        Map<String, Double> values = stream.parameters.values();
        double[] found = reported.values(theta);
        for (int k = 0; k < stream.quantities().size(); k++)
            values.put(reported.items().get(k).name(), found[k]);
        return values;
    }

    /** The variables that ETAs enter, on each subject's first record that sets them; and the ETAs. */
    static Sheet individuals(Study study, Translation stream, Inference inference, FitColumns found) {
        List<String> header = new ArrayList<>(List.of("ID"));
        List<double[]> columns = new ArrayList<>();
        for (String name : found.individual) {
            double[] byRecord = Objects.requireNonNull(found.columns.get(FitColumns.individualName(name)));
            header.add(name);
            columns.add(study.subjects().stream()
                    .mapToDouble(subject -> Arrays.stream(subject.rows())
                            .mapToDouble(row -> byRecord[stream.record(row)])
                            .filter(value -> value != 0)
                            .findFirst()
                            .orElse(0))
                    .toArray());
        }
        Etas etas = new Etas(study, stream, inference.theta());
        double[][] modes = etas.modes(inference.individuals());
        for (int eta = 0; eta < modes.length; eta++) {
            header.addAll(List.of("ETA" + (eta + 1), "sd(ETA" + (eta + 1) + ")"));
            columns.addAll(List.of(
                    modes[eta],
                    Arrays.stream(etas.covariance(inference.individuals(), eta, eta))
                            .map(Math::sqrt)
                            .toArray()));
        }
        return FitTables.bySubject(study, inference.individuals(), header, columns);
    }

    /** Empty if there is nothing of the kind. */
    static String needless(Translation stream) {
        Set<String> needless = stream.stream.needless;
        return needless.isEmpty()
                ? ""
                : "Not needed, since they only tune NONMEM or its listing: "
                        + Words.printable(String.join(", ", needless)) + "\n";
    }

    /** How it was understood, for {@code check}. */
    static String describe(Study study, Translation translation, Plan plan) {
        ControlStream stream = translation.stream;
        List<String> lines = new ArrayList<>(
                List.of("a control stream: " + stream.problem.text().strip()));
        Advan advan = stream.advan;
        if (advan == null) lines.add("$PRED gives each prediction");
        else
            lines.add("ADVAN" + advan.number() + " TRANS" + advan.trans() + " with "
                    + Words.count(advan.compartments.size(), "compartment") + ", solved " + translation.solution()
                    + "; by default, doses enter " + advan.defaultDose() + " and " + advan.defaultObservation()
                    + " is observed");
        List<String> items = new ArrayList<>();
        for (Column column : translation.table.columns()) {
            if (column.isLiteral && !column.name().startsWith(Events.DERIVED)) items.add(column.name());
        }
        if (!items.isEmpty()) lines.add("the likelihood reads " + String.join(", ", items));
        Set<String> carried = new TreeSet<>();
        for (String name : study.model().equations().uses().carried()) carried.add(name.replaceAll("^\\$|'.*", ""));
        if (!carried.isEmpty()) lines.add("carried from record to record: " + String.join(", ", carried));
        List<String> etas = new ArrayList<>();
        List<String> names = translation.etaNames();
        for (int eta = 0; eta < names.size(); eta++) {
            if (!translation.loadings(eta).isEmpty() && !names.get(eta).matches("ETA\\d+"))
                etas.add("ETA(" + (eta + 1) + ") " + names.get(eta));
        }
        if (!etas.isEmpty()) lines.add("ETAs by the variables that they enter: " + String.join(", ", etas));
        if (stream.isSingleSubject()) lines.add("the records are one subject's, and the ETAs are its residual effects");
        if (!study.model().logShares().isEmpty())
            lines.add("a mixture of " + study.model().logShares().size() + " subpopulations");
        if (!stream.priors.isEmpty())
            lines.add("priors on " + Words.count(stream.priors.size(), "block") + " of parameters");
        if (stream.simulation != null)
            lines.add("simulates " + Words.count(stream.simulation.subproblems(), "subproblem"));
        if (!translation.onlySimulates()) {
            Endpoint endpoint = study.model().endpoints().get(0);
            lines.add("Y is "
                    + (!endpoint.response().isContinuous()
                            ? "a likelihood"
                            : endpoint.flag() == null
                                    ? "a prediction with a normal error"
                                    : "a prediction or a likelihood, as F_FLAG says"));
            lines.add(describe(plan));
        }
        for (TableRecord table : stream.tables) {
            if (!table.file().isEmpty()) lines.add("table " + table.file() + ": " + String.join(" ", table.items()));
        }
        return lines.stream().map(line -> "  " + Words.printable(line) + "\n").collect(Collectors.joining())
                + needless(translation);
    }

    private static String describe(Plan plan) {
        Plan.Step estimation = plan.estimation();
        return (estimation == null ? "estimates nothing" : "estimates by " + estimation.title())
                + (estimation != null && estimation.isLike(plan.evaluation())
                        ? ""
                        : "; the objective is evaluated by " + plan.evaluation().title())
                + (plan.errors() == null
                        ? ""
                        : "; standard errors from "
                                + List.of("R", "S", "the sandwich of R and S")
                                        .get(plan.errors().ordinal()));
    }

    /** The first replicate becomes a data file that the stream can read, and all of them its tables. */
    public static Output simulation(
            Study study, Translation stream, List<StreamSimulator.Replicate> replicates, Provenance provenance) {
        StreamTables tables = new StreamTables(
                stream,
                replicates.stream().map(StreamSimulator.Replicate::columns).toList(),
                Pass.SIMULATION);
        List<String> warnings = provenance.warningsWith(study);
        warnings.addAll(tables.warnings);
        Dataset original = stream.events.data;
        Dataset data = replicates.get(0).data();
        int[] lines = TableRecord.lines(data);
        Bundle bundle = new Bundle(
                "Simulated " + Words.count(data.subjects()[data.size() - 1] + 1, "subject") + " in "
                        + Words.count(lines.length, "row")
                        + (replicates.size() > 1 ? ", " + replicates.size() + " times" : "") + ".\n" + needless(stream),
                warnings,
                provenance.inputs());
        List<String> names = data.input.names;
        List<String> header = new ArrayList<>(names);
        header.replaceAll(name -> name.isEmpty() ? "DROP" : name);
        header.set(0, "#" + header.get(0));
        bundle.add("data.csv", new Sheet(header, lines.length, line -> {
            int row = lines[line];
            // Of the calls that XVID makes of a line, any may be the observation.
            for (int call = row; call < (line + 1 < lines.length ? lines[line + 1] : data.size()); call++)
                row = stream.events.observations.get(call) ? call : row;
            List<Object> cells = new ArrayList<>(Arrays.asList(Row.split(data.rows.get(row), names.size())));
            for (String item : data.names()) {
                double value = data.withGaps(item)[row];
                if (Double.compare(value, original.withGaps(item)[row]) != 0)
                    cells.set(data.input.position(item), value);
            }
            return cells;
        }));
        tables.addTo(bundle);
        return bundle;
    }
}
