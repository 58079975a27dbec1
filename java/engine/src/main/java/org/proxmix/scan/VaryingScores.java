package org.proxmix.scan;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.proxmix.parameter.Design;

/** The score tests of the candidates that change within subjects, in the model without any, by the names of their coefficients. */
public final class VaryingScores {
    public static final VaryingScores NONE = new VaryingScores();

    private final Map<String, Design.Coefficient> coefficients = new HashMap<>();
    private final Map<String, ScoreTest.Result> results = new HashMap<>();
    private final @Nullable Forecast forecast;

    private VaryingScores() {
        forecast = null;
    }

    /** Each coefficient is that of a placeholder, and the forecast has them all. */
    public VaryingScores(List<Design.Coefficient> varying, SubjectScores at, Forecast forecast) {
        this.forecast = forecast;
        for (Design.Coefficient each : varying) {
            coefficients.put(each.name(), each);
            results.put(
                    each.name(),
                    new ScoreTest(at, each.parameter()).of(each.term().values()));
        }
    }

    ScoreTest.Result get(String name) {
        return results.getOrDefault(name, ScoreTest.Result.NONE);
    }

    /** The chi-squared of several at once; NaN unless all are candidates. */
    double together(List<String> names) {
        List<Design.Coefficient> known =
                names.stream().map(coefficients::get).filter(Objects::nonNull).toList();
        return forecast == null || known.size() < names.size() ? Double.NaN : forecast.gain(List.of(), known);
    }
}
