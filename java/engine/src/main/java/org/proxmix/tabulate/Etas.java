package org.proxmix.tabulate;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.proxmix.candidate.Additions;
import org.proxmix.data.event.Subject;
import org.proxmix.infer.Individuals;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.model.FixedEffect;
import org.proxmix.model.Node;
import org.proxmix.nonmem.Tabulation;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.VarianceBlock;
import org.proxmix.parameter.Formulas;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;

/** The ETAs of a control stream, from the latent variables of its model. */
public final class Etas {
    private final Study study;
    private final Translation stream;
    private final Theta theta;
    /** As [ETA][latent variable]. */
    private final double[][] loadings;

    public Etas(Study study, Translation stream, Theta theta) {
        this.study = study;
        this.stream = stream;
        this.theta = theta;
        loadings = new double[stream.stream.isSingleSubject() ? 0 : VarianceBlock.rows(stream.parameters.omega())]
                [theta.structure().latentCount()];
        double[] natural = theta.natural();
        for (int eta = 0; eta < loadings.length; eta++) {
            for (Map.Entry<String, Node> loading : stream.loadings(eta).entrySet())
                loadings[eta][theta.structure().latentOf(study.model().indexOf(loading.getKey()))] =
                        new Formulas(theta, List.of(loading.getValue())).values(natural)[0];
        }
    }

    public int count() {
        return loadings.length;
    }

    /** Each subject's conditional modes, as [ETA][subject]. */
    public double[][] modes(Individuals individuals) {
        double[][] modes = new double[count()][theta.subjects()];
        for (int eta = 0; eta < modes.length; eta++) {
            for (int j = 0; j < loadings[eta].length; j++)
                modes[eta] = Matrices.plus(
                        modes[eta],
                        loadings[eta][j],
                        individuals.effects()[theta.structure().parameterOf(j)]);
        }
        return modes;
    }

    /** The inverse of {@link #modes}: the latent variables that give some ETAs, as [latent variable][subject]. */
    public double[][] latent(double[][] etas) {
        double[][] latent = theta.latentMeans();
        if (latent.length == 0) return latent;
        double[][] normal = Matrices.congruent(Matrices.transposed(loadings), Matrices.identity(count()));
        double[][] inverse = Cholesky.damped(normal, Matrices.diagonal(Matrices.identity(normal.length)), 0)
                .inverse();
        for (int eta = 0; eta < count(); eta++) {
            double[] weights = Matrices.times(inverse, loadings[eta]);
            for (int j = 0; j < latent.length; j++) latent[j] = Matrices.plus(latent[j], weights[j], etas[eta]);
        }
        return latent;
    }

    /** Each subject's conditional covariance of two of them. */
    public double[] covariance(Individuals individuals, int eta, int other) {
        double[] covariance = new double[theta.subjects()];
        for (int j : Matrices.indices(loadings[eta].length, each -> loadings[eta][each] != 0)) {
            for (int k : Matrices.indices(loadings[other].length, each -> loadings[other][each] != 0))
                covariance = Matrices.plus(
                        covariance,
                        loadings[eta][j] * loadings[other][k],
                        individuals.covariances()[Matrices.packedIndex(j, k)]);
        }
        return covariance;
    }

    /** What the terms that a selection added shift an ETA by, on each record. */
    double[] shift(int eta) {
        return terms(parameter -> {
            int latent = theta.structure().latentOf(parameter);
            return latent < 0 ? 0 : loadings[eta][latent];
        });
    }

    /** The log of what those terms multiply a variable without an ETA by, on each record. */
    double[] scale(Tabulation.Draw draw) {
        return terms(parameter -> {
            String variable = study.model().parameters().get(parameter).name();
            return FixedEffect.placeholder(variable, "").name().equals(draw.kind()) ? 1 : 0;
        });
    }

    /** The sum of a selection's terms on each record, with a weight for each parameter. */
    private double[] terms(IntToDoubleFunction weight) {
        double[] shift = new double[stream.events.data.size()];
        for (int i : theta.coefficients()) {
            if (!theta.isCandidate(i) && !theta.coefficient(i).isAdjustment()) continue;
            int parameter = study.model().indexOf(Additions.parameterOf(theta.name(i)));
            double size = theta.values()[i] * weight.applyAsDouble(parameter);
            boolean varies = parameter != theta.parameter(i);
            double[] term = varies
                    ? Additions.everywhere(study, theta.name(i))
                    : theta.coefficient(i).term().values();
            shift = Matrices.plus(shift, size, varies ? spread(term) : byRecord(term, 0));
        }
        return shift;
    }

    /** From values on the subjects' rows, in order. A record that the likelihood passes over has that of the one before it. */
    private double[] spread(double[] byRow) {
        Dataset data = stream.events.data;
        double[] values = data.each(row -> Double.NaN);
        int at = 0;
        for (Subject subject : study.subjects()) {
            for (int row : subject.rows()) values[stream.record(row)] = byRow[at++];
        }
        for (int row = 0; row < values.length; row++) {
            if (Double.isNaN(values[row])) values[row] = data.startsSubject(row) ? 0 : values[row - 1];
        }
        return values;
    }

    /** From values by the study's subjects, those by the data's; a subject without observations takes the fallback. */
    public double[] bySubjectOfData(double[] bySubject, double fallback) {
        int[] subjects = stream.events.data.subjects();
        double[] values = new double[subjects[subjects.length - 1] + 1];
        Arrays.fill(values, fallback);
        for (int i = 0; i < bySubject.length; i++)
            values[subjects[stream.record(study.subjects().get(i).rows()[0])]] = bySubject[i];
        return values;
    }

    /** The same on each record. */
    double[] byRecord(double[] bySubject, double fallback) {
        return Matrices.select(bySubjectOfData(bySubject, fallback), stream.events.data.subjects());
    }
}
