package org.proxmix.parameter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.proxmix.api.InputException;
import org.proxmix.equation.Parameter;
import org.proxmix.equation.ResolvedModel;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.model.Block;
import org.proxmix.model.Start;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Graph;

/**
 * The latent variables of a model, and its variance components: the population parameters that are not coefficients. They are
 * unconstrained: log standard deviations, and for each block the atanh of its canonical partial correlations
 * (Lewandowski, Kurowicka and Joe 2009), so that any values give a valid covariance.
 */
public final class VarianceStructure {
    public enum Kind {
        OMEGA,
        CORRELATION,
        RESIDUAL
    }

    /**
     * One of them.
     *
     * @param first for an omega its first latent variable, for a correlation the later of its two, for a residual its endpoint
     * @param second for a correlation, the earlier latent variable
     */
    public record VarianceComponent(String name, Kind kind, double start, boolean fixed, int first, int second) {}

    private final List<Parameter> parameters;
    private final int[] parameterOfLatent;
    private final int[] latentOfParameter;
    private final int[] blockOfLatent;
    private final int[] omegaOfLatent;
    private final int firstOccasionLatent;
    /** [later][earlier]: the component that is the angle of two latent variables in one block. */
    private final int[][] angles;

    private final BitSet fixedCorrelations = new BitSet();
    private final List<VarianceComponent> variances = new ArrayList<>();

    /** The spread of each endpoint's observations sets the default start of an additive error. */
    public VarianceStructure(ResolvedModel model, double[] spreads, int occasions) {
        parameters = model.parameters();
        int[] random = inOrder(model);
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
            Parameter parameter = parameters.get(parameterOfLatent[j]);
            Block.Effect effect = Objects.requireNonNull(own ? parameter.omega() : parameter.iov());
            if (indexOf(effect.deviationName()) < 0)
                addScale(effect.deviationName(), Kind.OMEGA, effect.deviation(), 1, j);
            omegaOfLatent[j] = indexOf(effect.deviationName());
        }
        angles = new int[latentCount()][latentCount()];
        for (Block block : model.randomEffects()) {
            if (block.effects().size() > 1) addCorrelations(block);
        }
        for (ResolvedModel.ResidualScale scale : model.residualScales()) {
            double spread = spreads[scale.endpoint()];
            addScale(
                    scale.name(),
                    Kind.RESIDUAL,
                    scale.start(),
                    scale.start().timesSpread() && spread > 0 ? spread : 1,
                    scale.endpoint());
        }
    }

    /** The parameters that have a random effect between subjects. */
    private static int[] inOrder(ResolvedModel model) {
        List<Parameter> all = model.parameters();
        int[] random = Matrices.indices(all.size(), p -> all.get(p).omega() != null);
        List<String> named = new ArrayList<>();
        for (Block block : model.randomEffects()) {
            for (Block.Effect effect : block.effects()) {
                if (effect.namesParameter() && model.indexOf(effect.name()) >= 0) named.add(effect.name());
            }
        }
        for (int j = 0; named.size() == random.length && j < random.length; j++)
            random[j] = model.indexOf(named.get(j));
        return random;
    }

    private void addScale(String name, Kind kind, Start start, double unit, int owner) {
        variances.add(new VarianceComponent(name, kind, Math.log(unit * start.init()), start.fixed(), owner, -1));
    }

    private int latentOf(Block.Effect effect, String place) {
        for (int j = 0; j < firstOccasionLatent; j++) {
            if (effect.equals(parameters.get(parameterOf(j)).omega())) return j;
        }
        throw new InputException(
                place, "the equations do not use " + effect.name(), "Use it, or take it out of its block");
    }

    /** They are named in the block's order, but their angles follow that of the latent variables. */
    private void addCorrelations(Block block) {
        int[] written = new int[block.effects().size()];
        for (int i = 0; i < written.length; i++)
            written[i] = latentOf(block.effects().get(i), block.place());
        double[][] own = block.correlationMatrix();
        double[][] all = Matrices.identity(latentCount());
        for (int i = 0; i < written.length; i++) {
            for (int j = 0; j < written.length; j++) all[written[i]][written[j]] = own[i][j];
        }
        Cholesky factor = Covariances.cholesky(all);
        for (int i = 0; i < written.length; i++) {
            blockOfLatent[written[i]] = written[0];
            fixedCorrelations.set(written[i], block.fixedCorrelations());
            for (int j = 0; j < i; j++) {
                int later = Math.max(written[i], written[j]);
                int earlier = Math.min(written[i], written[j]);
                int first = component(omegaOf(later)).first();
                angles[later][earlier] = first == later
                        ? variances.size()
                        : angles[first][component(omegaOf(earlier)).first()];
                if (first != later) continue;
                variances.add(new VarianceComponent(
                        Block.correlationName(
                                block.effects().get(j).name(),
                                block.effects().get(i).name()),
                        Kind.CORRELATION,
                        Covariances.angle(factor, later, earlier, 1),
                        block.fixedCorrelations() || (block.keepsZeros() && own[i][j] == 0),
                        later,
                        earlier));
            }
        }
    }

    /** The component that is the angle of two correlated latent variables. */
    int angleOf(int later, int earlier) {
        return angles[later][earlier];
    }

    /** Whether another latent variable has the same standard deviation, as those of a subject's occasions do. */
    public boolean isShared(int latent) {
        for (int other = 0; other < latentCount(); other++) {
            if (other != latent && omegaOf(other) == omegaOf(latent)) return true;
        }
        return false;
    }

    public List<Parameter> parameters() {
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
                : "kappa(" + name + "," + (latent - component(omegaOf(latent)).first() + 1) + ")";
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

    public boolean hasFixedCorrelations(int latent) {
        return fixedCorrelations.get(latent);
    }

    public boolean isAlone(int latent) {
        for (int other = 0; other < latentCount(); other++) {
            if (other != latent && correlated(latent, other)) return false;
        }
        return true;
    }

    public List<VarianceComponent> variances() {
        return Collections.unmodifiableList(variances);
    }

    public int varianceCount() {
        return variances.size();
    }

    public VarianceComponent component(int index) {
        return variances.get(index);
    }

    /** The component that is a latent variable's log standard deviation. */
    public int omegaOf(int latent) {
        return omegaOfLatent[latent];
    }

    /** From here on, latent variables are the effects of occasions: of mean 0, by parameter and then by occasion. */
    public int firstOccasionLatent() {
        return firstOccasionLatent;
    }

    /** The component of that name, or -1. */
    public int indexOf(String name) {
        for (int g = 0; g < variances.size(); g++) {
            if (variances.get(g).name().equals(name)) return g;
        }
        return -1;
    }

    /** The lower factor L of the covariance L L' of the latent variables. */
    public Expr[][] covarianceFactor(Graph graph, Expr[] values) {
        Expr[][] factor = Exprs.zeros(graph, latentCount());

        for (int i = 0; i < factor.length; i++) {
            Expr rest = values[omegaOf(i)].exp();
            for (int j = 0; j < i; j++) {
                if (!correlated(i, j)) continue;
                Expr growth = values[angleOf(i, j)].exp();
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
