package org.proxmix.reference;

import java.util.List;
import java.util.Map;

/** A model with its data. The population's parameters go by the names of Proxmix's estimates, such as {@code omega(V)} or {@code THETA1}. */
public interface Model {
    /** Reads the text of a model file or a control stream, and comma-separated data with a header. */
    static Model read(String model, String data) {
        return model.contains("$PROB") ? new ControlStream(model, data) : new ModelFile(model, data);
    }

    /** Each subject's rows. */
    List<List<Row>> subjects();

    Map<String, Double> initial();

    /** The names of a subject's random effects, as {@code individuals.csv} has them. */
    List<String> effects(List<Row> subject);

    /** The covariance of those effects. */
    double[][] omega(Map<String, Double> parameters, List<Row> subject);

    /** The probability of each subpopulation. Without a mixture there is one. */
    double[] mixture(Map<String, Double> parameters, List<Row> subject);

    /** One outcome for each row. Subpopulations count from 1. */
    List<Outcome> outcomes(Map<String, Double> parameters, List<Row> subject, double[] eta, int subpopulation);

    /** What the priors add to the objective. */
    double prior(Map<String, Double> parameters);
}
