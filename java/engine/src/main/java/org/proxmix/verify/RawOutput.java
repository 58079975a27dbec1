package org.proxmix.verify;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.nonmem.ExtFile;
import org.proxmix.nonmem.TableFile;
import org.proxmix.nonmem.record.Parameters;

/** The steps of a run's first problem, from the tables of its .ext file, which NONMEM calls the raw output. */
final class RawOutput {
    private RawOutput() {}

    static List<Step> steps(List<TableFile.Part> parts) {
        return parts.stream()
                .filter(part -> part.labels().indexOf("ITERATION") == 0)
                .filter(part -> !part.title().matches(".*(\\(SIR\\)|\\bProblem=(?!1\\b)).*"))
                .map(RawOutput::step)
                .toList();
    }

    private static Step step(TableFile.Part part) {
        List<String> labels = part.labels();
        List<Double> objectives = new ArrayList<>();
        Map<String, Printed> estimates = new LinkedHashMap<>();
        double objective = Double.NaN;
        for (TableFile.Row row : part.rows()) {
            List<String> fields = row.fields();
            if (fields.size() != labels.size()) continue;
            double iteration = TableFile.number(fields.get(0));
            double last = TableFile.number(fields.get(fields.size() - 1));
            if (iteration >= 0) objectives.add(last);
            if (iteration != ExtFile.FINAL) continue;
            objective = last;
            for (int k = 1, thetas = 0; k < labels.size() - 1; k++)
                estimates.put(
                        labels.get(k).startsWith("THETA") ? Parameters.thetaName(thetas++) : labels.get(k),
                        Printed.of(fields.get(k)));
        }
        String title = part.title().replaceFirst(":? *Goal Function.*", "");
        return new Step(
                part.number(), title, Step.approximation(title), objective, 0, Step.noise(objectives), estimates);
    }
}
