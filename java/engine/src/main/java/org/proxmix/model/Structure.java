package org.proxmix.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.proxmix.language.ModelFile;
import org.proxmix.language.Transform;
import org.proxmix.math.Matrices;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Graph;

/**
 * The latent variables of a model, and its "globals": the population parameters that are not coefficients. Globals are
 * unconstrained: log standard deviations, and for each block the atanh of its canonical partial correlations
 * (Lewandowski, Kurowicka and Joe 2009), so that any values give a valid covariance.
 */
public final class Structure {
    public enum Kind {
        OMEGA,
        CORRELATION,
        RESIDUAL
    }

    /**
     * One global.
     *
     * @param first for an omega its first latent variable, for a correlation the later of its two, for a residual its endpoint
     * @param second for a correlation, the earlier latent variable
     */
    public record Global(String name, Kind kind, double start, boolean fixed, int first, int second) {}

    private final List<ModelFile.Parameter> parameters;
    private final int[] parameterOfLatent;
    private final int[] latentOfParameter;
    private final int[] blockOfLatent;
    private final int[] omegaOfLatent;
    private final int firstOccasionLatent;
    private final int[] firstResidual;
    private final List<Global> globals = new ArrayList<>();

    /** The spread of each endpoint's observations sets the default start of an additive error. */
    Structure(ModelFile model, double[] spreads, int occasions) {
        parameters = model.parameters();
        int[] random =
                Matrices.indices(parameters.size(), p -> parameters.get(p).omega() != null);
        int[] occasional =
                Matrices.indices(parameters.size(), p -> parameters.get(p).iov() != null);
        firstOccasionLatent = random.length;
        parameterOfLatent = Arrays.copyOf(random, random.length + occasions * occasional.length);
        latentOfParameter = new int[parameters.size()];
        Arrays.fill(latentOfParameter, -1);
        blockOfLatent = Matrices.indices(parameterOfLatent.length, j -> true);
        omegaOfLatent = new int[parameterOfLatent.length];
        for (int j = 0; j < parameterOfLatent.length; j++) {
            boolean own = j < random.length;
            if (own) latentOfParameter[random[j]] = j;
            else parameterOfLatent[j] = occasional[(j - random.length) / occasions];
            ModelFile.Parameter parameter = parameters.get(parameterOfLatent[j]);
            double size = parameter.transform() == Transform.NORMAL
                            && parameter.typical().init() != 0
                    ? Math.abs(parameter.typical().init())
                    : 1;
            if (own)
                addScale(
                        "omega(" + parameter.name() + ")",
                        Kind.OMEGA,
                        Objects.requireNonNull(parameter.omega()),
                        size,
                        j);
            else if ((j - random.length) % occasions == 0)
                addScale(
                        "iov(" + parameter.name() + ")",
                        Kind.OMEGA,
                        Objects.requireNonNull(parameter.iov()),
                        size / 2,
                        j);
            omegaOfLatent[j] = globals.size() - 1;
        }
        for (List<String> block : model.correlated()) addBlock(model, block);
        firstResidual = new int[spreads.length];
        for (int e = 0; e < spreads.length; e++) {
            ModelFile.Observation observation = model.observations().get(e);
            List<String> keys = observation.response().scaleKeys();
            firstResidual[e] = globals.size();
            for (int i = 0; i < keys.size(); i++) {
                double usual = (keys.get(i).equals("add") && spreads[e] > 0 ? spreads[e] : 1) / keys.size();
                addScale(
                        keys.get(i) + "(" + observation.variable().name() + ")",
                        Kind.RESIDUAL,
                        observation.scales().get(i),
                        usual,
                        e);
            }
        }
    }

    private void addScale(String name, Kind kind, ModelFile.Start start, double usual, int owner) {
        globals.add(new Global(
                name, kind, Math.log(Double.isNaN(start.init()) ? usual : start.init()), start.fixed(), owner, -1));
    }

    private void addBlock(ModelFile model, List<String> names) {
        int[] written = new int[names.size()];
        for (int i = 0; i < written.length; i++) written[i] = latentOfParameter[model.indexOf(names.get(i))];
        for (int i = 0; i < written.length; i++) {
            blockOfLatent[written[i]] = written[0];
            for (int j = 0; j < i; j++) {
                globals.add(new Global(
                        "corr(" + names.get(j) + "," + names.get(i) + ")",
                        Kind.CORRELATION,
                        0,
                        false,
                        Math.max(written[i], written[j]),
                        Math.min(written[i], written[j])));
            }
        }
    }

    public List<ModelFile.Parameter> parameters() {
        return parameters;
    }

    public int parameterCount() {
        return parameters.size();
    }

    public int latentCount() {
        return parameterOfLatent.length;
    }

    public int parameterOf(int latent) {
        return parameterOfLatent[latent];
    }

    public String latentName(int latent) {
        String name = parameters.get(parameterOf(latent)).name();
        return latent < firstOccasionLatent
                ? name
                : "kappa(" + name + "," + (latent - global(omegaOf(latent)).first() + 1) + ")";
    }

    /** A latent variable's value as users see it. */
    public double natural(int latent, double value) {
        return latent >= firstOccasionLatent
                ? value
                : parameters.get(parameterOf(latent)).transform().toNatural(value);
    }

    /** The latent variable of a parameter, or -1 if it has no random effect. */
    public int latentOf(int parameter) {
        return latentOfParameter[parameter];
    }

    public boolean correlated(int latent, int other) {
        return blockOfLatent[latent] == blockOfLatent[other];
    }

    public boolean isAlone(int latent) {
        for (int other = 0; other < latentCount(); other++) {
            if (other != latent && correlated(latent, other)) return false;
        }
        return true;
    }

    public List<Global> globals() {
        return Collections.unmodifiableList(globals);
    }

    public int globalCount() {
        return globals.size();
    }

    public Global global(int index) {
        return globals.get(index);
    }

    /** The global that is a latent variable's log standard deviation. */
    public int omegaOf(int latent) {
        return omegaOfLatent[latent];
    }

    /** From here on, latent variables are the effects of occasions: of mean 0, by parameter and then by occasion. */
    public int firstOccasionLatent() {
        return firstOccasionLatent;
    }

    /** The global of an endpoint's first residual scale; any second follows it. */
    public int firstResidual(int endpoint) {
        return firstResidual[endpoint];
    }

    /** The lower factor L of the covariance L L' of the latent variables. */
    public Expr[][] covarianceFactor(Graph graph, Expr[] values) {
        Expr[][] factor = Exprs.zeros(graph, latentCount());
        for (int g = 0; g < globals.size(); g++) {
            Global global = globals.get(g);
            if (global.kind() == Kind.CORRELATION) factor[global.first()][global.second()] = values[g];
        }
        for (int i = 0; i < factor.length; i++) {
            Expr rest = values[omegaOf(i)].exp();
            for (int j = 0; j < i; j++) {
                if (!correlated(i, j)) continue;
                Expr growth = factor[i][j].exp();
                Expr sech = growth.plus(growth.reciprocal()).reciprocal().times(2);
                factor[i][j] =
                        rest.times(growth.minus(growth.reciprocal()).times(0.5).times(sech));
                rest = rest.times(sech);
            }
            factor[i][i] = rest;
        }
        return factor;
    }
}
