package org.proxmix.kernel;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.proxmix.compute.Sums;
import org.proxmix.math.Matrices;
import org.proxmix.model.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;
import org.proxmix.program.Summand;
import org.proxmix.program.Variable;

/** Anchors each subject's sites at their modes for a theta, and gives a site to any new mode that random starts find. */
final class ModeSearch {
    /** Random starts come from the population distribution, widened by this factor. */
    private static final double WIDENING = 1.5;

    private final Workspace workspace;
    private final int size;
    private final Program program;
    private final int[] modes;
    private final Summand evaluations;
    private final Summand[] informations;

    ModeSearch(Workspace workspace, Chains chains, Mixture mixture) {
        this.workspace = workspace;
        size = workspace.structure().latentCount();
        modes = workspace.newColumns(size);
        Code code = new Code();
        Prior prior = new Prior(code, workspace);
        Expr afresh = workspace.control(code, 0);
        Expr randomStarts = workspace.control(code, 1);
        Draws draws = new Draws(code, workspace);
        Variable[][] sites = new Variable[Mixture.SIZE][];
        Variable[][] bumps = new Variable[Mixture.SIZE][];
        for (int k = 0; k < sites.length; k++) {
            Site first = Site.plain(code.load(chains.position), code.constant(k == 0 ? 0 : Site.ABSENT));
            sites[k] = code.variables(Exprs.select(afresh, first.flat(), code.load(mixture.sites[k])));
            bumps[k] = code.variables(new Bump(prior.mean, prior.factor, code.constant(Site.ABSENT)).flat());
        }
        Variable[] highest =
                code.variables(Exprs.concat(prior.mean, Exprs.filled(Matrices.packedLength(size), code.constant(0))));
        Variable height = code.variable(Site.ABSENT);
        Variable count = code.variable(0);
        code.repeat(randomStarts.plus(Mixture.SIZE), turn -> {
            Expr random = turn.above(Mixture.SIZE - 1);
            Variable[] start = code.variables(Mixture.pick(turn, k -> sites[k]));
            code.when(
                    random,
                    () -> code.assign(
                            start,
                            Site.plain(
                                            prior.draw(Exprs.times(draws.normals(size), code.constant(WIDENING))),
                                            code.constant(0))
                                    .flat()));
            Site site = Site.of(start, size);
            code.where(site.isPresent(), () -> {
                ModeClimb climb = new ModeClimb(code, workspace, prior, site.anchor());
                code.add(count, climb.evaluations);
                code.assign(
                        highest,
                        Exprs.select(
                                climb.logDensity.above(height),
                                Exprs.concat(climb.refined(), climb.curvature),
                                highest));
                code.set(height, height.max(climb.logDensity));
                Bump laplace = Bump.of(code.snapshot(climb.laplace().flat()), size);
                Expr place = code.snapshot(random.select(placeOfNew(laplace, sites, bumps), turn));
                for (int k = 0; k < sites.length; k++) {
                    code.assign(
                            bumps[k],
                            Exprs.select(place.equalTo(k), site.applyTo(laplace).flat(), bumps[k]));
                    code.assign(
                            sites[k],
                            Exprs.select(place.equalTo(k), site.at(climb.mode).flat(), sites[k]));
                }
            });
        });
        // A plain anchoring leaves the sites alone, so that the proposal is a function of theta and not of the past.
        Expr keeps = afresh.or(randomStarts.above(0));
        for (int k = 0; k < sites.length; k++) {
            code.store(mixture.sites[k], Exprs.select(keeps, sites[k], code.load(mixture.sites[k])));
            code.store(Arrays.copyOf(mixture.anchored[k], size), sites[k]);
            code.store(mixture.bumps[k], bumps[k]);
        }
        code.store(modes, highest);
        evaluations = code.sum(count);
        informations = sumInformations(code, prior, Exprs.slice(highest, size, Matrices.packedLength(size)));
        program = code.compile();
    }

    /** A mode at which no site is anchored replaces the lightest site, if it is heavier; otherwise -1. */
    private Expr placeOfNew(Bump laplace, Variable[][] sites, Variable[][] bumps) {
        IntFunction<Expr> logMass = k -> Bump.of(bumps[k], size).logMass();
        Expr lightest = Mixture.leastBy(logMass);
        Expr isNew = laplace.logMass().above(Mixture.pick(lightest, k -> new Expr[] {logMass.apply(k)})[0]);
        for (int k = 0; k < sites.length; k++) {
            isNew = isNew.and(laplace.squaredDistance(Site.of(sites[k], size).anchor())
                    .below(4)
                    .and(logMass.apply(k).above(Site.ABSENT))
                    .not());
        }
        return isNew.select(lightest, -1);
    }

    /**
     * For each latent variable, what the subject's data alone say about it: with W the curvature at the mode, P the
     * prior's precision and V = (W + P)^-1, that is the information w = (P V W)_jj with its own variance taken out.
     */
    private static Summand[] sumInformations(Code code, Prior prior, Expr[] curvature) {
        Expr[][] precision = Exprs.symmetric(prior.precision());
        Expr[][] data = Exprs.symmetric(curvature);
        Expr[][] inverse =
                Exprs.inverseOfLower(Exprs.cholesky(Exprs.symmetric(Exprs.plus(curvature, prior.precision()))));
        Summand[] sums = new Summand[data.length];
        for (int j = 0; j < sums.length; j++) {
            Expr marginal = Exprs.dot(Exprs.times(inverse, precision[j]), Exprs.times(inverse, data[j]));
            sums[j] = code.sum(marginal.over(
                    marginal.over(precision[j][j]).subtractedFrom(1).max(1e-12)));
        }
        return sums;
    }

    /**
     * Climbs from the present sites, or afresh from the chains, and from some random starts.
     *
     * @return for each latent variable, the mean information that one subject's data give about it
     */
    double[] run(Theta theta, boolean afresh, int randomStarts, int iteration) {
        Sums sums = workspace.runFirstChains(
                program, theta, RandomStream.MODES, iteration, afresh ? 1 : 0, size == 0 ? 0 : randomStarts);
        workspace.countEvaluations(Math.round(sums.get(evaluations)));
        double[] means = new double[informations.length];
        for (int j = 0; j < means.length; j++) means[j] = sums.get(informations[j]) / workspace.subjects();
        return means;
    }

    /** The highest mode of the last run, as [latent variable][subject]. */
    double[][] modes() {
        return workspace.read(modes);
    }
}
