package org.proxmix.agreement;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.api.Fit;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.api.Output;

/** Proxmix on one back end, with a folder for its files. */
record Product(Options options, Path folder) {
    private static final Pattern MONTE_CARLO_ERROR =
            Pattern.compile("\"minus2LogLik\":\\s*\\{[^}]*\"se\":\\s*([-+.\\deE]+)");

    Path file(Case sample) {
        return sample.write(folder);
    }

    /** A control stream names its own method. */
    Options optionsFor(Case sample) {
        if (sample.draft().isStream()) return options;
        return options.withLikelihood(
                LikelihoodMethod.valueOf(sample.draft().demands.method().name()));
    }

    /** The standard error of the objective, which is 0 unless it was sampled. */
    static double monteCarloError(Fit fit) {
        Matcher error = MONTE_CARLO_ERROR.matcher(fit.toJson());
        return error.find() ? Double.parseDouble(Objects.requireNonNull(error.group(1))) : 0;
    }

    static double[] column(Output output, String table, String name) {
        List<List<Object>> rows = output.table(table);
        int column = rows.get(0).indexOf(name);
        if (column < 0) throw new Disagreement(table + " has no " + name + " among " + rows.get(0));
        return rows.stream()
                .skip(1)
                .map(row -> row.get(column))
                .mapToDouble(cell -> cell instanceof Number number
                        ? number.doubleValue()
                        : cell.toString().matches("\\.?") ? Double.NaN : Double.parseDouble(cell.toString()))
                .toArray();
    }
}
