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

    double aic();

    double bic();
}
