package org.proxmix.model;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What a selection chooses among. Empty collections stand for the defaults.
 *
 * @param candidates by parameter; under {@link #ALL}, those of every parameter
 * @param coefficient the start and bounds of each candidate's
 * @param ancestry how many principal components to adjust for; empty to let the genotypes say
 * @param firstLevel whether a categorical column's first level is a candidate too; null for the default
 * @param robust whether a term that rests on outlying subjects is set aside
 */
public record Search(
        List<String> parameters,
        Map<String, List<String>> candidates,
        OptionalInt leastCount,
        Start coefficient,
        List<String> categorical,
        Set<Form> forms,
        Set<Coding> codings,
        OptionalInt ancestry,
        @Nullable Boolean firstLevel,
        boolean robust,
        String place) {
    public static final String ALL = "";

    /** How a positive covariate may act. */
    public enum Form {
        POWER,
        LINEAR
    }

    /** How the copies of an allele may act. */
    public enum Coding {
        ADDITIVE(""),
        DOMINANT(">0"),
        RECESSIVE("=2");

        /** What follows the variant in a term's name. */
        public final String suffix;

        Coding(String suffix) {
            this.suffix = suffix;
        }

        /** A dosage counts as the nearest whole number, unless it is additive. NaN stays so. */
        public double of(double copies) {
            if (this == ADDITIVE || Double.isNaN(copies)) return copies;
            return copies > threshold() ? 1 : 0;
        }

        public double threshold() {
            return this == DOMINANT ? 0.5 : 1.5;
        }
    }

    public Search {
        parameters = List.copyOf(parameters);
        candidates = Collections.unmodifiableMap(new LinkedHashMap<>(candidates));
        categorical = List.copyOf(categorical);
        forms = Collections.unmodifiableSet(new TreeSet<>(forms));
        codings = Collections.unmodifiableSet(new TreeSet<>(codings));
    }

    public static Search usual(String place) {
        return new Search(
                List.of(),
                Map.of(),
                OptionalInt.empty(),
                new Start(0, false),
                List.of(),
                Set.of(),
                Set.of(),
                OptionalInt.empty(),
                null,
                true,
                place);
    }

    public Search on(List<String> others) {
        return new Search(
                others,
                candidates,
                leastCount,
                coefficient,
                categorical,
                forms,
                codings,
                ancestry,
                firstLevel,
                robust,
                place);
    }
}
