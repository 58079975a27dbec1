package org.proxmix.model;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An observed variable.
 *
 * @param variable the prediction, the mean, the hazard or the log-likelihood, as the response has it
 * @param value for a continuous response, the observation on its normal scale, as any function of residual effects. It is
 *     taken to first order in them, as NONMEM does: the mean is its value at 0, and the variance h' Sigma h, with h its slope there.
 * @param levels the values of an ordered outcome, one more than its thresholds
 * @param repeated whether events recur; null to let the data say
 * @param entry when the risk of events starts; null if the model does not say
 * @param flag NONMEM's F_FLAG: where it is 1 the value is the row's likelihood, and where it is 2, minus twice the log of that
 * @param correlation that of a continuous one's residuals between observations; null for none
 */
public record Endpoint(
        Node.Name variable,
        @Nullable String dvid,
        Response response,
        Node value,
        List<Node.Name> thresholds,
        List<Double> levels,
        @Nullable Boolean repeated,
        @Nullable Entry entry,
        Node.@Nullable Name flag,
        @Nullable ResidualCorrelation correlation) {
    /** When a subject's risk of events starts. */
    public enum Entry {
        ZERO,
        FIRST_ROW
    }

    public Endpoint {
        thresholds = List.copyOf(thresholds);
        levels = List.copyOf(levels);
    }

    /** One whose observations are independent, given the random effects. */
    public Endpoint(
            Node.Name variable,
            @Nullable String dvid,
            Response response,
            Node value,
            List<Node.Name> thresholds,
            List<Double> levels,
            @Nullable Boolean repeated,
            @Nullable Entry entry,
            Node.@Nullable Name flag) {
        this(variable, dvid, response, value, thresholds, levels, repeated, entry, flag, null);
    }

    /** A continuous one. */
    public Endpoint(Node.Name variable, @Nullable String dvid, Response response, Node value) {
        this(variable, dvid, response, value, List.of(), List.of(), null, null, null);
    }

    public List<Node.Name> names() {
        return Stream.of(
                        Stream.of(variable),
                        thresholds.stream(),
                        Stream.ofNullable(flag),
                        Stream.ofNullable(correlation).flatMap(ResidualCorrelation::names))
                .flatMap(names -> names)
                .toList();
    }

    public Endpoint with(Node other) {
        return new Endpoint(variable, dvid, response, other, thresholds, levels, repeated, entry, flag, correlation);
    }

    public Endpoint with(ResidualCorrelation other) {
        return new Endpoint(variable, dvid, response, value, thresholds, levels, repeated, entry, flag, other);
    }

    /** With each of its expressions changed; a name must stay a name. */
    public Endpoint with(UnaryOperator<Node> change) {
        return new Endpoint(
                (Node.Name) change.apply(variable),
                dvid,
                response,
                change.apply(value),
                thresholds.stream().map(name -> (Node.Name) change.apply(name)).toList(),
                levels,
                repeated,
                entry,
                flag == null ? null : (Node.Name) change.apply(flag),
                correlation == null ? null : correlation.with(change));
    }
}
