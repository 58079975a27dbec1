package org.proxmix.kernel;

import java.util.Arrays;
import org.proxmix.compute.Sums;
import org.proxmix.math.Matrices;
import org.proxmix.model.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;
import org.proxmix.program.Summand;
import org.proxmix.program.Variable;

/** Looks for the modes of each subject's conditional density from many starts, and gives each new one a site. */
final class ModeSearch {
    /** Random starts come from the population distribution, widened by this factor. */
    private static final double WIDENING = 1.5;

    private final Workspace workspace;
    private final Program program;
    private final int[] modes;
    private final Summand evaluations;
    private final Summand[] informations;
    private int searches;

    ModeSearch(Workspace workspace, Chains chains, Mixture mixture) {
        this.workspace = workspace;
        int size = workspace.structure().latentCount();
        modes = workspace.newColumns(size);
        Code code = new Code();
        Prior prior = new Prior(code, workspace);
        Expr afresh = workspace.control(code, 0);
        Site.Bump[] known = mixture.bumps(code, prior);
        Expr[] active = Mixture.active(known);
        // All of a subject's chains make the same search, so that they end with the same sites.
        Draws draws = new Draws(code, workspace.subject(code), code.constant(0));
        Expr[] fromChains = Exprs.of(
                size, j -> code.pool(chains.firstMoments[j], workspace.chains()).over(workspace.chains()));
        Variable[][] sites = new Variable[Mixture.SIZE][];
        for (int k = 0; k < sites.length; k++) {
            Expr[] values = Exprs.masked(afresh.not(), mixture.load(code, k));
            values[values.length - 1] = afresh.select(Site.ABSENT, values[values.length - 1]);
            sites[k] = code.variables(values);
        }
        Variable[] highest =
                code.variables(Exprs.concat(fromChains, Exprs.filled(Matrices.packedLength(size), code.constant(0))));
        Variable height = code.variable(Site.ABSENT);
        Variable count = code.variable(0);
        code.repeat(workspace.control(code, 1).plus(Mixture.SIZE), turn -> {
            Expr random = turn.above(Mixture.SIZE - 1);
            Expr[] drawn = prior.draw(Exprs.times(draws.normals(size), code.constant(WIDENING)));
            Expr[] start = Exprs.select(
                    random, drawn, Exprs.select(afresh, fromChains, Mixture.pick(turn, k -> known[k].mean())));
            code.where(
                    random.or(afresh.select(turn.equalTo(0), Mixture.pick(turn, k -> new Expr[] {active[k]})[0])),
                    () -> {
                        ModeClimb climb = new ModeClimb(code, workspace, prior, start);
                        code.add(count, climb.evaluations);
                        code.assign(
                                highest,
                                Exprs.select(
                                        climb.logDensity.above(height),
                                        Exprs.concat(climb.site.point(), climb.site.curvature()),
                                        highest));
                        code.set(height, height.max(climb.logDensity));
                        admit(code, prior, climb.site, sites);
                    });
        });
        for (int k = 0; k < sites.length; k++) mixture.store(code, k, sites[k]);
        code.store(modes, highest);
        evaluations = code.sum(count);
        informations = sumInformations(code, prior, Arrays.copyOfRange(highest, size, highest.length, Expr[].class));
        program = code.compile();
    }

    /** A mode that no site covers replaces the lightest site, if it is heavier. */
    private static void admit(Code code, Prior prior, Site found, Variable[][] sites) {
        int size = found.point().length;
        Expr logMass = found.times(prior).logMass();
        Expr isNew = code.constant(1);
        Expr lightest = code.constant(0);
        Expr least = code.constant(Double.POSITIVE_INFINITY);
        for (int k = 0; k < sites.length; k++) {
            Site.Bump bump = Site.of(Arrays.copyOf(sites[k], sites[k].length, Expr[].class), size)
                    .times(prior);
            Expr covers = bump.squaredDistance(found.point())
                    .below(size + 4)
                    .and(bump.logMass().above(logMass.minus(5)));
            isNew = isNew.and(covers.not());
            lightest = bump.logMass().below(least).select(k, lightest);
            least = least.min(bump.logMass());
        }
        Expr replaced = code.snapshot(isNew.and(logMass.above(least)).select(lightest, -1));
        for (int k = 0; k < sites.length; k++)
            code.assign(sites[k], Exprs.select(replaced.equalTo(k), found.flat(), sites[k]));
    }

    /**
     * For each latent variable, what the subject's data alone say about it: with W the curvature at the mode, P the
     * prior's precision and V = (W + P)^-1, that is the information w = (P V W)_jj with its own variance taken out.
     */
    private static Summand[] sumInformations(Code code, Prior prior, Expr[] curvature) {
        Expr[][] precision = Exprs.symmetric(prior.precision());
        Expr[][] data = Exprs.symmetric(curvature);
        Expr[][] both = Exprs.symmetric(Exprs.plus(curvature, prior.precision()));
        Expr[][] inverse =
                Exprs.inverseOfLower(Exprs.cholesky(both, Exprs.of(both.length, j -> both[j][j].times(1e-14))));
        Summand[] sums = new Summand[both.length];
        for (int j = 0; j < sums.length; j++) {
            Expr marginal = Exprs.dot(Exprs.times(inverse, precision[j]), Exprs.times(inverse, data[j]));
            sums[j] = code.sum(marginal.over(
                    marginal.over(precision[j][j]).subtractedFrom(1).max(1e-12)));
        }
        return sums;
    }

    /**
     * Searches from the present sites, or afresh from the chains, and from some random starts.
     *
     * @return for each latent variable, the mean information that one subject's data give about it
     */
    double[] run(Theta theta, boolean afresh, int randomStarts) {
        Sums sums = workspace.run(
                program, theta, RandomStream.MODES, searches++, afresh ? 1 : 0, modes.length == 0 ? 0 : randomStarts);
        workspace.countEvaluations(Math.round(sums.get(evaluations)));
        double[] means = new double[informations.length];
        for (int j = 0; j < means.length; j++) means[j] = sums.get(informations[j]) / workspace.slots();
        return means;
    }

    /** The highest mode of the last search, as [latent variable][subject]. */
    double[][] modes() {
        return workspace.read(modes);
    }
}
