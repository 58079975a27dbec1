package org.proxmix.scan;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.candidate.Additions;
import org.proxmix.study.Study;

/** The score tests of the candidates that change within subjects, by the names of their coefficients. */
public final class VaryingScores {
    public static final VaryingScores NONE = new VaryingScores();

    private final Map<String, ScoreTest.Result> results = new LinkedHashMap<>();

    private VaryingScores() {}

    /** The study has a placeholder for each. */
    public VaryingScores(Study study, List<String> names, SubjectScores at) {
        double[] ones = at.theta().design().terms().get(0).values();
        for (String name : names) {
            int placeholder = Additions.placeholder(study, name);
            if (placeholder >= 0) results.put(name, new ScoreTest(at, placeholder).of(ones));
        }
    }

    ScoreTest.Result get(String name) {
        return results.getOrDefault(name, ScoreTest.Result.NONE);
    }
}
