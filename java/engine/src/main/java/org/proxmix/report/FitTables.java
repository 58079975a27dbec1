package org.proxmix.report;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Subject;
import org.proxmix.diagnose.Check;
import org.proxmix.equation.Parameter;
import org.proxmix.estimate.Trace;
import org.proxmix.infer.Individuals;
import org.proxmix.output.Sheet;
import org.proxmix.parameter.Theta;
import org.proxmix.select.Selection;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/** The CSV tables of a fit. */
final class FitTables {
    private FitTables() {}

    static Sheet covariance(List<String> names, double[][] covariance) {
        List<String> header = new ArrayList<>(List.of("name"));
        header.addAll(names);
        return new Sheet(header, names.size(), row -> {
            List<Object> cells = new ArrayList<>(List.of(names.get(row)));
            for (double value : covariance[row]) cells.add(value);
            return cells;
        });
    }

    static Sheet estimates(Collection<ReportedEstimate> estimates) {
        List<List<Object>> rows = new ArrayList<>();
        for (ReportedEstimate each : estimates)
            rows.add(List.of(
                    each.name(),
                    each.value(),
                    each.error(),
                    100 * each.relativeError(),
                    100 * each.shrinkage(),
                    each.fixed() ? 1 : 0,
                    each.range().lower(),
                    each.range().upper()));
        return Sheet.of(
                List.of("name", "value", "se", "rse_percent", "shrinkage_percent", "fixed", "lower", "upper"), rows);
    }

    static Sheet individuals(Study study, Individuals individuals) {
        List<String> header = new ArrayList<>(List.of("ID"));
        List<double[]> columns = new ArrayList<>();
        List<Parameter> parameters = study.model().parameters();
        for (int p = 0; p < parameters.size(); p++) {
            if (parameters.get(p).isCoefficient()) continue;
            header.add(parameters.get(p).name());
            columns.add(individuals.values()[p]);
        }
        for (int p = 0; p < parameters.size(); p++) {
            if (study.structure().latentOf(p) < 0) continue;
            header.addAll(List.of(
                    "eta(" + parameters.get(p).name() + ")",
                    "sd(" + parameters.get(p).name() + ")"));
            columns.addAll(List.of(individuals.effects()[p], individuals.deviations()[p]));
        }
        for (int j = study.structure().firstOccasionLatent();
                j < study.structure().latentCount();
                j++) {
            header.add(study.structure().latentName(j));
            columns.add(individuals.latent()[j]);
        }
        return bySubject(study, individuals, header, columns);
    }

    /** The given columns after the ID, and then those of any mixture. */
    static Sheet bySubject(Study study, Individuals individuals, List<String> header, List<double[]> columns) {
        for (int k = 0; k < individuals.subpopulations().length; k++) {
            header.add("P(" + (k + 1) + ")");
            columns.add(individuals.subpopulations()[k]);
        }
        if (individuals.subpopulations().length > 0) {
            header.add("subpopulation");
            columns.add(individuals.latent()[study.structure().latentCount()]);
        }
        return new Sheet(header, study.subjects().size(), subject -> {
            List<Object> cells =
                    new ArrayList<>(List.of(study.subjects().get(subject).id()));
            for (double[] column : columns) cells.add(column[subject]);
            return cells;
        });
    }

    /** One row for each observation, in file order; the columns are by observation. */
    static Sheet predictions(Study study, Map<String, double[]> columns) {
        Records records = study.records();
        Observations observations = study.observations();
        int[] order = observations.inFileOrder();
        List<String> header = new ArrayList<>(List.of("ID", "TIME", "DV"));
        header.addAll(columns.keySet());
        boolean several = study.model().endpoints().size() > 1;
        if (several) header.add("DVID");
        double[][] values = columns.values().toArray(new double[0][]);
        List<String> ids = study.subjects().stream().map(Subject::id).toList();
        return new Sheet(header, order.length, i -> {
            int k = order[i];
            int row = observations.row(k);
            List<Object> cells = new ArrayList<>(header.size());
            cells.add(ids.get(observations.subject(k)));
            cells.add(observations.time(k));
            cells.add(observations.value(k));
            for (double[] column : values) cells.add(column[k]);
            if (several) cells.add(records.roles().text(Role.DVID, row));
            return cells;
        });
    }

    static Sheet trace(Trace trace, Theta last, Reported reported) {
        List<Trace.Entry> entries = new ArrayList<>(trace.entries());
        entries.add(new Trace.Entry("final", last, Double.NaN));

        List<String> header = new ArrayList<>(List.of("iteration", "phase"));
        header.addAll(reported.names());
        return new Sheet(header, entries.size(), iteration -> {
            List<Object> cells = new ArrayList<>(
                    List.of(iteration + 1, entries.get(iteration).phase()));
            for (double value : reported.values(entries.get(iteration).theta().on(last.design()))) cells.add(value);
            return cells;
        });
    }

    /** One row for each lambda, and one column for each term that is ever in the model. */
    static Sheet path(List<Selection.PathPoint> path) {
        Set<String> terms = new LinkedHashSet<>();
        for (Selection.PathPoint point : path)
            point.penalized().design().candidates().forEach(term -> terms.add(term.name()));
        List<String> header = new ArrayList<>(List.of("lambda", "terms", "minus2LogLik", "ebic"));
        header.addAll(terms);
        return new Sheet(header, path.size(), index -> {
            Selection.PathPoint point = path.get(index);
            Theta theta = point.penalized();
            List<Object> cells = new ArrayList<>(
                    List.of(point.lambda(), theta.design().candidates().size(), point.deviance(), point.ebic()));
            for (String term : terms) cells.add(theta.coefficientNamed(term));
            return cells;
        });
    }

    /** The plain ones, or else the others, with two more columns. */
    static Sheet checks(List<Check> checks, boolean plain) {
        List<String> header =
                List.of("check", "statistic", "time", "observed", "lower", "median", "upper", "stratum", "after_dose");
        int width = header.size() - (plain ? 2 : 0);
        List<List<Object>> rows = new ArrayList<>();
        for (Check check : checks) {
            if (check.isPlain() != plain) continue;
            for (Check.Band band : check.bands()) {
                for (int t = 0; t < check.times().length; t++)
                    rows.add(List.<Object>of(
                                    check.title(),
                                    band.name(),
                                    check.times()[t],
                                    band.observed()[t],
                                    band.lower()[t],
                                    band.median()[t],
                                    band.upper()[t],
                                    check.stratum(),
                                    check.afterDose() ? 1 : 0)
                            .subList(0, width));
            }
        }
        return Sheet.of(header.subList(0, width), rows);
    }
}
