package org.proxmix.estimate;

import java.util.Locale;
import org.proxmix.api.Algorithm;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Sampler;
import org.proxmix.loop.Schedule;
import org.proxmix.study.Linearity;
import org.proxmix.study.Study;

/** The algorithm and the sampler of a fit, checked against each other and against the model. */
public record Method(Algorithm algorithm, Sampler sampler, Schedule schedule) {
    /** The Monte Carlo error at which the loop stops, in complete-data standard errors, with and without Newton steps to come. */
    private static final double ROUGH = 1;

    private static final double FINE = 0.03;

    public static Method of(Study study, Options options) {
        Algorithm algorithm = options.algorithm().orElse(Algorithm.SAEM);
        Schedule schedule = Schedule.of(algorithm, options, options.polish() ? ROUGH : FINE);
        String obstacle = Linearity.obstacle(study);
        if (schedule.recipe().isExact() && obstacle != null) {
            throw new InputException(
                    "--algorithm " + algorithm.name().toLowerCase(Locale.ROOT),
                    "it needs a linear Gaussian model, but " + obstacle,
                    "Use " + (algorithm == Algorithm.EM ? "saem" : "sapg") + ", its stochastic form");
        }
        // In a linear Gaussian model the independent sampler is exact.
        Sampler sampler =
                options.sampler().orElse(algorithm == Algorithm.FSAEM || obstacle == null ? Sampler.IMH : Sampler.RWM);
        if (sampler == Sampler.GIBBS || sampler == Sampler.WOLFF)
            throw new InputException(
                    "--sampler", "gibbs and wolff are for networks", "Use rwm, imh, laplace, mala, nuts or vi");
        if (algorithm == Algorithm.FSAEM && sampler != Sampler.IMH && sampler != Sampler.LAPLACE) {
            throw new InputException(
                    "--sampler",
                    "fsaem is SAEM with the sampler imh or laplace",
                    "Use --algorithm saem with another sampler");
        }
        return new Method(algorithm, sampler, schedule);
    }
}
