package org.proxmix.tabulate;

import java.util.List;
import java.util.Map;
import org.proxmix.candidate.Additions;
import org.proxmix.infer.Individuals;
import org.proxmix.math.Matrices;
import org.proxmix.model.Node;
import org.proxmix.nonmem.Translation;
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
        double[] shift = new double[stream.events.data.size()];
        for (int i : theta.coefficients()) {
            if (!theta.isCandidate(i) && !theta.coefficient(i).isAdjustment()) continue;
            int parameter = study.model().indexOf(Additions.parameterOf(theta.name(i)));
            double size = theta.values()[i] * loadings[eta][theta.structure().latentOf(parameter)];
            boolean varies = parameter != theta.parameter(i);
            double[] term = varies
                    ? Additions.everywhere(study, theta.name(i))
                    : theta.coefficient(i).term().values();
            for (int subject = 0, at = 0; subject < theta.subjects(); subject++) {
                for (int row : study.subjects().get(subject).rows()) shift[row] += size * term[varies ? at++ : subject];
            }
        }
        return shift;
    }

    /** Values by subject, on each record; a subject without observations takes the fallback. */
    double[] byRecord(double[] bySubject, double fallback) {
        double[] values = stream.events.data.each(row -> fallback);
        for (int subject = 0; subject < bySubject.length; subject++) {
            for (int row : study.subjects().get(subject).rows()) values[row] = bySubject[subject];
        }
        return values;
    }
}
