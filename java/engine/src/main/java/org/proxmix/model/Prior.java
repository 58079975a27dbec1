package org.proxmix.model;

import java.util.List;

/**
 * What is known of some population parameters beforehand. In its expressions, a {@link Node.Fixed} is any estimate, by name.
 * Matrices are lower triangles by rows.
 */
public sealed interface Prior {
    List<Node> values();

    String place();

    /** It adds (x - mean)' covariance^-1 (x - mean) to the objective. */
    record Normal(List<Node> values, List<Double> mean, List<Double> covariance, String place) implements Prior {
        public Normal {
            values = List.copyOf(values);
            mean = List.copyOf(mean);
            covariance = List.copyOf(covariance);
        }
    }

    /** Of a covariance matrix X. It adds degrees * (log det X + tr(mode X^-1)), as NONMEM's NWPRI does. */
    record InverseWishart(List<Node> values, List<Double> mode, double degrees, String place) implements Prior {
        public InverseWishart {
            values = List.copyOf(values);
            mode = List.copyOf(mode);
        }
    }
}
