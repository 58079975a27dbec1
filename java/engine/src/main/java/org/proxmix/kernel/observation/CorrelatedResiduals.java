package org.proxmix.kernel.observation;

import java.util.List;
import org.proxmix.kernel.kinetics.Scope;
import org.proxmix.model.Node;
import org.proxmix.model.ResidualCorrelation;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/**
 * The normal density of a group's residuals, as the product of each one's given those before it. The Cholesky factor L of their
 * covariance V grows by a row for each: with c its covariances with the earlier ones and v its variance, the row is l = L^-1 c and
 * d = sqrt(v - l'l). The residual r then has the mean b'(earlier residuals), with b = L'^-1 l, and the deviation d.
 *
 * <p>The group's expected information, G' V^-1 G + tr(V^-1 dV V^-1 dV) / 2, is likewise a sum over its observations of
 * ((dr - b' d(earlier residuals))^2 + 2 dd^2 + |L' db|^2) / d^2.
 */
final class CorrelatedResiduals {
    /** An observation that keeps less than this share of its variance is a function of the earlier ones, and has no density. */
    private static final double SINGULAR = 1e-12;

    /** A residual less its mean given the earlier ones, and the standard deviation of that. */
    record Innovation(Expr value, Expr deviation) {}

    private final Code code;
    private final ResidualCorrelation correlation;
    private final List<String> effects;
    /** How many observations the group has had. Entries from that position on are those of an earlier group. */
    private final Variable count;

    private final Variable[] residuals;
    /** As [position][effect]. */
    private final Variable[][] loadings;
    /** The rows of L, each up to its diagonal. */
    private final Variable[][] factor;

    CorrelatedResiduals(Code code, ResidualCorrelation correlation, List<String> effects) {
        this.code = code;
        this.correlation = correlation;
        this.effects = effects;
        int earlier = correlation.largest() - 1;
        count = code.variable(0);
        residuals = code.zeros(earlier);
        loadings = new Variable[earlier][];
        factor = new Variable[earlier][];
        for (int k = 0; k < earlier; k++) {
            loadings[k] = code.zeros(effects.size());
            factor[k] = code.variables(Exprs.filled(k + 1, code.constant(1)));
        }
    }

    /** Starts a new group where an observation does, whether or not that is a normal one. */
    void open(Expr observed, Scope scope) {
        code.set(count, observed.and(scope.of(correlation.opens())).select(0, count));
    }

    /**
     * Takes in a row's residual. The code must run only on rows that have one.
     *
     * @param slopes of the observation in each residual effect, times that effect's deviation
     * @param scope where the correlations are taken
     */
    Innovation observe(Expr residual, Expr[] slopes, Scope scope, Information information) {
        int size = residuals.length;
        Expr[] row = new Expr[size];
        for (int k = 0; k < size; k++) {
            Expr rest = covariance(slopes, k, scope);
            for (int i = 0; i < k; i++) rest = rest.minus(factor[k][i].times(row[i]));
            row[k] = count.above(k).select(rest.over(factor[k][k]), 0);
        }
        Expr[] weights = new Expr[size];
        for (int k = size - 1; k >= 0; k--) {
            Expr rest = row[k];
            for (int i = k + 1; i < size; i++) rest = rest.minus(factor[i][k].times(weights[i]));
            weights[k] = rest.over(factor[k][k]);
        }
        Expr variance = Exprs.sumOfSquares(code.graph(), slopes);
        Expr left = variance.minus(Exprs.sumOfSquares(code.graph(), row));
        Expr deviation =
                left.above(variance.times(SINGULAR)).select(left, Double.NaN).sqrt();
        inform(residual, weights, deviation, information);
        Innovation innovation =
                new Innovation(code.snapshot(residual.minus(Exprs.dot(weights, residuals))), code.snapshot(deviation));
        remember(residual, slopes, code.snapshot(row), innovation.deviation());
        return innovation;
    }

    private Expr covariance(Expr[] slopes, int position, Scope scope) {
        Expr sum = code.constant(0);
        for (int e = 0; e < slopes.length; e++) {
            List<Node.Name> own = correlation.correlations().get(effects.get(e));
            Expr product = slopes[e].times(loadings[position][e]);
            sum = sum.plus(own == null ? product : product.times(scope.of(own.get(position))));
        }
        return sum;
    }

    private void inform(Expr residual, Expr[] weights, Expr deviation, Information information) {
        Expr always = code.constant(1);
        Expr precision = deviation.squared().reciprocal();
        Expr[] ofMean = information.slopes(residual);
        for (int k = 0; k < weights.length; k++) {
            ofMean = Exprs.minus(ofMean, Exprs.times(information.slopes(residuals[k]), weights[k]));
            Expr[] ofWeights = Exprs.times(information.slopes(weights[k]), factor[k][k]);
            for (int i = k + 1; i < weights.length; i++)
                ofWeights = Exprs.plus(ofWeights, Exprs.times(information.slopes(weights[i]), factor[i][k]));
            information.add(always, ofWeights, precision);
        }
        information.add(always, ofMean, precision);
        information.add(always, deviation, precision.times(2));
    }

    private void remember(Expr residual, Expr[] slopes, Expr[] row, Expr deviation) {
        for (int k = 0; k < residuals.length; k++) {
            Expr here = count.equalTo(k);
            Expr[] whole = Exprs.concat(Exprs.slice(row, 0, k), new Expr[] {deviation});
            code.set(residuals[k], here.select(residual, residuals[k]));
            code.assign(loadings[k], Exprs.select(here, slopes, loadings[k]));
            code.assign(factor[k], Exprs.select(here, whole, factor[k]));
        }
        code.add(count, code.constant(1));
    }
}
