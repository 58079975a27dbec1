package org.proxmix.kernel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.proxmix.language.ModelFile;
import org.proxmix.language.Response;
import org.proxmix.math.Matrices;
import org.proxmix.model.Study;
import org.proxmix.model.Timeline;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.SpecialFunctions;
import org.proxmix.program.Variable;

/** The log-likelihood of one slot's observations, with all its constants, given its individual parameters. */
final class Likelihood {
    private final Code code;
    private final Workspace workspace;
    private final Variable[] directions;
    private final Variable[] information;
    private final Expr value;

    /** Writes the walk over the rows. The parameters are on their transformed scales. */
    Likelihood(Code code, Workspace workspace, Expr[] transformed, Expr[] globals, Variable... directions) {
        this.code = code;
        this.workspace = workspace;
        this.directions = directions;
        information = code.zeros(Matrices.packedLength(directions.length));
        List<NormalEndpoint> endpoints = new ArrayList<>();
        for (int e = 0; e < workspace.study().model().observations().size(); e++)
            endpoints.add(new NormalEndpoint(e, globals));
        new Trajectory(code, workspace, transformed).walk(scope -> {
            for (NormalEndpoint endpoint : endpoints) endpoint.observe(scope);
        });
        Expr sum = code.constant(0);
        for (NormalEndpoint endpoint : endpoints) sum = sum.plus(endpoint.total());
        value = sum;
    }

    Expr value() {
        return value;
    }

    /** The expected information in the directions, as a packed triangle: never indefinite, and of first order only. */
    Expr[] information() {
        return Arrays.copyOf(information, information.length, Expr[].class);
    }

    /** The information weight * (d quantity)(d quantity)'. */
    private Expr[] informationOf(Expr quantity, Expr weight) {
        Expr[] slope = Exprs.of(directions.length, j -> quantity.partial(directions[j]));
        return Exprs.packedOuter(Exprs.times(slope, weight), slope);
    }

    private final class NormalEndpoint {
        private final int index;
        private final ModelFile.Observation observation;
        private final ErrorModel error;
        private final Variable squares = code.variable(0);
        private final Variable logScales = code.variable(0);

        NormalEndpoint(int index, Expr[] globals) {
            this.index = index;
            observation = workspace.study().model().observations().get(index);
            error = new ErrorModel(workspace.structure(), index, observation.response(), globals);
        }

        void observe(Scope scope) {
            Expr observed = workspace.field(code, Timeline.observed(index));
            Expr prediction = scope.of(observation.variable());
            Expr centre = error.centre(prediction);
            Expr scale = error.rowScale(prediction);
            Expr residual = workspace.field(code, Timeline.VALUE).minus(centre).over(scale);
            code.add(squares, observed.select(residual, 0).squared());
            code.add(logScales, observed.select(scale, 1).log());
            Expr deviation = error.deviation(prediction);
            Expr precision = deviation.squared().reciprocal();
            Expr[] row = Exprs.plus(informationOf(centre, precision), informationOf(deviation, precision.times(2)));
            code.assign(information, Exprs.of(row.length, i -> information[i].plus(observed.select(row[i], 0))));
        }

        Expr total() {
            Expr count = workspace.subjectValue(code, "count " + index, () -> sumOverRows(row -> 1));
            Expr scale = error.commonScale();
            Expr total = squares.times(scale.squared().reciprocal().times(-0.5))
                    .minus(logScales)
                    .minus(count.times(scale.log().plus(SpecialFunctions.LOG_TWO_PI / 2)));
            if (observation.response() != Response.LOGNORMAL) return total;
            return total.minus(workspace.subjectValue(
                    code,
                    "log values " + index,
                    () -> sumOverRows(
                            row -> Math.log(workspace.study().records().value(row)))));
        }

        private double[] sumOverRows(IntToDoubleFunction term) {
            Study study = workspace.study();
            double[] sums = new double[study.subjects().size()];
            for (int i = 0; i < sums.length; i++) {
                for (int row : study.subjects().get(i).rows()) {
                    if (study.endpoints().of(row) == index) sums[i] += term.applyAsDouble(row);
                }
            }
            return sums;
        }
    }
}
