package org.proxmix.tabulate;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.infer.Individuals;
import org.proxmix.infer.Posterior;
import org.proxmix.math.Matrices;
import org.proxmix.nonmem.Pass;
import org.proxmix.nonmem.Tabulation;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.study.Study;

/** A control stream's ETAs in each draw of a {@link Posterior}, and the variables that they enter, on each subject's first record. */
public final class DrawnVariables {
    /** Draws are tabulated together, up to so many. */
    private static final int BATCH = 200_000;

    private final Study study;
    private final Translation stream;
    private final Map<String, Double> values;
    private final Diagnostics.Opener opener;
    private final Etas etas;

    /** Of one subject, in all chains. */
    private final int count;

    /** As [ETA][line], where the lines run through subjects, then chains, then draws. */
    private final double[][] drawn;

    /** The values are those of THETA, OMEGA and SIGMA, by name. */
    public DrawnVariables(
            Study study,
            Translation stream,
            Posterior posterior,
            Map<String, Double> values,
            Diagnostics.Opener opener) {
        this.study = study;
        this.stream = stream;
        this.values = values;
        this.opener = opener;
        etas = new Etas(study, stream, posterior.theta());
        count = posterior.chains() * posterior.length();
        drawn = new double[etas.count()][Math.multiplyExact(study.subjects().size(), count)];
        for (int draw = 0; draw < count; draw++) {
            double[][] own = etas.modes(Individuals.at(posterior.theta(), posterior.latent(draw)));
            for (int eta = 0; eta < own.length; eta++) {
                for (int i = 0; i < own[eta].length; i++) drawn[eta][i * count + draw] = own[eta][i];
            }
        }
    }

    /**
     * By name and line: the variables, and then the ETAs. A variable is left out where the ETAs do not settle it: if it depends on
     * the subpopulation of a mixture, or is not set on the first record.
     */
    public Map<String, double[]> columns() {
        int[] used = Matrices.indices(etas.count(), eta -> !stream.loadings(eta).isEmpty());
        List<String> named = Arrays.stream(used)
                .mapToObj(stream.etaNames()::get)
                .filter(name -> !name.matches("ETA\\d+"))
                .toList();
        Map<String, double[]> columns = variables(named, 1);
        for (int other = 2; other <= study.model().logShares().size(); other++) {
            Map<String, double[]> within = variables(named, other);
            columns.entrySet().removeIf(column -> !Arrays.equals(column.getValue(), within.get(column.getKey())));
        }
        columns.values().removeIf(column -> Arrays.stream(column).allMatch(value -> value == 0));
        for (int eta : used) columns.put("ETA" + (eta + 1), drawn[eta]);
        return columns;
    }

    private Map<String, double[]> variables(List<String> names, int subpopulation) {
        Map<String, double[]> columns = new LinkedHashMap<>();
        int lines = study.subjects().size() * count;
        for (int start = 0; start < lines; start += BATCH) {
            int[] batch = IntStream.range(start, Math.min(lines, start + BATCH)).toArray();
            int[] records = Arrays.stream(batch)
                    .map(line ->
                            stream.record(study.subjects().get(line / count).rows()[0]))
                    .toArray();
            Dataset data = stream.events.data.asSubjects(records);
            Tabulation tabulation = new Tabulation(stream, data, Pass.TABLES, names, values, draw -> {
                if (draw.isScale()) return Matrices.select(etas.scale(draw), records);
                if (draw.kind().equals("MIX")) return data.each(row -> subpopulation);
                return Matrices.plus(
                        Matrices.select(drawn[draw.index() - 1], batch),
                        1,
                        Matrices.select(etas.shift(draw.index() - 1), records));
            });
            Tabulator.run(tabulation, opener)
                    .forEach((name, own) -> System.arraycopy(
                            own, 0, columns.computeIfAbsent(name, unused -> new double[lines]), batch[0], own.length));
        }
        return columns;
    }
}
