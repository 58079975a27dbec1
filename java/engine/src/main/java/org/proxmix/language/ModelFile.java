package org.proxmix.language;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.data.InputFiles;
import org.proxmix.data.Role;

/**
 * A model file, checked as far as it can be without its data.
 *
 * @param pendingDoses the least room to keep for unfinished dose records
 * @param administrations the compartment that each value of ADM stands for
 * @param correlated blocks of parameters whose random effects are correlated
 */
public record ModelFile(
        Path path,
        Data data,
        Equations equations,
        Tolerances tolerances,
        int pendingDoses,
        Map<String, String> administrations,
        List<Parameter> parameters,
        List<List<String>> correlated,
        List<Observation> observations,
        Selection selection) {
    /** The newest version of the format; a file without a {@code format} key is of version 1. */
    public static final int FORMAT = 1;

    public record Data(
            @Nullable Path file,
            @Nullable Path covariates,
            Map<Role, String> columns,
            @Nullable Node keep) {}

    /**
     * A start, which a fit keeps if it is fixed, and otherwise moves within bounds.
     *
     * @param init NaN where the file leaves the choice to us
     */
    public record Start(double init, boolean fixed, double lower, double upper) {
        public Start(double init, boolean fixed) {
            this(init, fixed, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
        }

        /** On the transformed scale. */
        public Start transformed(Transform transform) {
            return new Start(
                    transform.toTransformed(init),
                    fixed,
                    transform.bound(lower, Double.NEGATIVE_INFINITY),
                    transform.bound(upper, Double.POSITIVE_INFINITY));
        }
    }

    /**
     * An individual parameter.
     *
     * @param omega the standard deviation of its random effect, or null if it has none
     * @param iov the same, between occasions
     */
    public record Parameter(
            String name,
            Transform transform,
            Start typical,
            @Nullable Start omega,
            @Nullable Start iov,
            List<Effect> effects,
            String place) {
        public boolean isRandom() {
            return omega != null || iov != null;
        }
    }

    /**
     * Of the ODE solver.
     *
     * @param absolute NaN to follow each state's own peak
     */
    public record Tolerances(double relative, double absolute) {}

    public record Effect(String text, Node term, boolean categorical, Start coefficient, String place) {}

    /**
     * An observed variable.
     *
     * @param scales one for each of the response's scale keys
     * @param levels the values of an ordered outcome, one more than its thresholds
     * @param repeated whether events recur; null to let the data say
     * @param entry when the risk of events starts; null if the file does not say
     */
    public record Observation(
            Node.Name variable,
            @Nullable String dvid,
            Response response,
            List<Start> scales,
            List<Node.Name> thresholds,
            List<Double> levels,
            @Nullable Boolean repeated,
            @Nullable Entry entry) {
        public List<Node.Name> names() {
            return Stream.concat(Stream.of(variable), thresholds.stream()).toList();
        }
    }

    /** When a subject's risk of events starts. */
    public enum Entry {
        ZERO,
        FIRST_ROW
    }

    /** Empty lists stand for the defaults. */
    public record Selection(
            List<String> parameters,
            List<String> candidates,
            OptionalInt leastCount,
            Start coefficient,
            String place) {}

    /** The file's name without its extension, or its folder's if the file is just called model. */
    public String name() {
        return InputFiles.name(path);
    }

    /** The parameter's position, or -1. */
    public int indexOf(String parameter) {
        for (int i = 0; i < parameters.size(); i++) {
            if (parameters.get(i).name().equals(parameter)) return i;
        }
        return -1;
    }

    public ModelFile with(Data other) {
        return new ModelFile(
                path,
                other,
                equations,
                tolerances,
                pendingDoses,
                administrations,
                parameters,
                correlated,
                observations,
                selection);
    }
}
