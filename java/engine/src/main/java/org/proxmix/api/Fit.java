package org.proxmix.api;

import java.util.List;
import java.util.Map;

/** A fitted model. */
public interface Fit extends Output {

    /** By the names of {@code result.json}, such as {@code V}, {@code V~WT} and {@code omega(V)}. */
    Map<String, Estimate> estimates();

    /** The candidate terms in the model, such as {@code CL~rs476}. */
    List<String> selected();

    double minus2LogLik();

    /** NONMEM's objective function: {@link #minus2LogLik} without log(2 pi) for each normal observation, and with any priors. */
    default double objective() {
        throw new UnsupportedOperationException("only Proxmix implements this interface");
    }

    double aic();

    double bic();

    /**
     * The covariance of the estimates on the scales on which they are reported, in the order of {@link #estimates}. It is 0 beside a fixed
     * one, and otherwise NaN beside one that has no standard error.
     */
    default double[][] covariance() {
        return table("covariance.csv").stream()
                .skip(1)
                .map(row -> row.stream()
                        .skip(1)
                        .mapToDouble(cell -> ((Number) cell).doubleValue())
                        .toArray())
                .toArray(double[][]::new);
    }
}
